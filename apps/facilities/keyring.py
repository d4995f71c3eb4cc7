"""Which keys are this installation's, by what its own audit trail says of them.

The latest entry of the section `keys` names them: it is sealed with the one and signed with the
other. A database without such an entry belongs to the key that sealed its first entry.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from django.db import connection
from pydantic import BaseModel, ValidationError

from apps.facilities import seals
from apps.facilities.key_files import SEAL, SIGNING, KeysForeign, path_of, versions_of
from apps.facilities.models import AuditEntry
from telegrams.hashing import canonical
from telegrams.release.key_history import Handover
from telegrams.release.keys import PublicKey, SigningKey

SECTION = "keys"

_LOCK = 0x42560002


class KeyStatement(BaseModel):
    """What an entry of the section `keys` holds. Its public keys are in hex."""

    key: str
    former: tuple[str, ...] = ()
    """Every key whose signatures still count, where the sealed trail tells of them."""
    handovers: tuple[Handover, ...] = ()
    details: dict[str, Any] = {}
    proof: str = ""

    def spelled(self) -> bytes:
        facts = self.model_dump(mode="json", exclude={"proof"})
        return canonical({"format": "balisverk-key-statement/1", **facts})

    def signed_with(self, key: SigningKey) -> Self:
        return self.model_copy(update={"proof": key.sign(self.spelled()).hex()})


@dataclass(frozen=True)
class Keys:
    seal: str
    signing: SigningKey
    statement: KeyStatement | None
    """The latest, if this signing key has signed it."""
    own: bool
    """Whether the database belongs to these keys."""

    @property
    def former(self) -> tuple[PublicKey, ...]:
        return tuple(map(PublicKey.parse, self.statement.former if self.statement else ()))

    @property
    def handovers(self) -> tuple[Handover, ...]:
        return self.statement.handovers if self.statement else ()

    def signed(self, content: bytes, signature: str) -> bool:
        """Whether the present key or a former one has. Only the trail can say when."""
        return any(key.signed(content, signature) for key in (self.signing.public, *self.former))


def own_keys() -> Keys:
    """Return the keys to seal and sign with. They stay so until the transaction ends."""
    if not (keys := folder_keys()).own:
        raise KeysForeign(f"The keys in {path_of(SEAL).parent} did not seal this database.")
    return keys


def folder_keys() -> Keys:
    """Return the keys in the data folder, also if they are another installation's."""
    _lock("pg_advisory_xact_lock_shared")
    seal_keys, seeds = versions_of(SEAL), versions_of(SIGNING)
    latest = AuditEntry.objects.filter(facility=None, section=SECTION).order_by("number").last()
    telling = latest or AuditEntry.objects.order_by("pk").first()
    seal = next((each for each in seal_keys if telling and seals.holds(telling, each)), None)
    signing_keys = list(map(_signing_key, seeds))
    for signing in signing_keys:
        if latest and (statement := _statement(latest, signing.public)):
            return Keys(seal or seal_keys[-1], signing, statement, own=seal is not None)
    own = latest is None and (telling is None or seal is not None)
    return Keys(seal or seal_keys[-1], signing_keys[-1], None, own)


def exclude_writers() -> None:
    """Wait for all who seal or sign, and keep others waiting until the transaction ends."""
    _lock("pg_advisory_xact_lock")


def _lock(function: str) -> None:
    # On SQLite a transaction is alone by itself.
    if connection.vendor == "postgresql" and connection.in_atomic_block:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [_LOCK])


def _signing_key(seed: str) -> SigningKey:
    try:
        return SigningKey(seed)
    except ValueError:
        raise KeysForeign(f"The key {path_of(SIGNING)} is not 64 hex digits.") from None


def _statement(entry: AuditEntry, key: PublicKey) -> KeyStatement | None:
    with suppress(ValidationError):
        statement = KeyStatement.model_validate(entry.after)
        if statement.key == str(key) and key.signed(statement.spelled(), statement.proof):
            return statement
    return None
