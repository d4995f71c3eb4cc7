"""Stores bytes once, by their hash, and hands them back only if they still fit it."""

from collections.abc import Iterable, Iterator, Sequence

from apps.facilities.rows import BATCH
from apps.review.models import Content
from telegrams.hashing import sha256
from telegrams.messages import Refusal, msg


def keep(contents: Sequence[bytes]) -> list[str]:
    """Gives the hashes. Harmless to repeat, and to leave unused."""
    digests = [sha256(content) for content in contents]
    # In one order, so that two transactions cannot each wait for the other's row.
    rows = sorted(dict(zip(digests, contents, strict=True)).items())
    for start in range(0, len(rows), BATCH):
        batch = dict(rows[start : start + BATCH])
        known = set(Content.objects.filter(pk__in=batch).values_list("pk", flat=True))
        new = (Content(digest=key, data=data) for key, data in batch.items() if key not in known)
        Content.objects.bulk_create(new, ignore_conflicts=True)
    return digests


def fetch(digests: Iterable[str]) -> Iterator[bytes]:
    """In the order asked for, a batch at a time."""
    wanted = list(digests)
    for start in range(0, len(wanted), BATCH):
        batch = wanted[start : start + BATCH]
        found = Content.objects.in_bulk(batch)
        for digest in batch:
            if digest not in found:
                raise Refusal(msg("The stored file {hash} is missing.", hash=digest))
            yield found[digest].read()
