"""Takes read-backs from a device or a person. Each is compared once and kept for good."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.http import Http404
from django.utils import timezone

from apps.accounts.models import Role, User
from apps.facilities.access import require
from apps.facilities.audit import person
from apps.facilities.rows import BATCH
from apps.handsets.comparing import Mismatch, deshaped, points_of
from apps.handsets.models import Device, ReadBack
from apps.handsets.readings import DeviceReading
from apps.handsets.release_files import ReleaseFiles
from apps.review.models import Release, Signature
from telegrams.codefiles.reader import ReadFile, read_files
from telegrams.messages import Message, Refusal, msg

CLOCK_TOLERANCE = timedelta(minutes=5)


@dataclass(frozen=True)
class Receipt:
    """A repeated reading gets the row of the first."""

    row: ReadBack
    repeated: bool
    notes: tuple[Message, ...] = ()
    """How its telegrams were read, where one was not a plain value."""


def mismatches_of(row: ReadBack) -> list[Mismatch]:
    return [Mismatch.from_json(each) for key in sorted(row.points) for each in row.points[key]]


def refuse_superseded(release: Release) -> None:
    if release.state == Release.State.SUPERSEDED:
        note = release.revision.note
        raise Refusal(msg("{note} is superseded. Its files must not be used.", note=note))


def report(
    sender: Device | User, offer: ReleaseFiles, readings: Sequence[DeviceReading]
) -> list[Receipt | Refusal]:
    """One outcome for each reading, in order. A refused one does not stop the others."""
    facility = offer.release.facility
    device, user = (sender, sender.user) if isinstance(sender, Device) else (None, sender)
    require(user, facility, Role.FIELD)
    refuse_superseded(offer.release)
    judge = _Judge(user, device, offer, readings)
    judged = [(reading.digest, judge.row(reading)) for reading in readings]
    outcomes: list[Receipt | Refusal] = []
    with transaction.atomic():
        facility.lock(refresh=False)
        stored = facility.read_backs.filter(digest__in=[digest for digest, _row in judged])
        known, new = {row.digest: row for row in stored.select_related("release__revision")}, []
        for (digest, row), reading in zip(judged, readings, strict=True):
            notes = tuple(n for sent in reading.sent for n in judge.notes.get(sent.telegram, ()))
            if digest in known:
                outcomes.append(Receipt(known[digest], repeated=True, notes=notes))
            elif isinstance(row, Refusal):
                outcomes.append(row)
            else:
                known[digest] = row
                new.append(row)
                outcomes.append(Receipt(row, repeated=False, notes=notes))
        ReadBack.objects.bulk_create(new, BATCH)
    return outcomes


class _Judge:
    def __init__(
        self,
        user: User,
        device: Device | None,
        offer: ReleaseFiles,
        readings: Sequence[DeviceReading],
    ) -> None:
        self.user, self.device, self.offer = user, device, offer
        files = [offer.files[name] for name in {r.file for r in readings} if name in offer.files]
        named = list(zip((file.name for file in files), offer.contents(files), strict=True))
        self.read: dict[str, ReadFile] = {}
        for read in read_files(named):
            if isinstance(read, Refusal):
                raise read
            self.read[read.file.name] = read
        eurobalises = {name for name, read in self.read.items() if read.shaped}
        self.users, self.notes = deshaped(each for each in readings if each.file in eurobalises)
        approvals = Signature.objects.filter(
            revision__facility=offer.release.facility, role=Role.APPROVER
        )
        self.approved = dict(approvals.values_list("revision__number", "time"))

    def row(self, reading: DeviceReading) -> ReadBack | Refusal:
        try:
            file = self.offer.file(reading.file)
            _check_time(reading.time, self.approved[file.reviewed_in])
            points = points_of(reading, self.read[file.name].file, self.users)
        except Http404:
            note = self.offer.release.revision.note
            return Refusal(msg("{note} has no file {name}.", note=note, name=reading.file))
        except Refusal as refusal:
            return refusal
        return ReadBack(
            facility=self.offer.release.facility,
            digest=reading.digest,
            release=self.offer.release,
            file=file.name,
            reviewed_in=file.reviewed_in,
            kind=reading.part.kind,
            position=reading.part.position,
            serial=reading.serial,
            time=reading.time,
            device=self.device,
            person=person(self.user),
            report=reading.data(),
            points={key: [each.to_json() for each in found] for key, found in points.items()},
        )


def _check_time(time: datetime, approved: datetime) -> None:
    """A reading from the future would outrank every true one that follows it."""
    if time > timezone.now() + CLOCK_TOLERANCE:
        raise Refusal(msg("The time lies in the future. Check the device's clock."))
    if time < approved - CLOCK_TOLERANCE:
        raise Refusal(
            msg(
                "This was read before the file was approved, at {time}. Read it again.",
                time=timezone.localtime(approved).isoformat(timespec="seconds"),
            )
        )
