"""Makes the payloads out of the server's own objects."""

from apps.handsets import board, reporting
from apps.handsets.payloads import (
    HandsetDifference,
    HandsetEntry,
    HandsetManifest,
    HandsetOutcome,
    HandsetPart,
    HandsetRelease,
)
from apps.handsets.release_files import ReleaseFiles
from apps.review import contents, releasing
from apps.review.integrity import require_intact
from apps.review.models import Release
from telegrams.messages import Refusal


def release(row: Release) -> HandsetRelease:
    revision = row.revision
    facts = {"number": revision.number, "hash": revision.digest, "note": revision.note}
    return HandsetRelease.model_validate(facts | {"state": str(row.state)})


def manifest(offer: ReleaseFiles) -> HandsetManifest:
    """Return the signed texts, with which a client checks the files for itself."""
    revision = offer.release.revision
    require_intact(revision)
    [record] = contents.fetch([revision.digest])
    earlier = offer.earlier().order_by("revision__number")
    return HandsetManifest(
        release=release(offer.release),
        manifest=offer.package.manifest.read().decode(),
        signature=offer.package.signature,
        revision=record.decode(),
        keys=releasing.key_history([offer.package]),
        earlier=list(earlier.values_list("revision__digest", flat=True)),
    )


def outcome(result: reporting.Receipt | Refusal) -> HandsetOutcome:
    if isinstance(result, Refusal):
        return HandsetOutcome(outcome="refused", cause=str(result))
    differences = list(map(HandsetDifference.model_validate, reporting.mismatches_of(result.row)))
    return HandsetOutcome(
        outcome="wrong" if differences else "right",
        repeated=result.repeated,
        release=release(result.row.release),
        differences=differences,
        notes=[str(note) for note in result.notes],
    )


def board_entry(entry: board.BoardEntry) -> HandsetEntry:
    parts = [
        HandsetPart(
            file=each.file.name,
            position=each.part.position,
            serial=each.serial,
            right=each.right,
            total=each.total,
            differences=list(map(HandsetDifference.model_validate, each.mismatches)),
        )
        for each in entry.parts
    ]
    facts = {"kind": str(entry.kind), "name": entry.name, "status": str(entry.status)}
    return HandsetEntry.model_validate({**facts, "parts": parts})
