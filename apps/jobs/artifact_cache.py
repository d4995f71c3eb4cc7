"""What jobs have made and need not make again.

A product is sealed with a key from the data folder, over its content, what it was made from and
the code that made it. A row that is outdated, damaged or forged is passed over, and made again.
"""

import hmac
from collections.abc import Callable, Mapping
from typing import NamedTuple

from apps.facilities.key_files import SEAL, read_key
from apps.jobs.models import Job, Product
from telegrams.code_fingerprint import EDITION
from telegrams.hashing import canonical


class Obtained(NamedTuple):
    contents: dict[str, bytes]
    earlier: list[str]
    """The names of those that an earlier job made."""


def obtain(
    job: Job, recipes: Mapping[str, str], make: Callable[[list[str]], list[bytes]]
) -> Obtained:
    """`recipes` has a batch of names, each with all that its content depends on. `make` gives
    the contents for some of them, and must raise unless they are right."""
    contents, earlier = {}, []
    rows = Product.objects.filter(facility=job.facility, name__in=recipes)
    for name, made_by, seal, stored in rows.values_list("name", "made_by", "seal", "content"):
        # SQLite gives back whatever type was put in the column.
        content = bytes(stored) if isinstance(stored, bytes | memoryview) else b""
        if hmac.compare_digest(seal.encode(), _seal(name, recipes[name], content).encode()):
            contents[name] = content
            earlier += [name] if made_by != job.pk else []
    # In one order, so that two transactions cannot each wait for the other's row.
    missing = sorted(recipes.keys() - contents.keys())
    if missing:
        contents |= dict(zip(missing, make(missing), strict=True))
        _keep(job, {name: (recipes[name], contents[name]) for name in missing})
    return Obtained(contents, earlier)


def _keep(job: Job, made: Mapping[str, tuple[str, bytes]]) -> None:
    rows = [
        Product(
            facility=job.facility,
            name=name,
            edition=EDITION,
            made_by=job.pk,
            seal=_seal(name, recipe, content),
            content=content,
        )
        for name, (recipe, content) in made.items()
    ]
    Product.objects.bulk_create(
        rows,
        update_conflicts=True,
        unique_fields=["facility", "name"],
        update_fields=["edition", "made_by", "seal", "content"],
    )


def _seal(name: str, recipe: str, content: bytes) -> str:
    """Its first word keeps it from ever passing for the seal of an audit entry."""
    facts = b"product\n" + canonical([EDITION, name, recipe]) + b"\n" + content
    return hmac.new(read_key(SEAL).encode(), facts, "sha256").hexdigest()
