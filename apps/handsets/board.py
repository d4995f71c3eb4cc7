"""The commissioning board: where each balise and coder of a release stands.

Nothing here is stored. It follows from the read-backs, whatever order they arrived in.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from django.db import models
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.handsets.comparing import STRAY, Mismatch
from apps.handsets.models import PartKind, ReadBack
from apps.handsets.parts import ProgrammedPart, parts_of, programmed
from apps.handsets.release_files import File, ReleaseFiles, Selection
from apps.review.models import Content
from telegrams.codefiles.reader import read_file
from telegrams.printouts.document import Text
from telegrams.printouts.states import state_title


class Status(models.TextChoices):
    WRONG = "wrong", _("Wrong")
    WAITING = "waiting", _("Waiting")
    VERIFIED = "verified", _("Verified")


class _Read(NamedTuple):
    time: datetime
    serial: str
    points: dict[str, list[Any]]


@dataclass(slots=True)
class Standing:
    """One balise, or one channel of a coder."""

    file: File
    part: ProgrammedPart
    total: int
    right: int = 0
    serial: str = ""
    time: datetime | None = None
    faults: list[Any] = field(default_factory=list)
    read: frozenset[str] = frozenset()

    @property
    def channel(self) -> str:
        return self.part.position if self.part.kind == PartKind.CODER else ""

    @property
    def status(self) -> Status:
        return status_of([self])

    @property
    def anchor(self) -> str:
        """Its id on a page."""
        return f"{self.file.name}-{self.part.key}"

    @property
    def mismatches(self) -> list[Mismatch]:
        return [Mismatch.from_json(each) for each in self.faults]

    def weigh(self, reads: Iterable[_Read]) -> None:
        """The latest reading of each point decides; of two at one instant, the wrong one."""
        latest: dict[str, list[Any]] = {}
        since_stray: set[str] = set()
        for read in sorted(reads, key=lambda r: (r.time, any(r.points.values()), r.serial)):
            if read.serial != self.serial:
                latest, since_stray = {}, set()
            self.serial, self.time = read.serial, read.time
            latest |= read.points
            since_stray |= set(filter(str.isdigit, read.points))
            if STRAY in read.points:
                since_stray = set()
            elif len(since_stray) == self.total:
                latest.pop(STRAY, None)
        self.read = frozenset(latest)
        self.right = sum(key.isdigit() and not faults for key, faults in latest.items())
        self.faults = [fault for key in sorted(latest) for fault in latest[key]]


@dataclass(slots=True)
class BoardEntry:
    """A row of the board. `name` is a balise's group, or the coder."""

    kind: str
    name: str
    balise: str
    parts: list[Standing]

    @property
    def right(self) -> int:
        return sum(part.right for part in self.parts)

    @property
    def total(self) -> int:
        return sum(part.total for part in self.parts)

    @property
    def status(self) -> Status:
        return status_of(self.parts)

    @property
    def files(self) -> list[str]:
        return sorted({part.file.name for part in self.parts})

    @property
    def serials(self) -> list[str]:
        return sorted({part.serial for part in self.parts if part.serial})

    @property
    def time(self) -> datetime | None:
        return max((part.time for part in self.parts if part.time), default=None)

    def selected(self, selection: Selection) -> bool:
        return any(selection.holds(part.file) for part in self.parts)

    def mentions(self, text: str) -> bool:
        words = [self.name, *self.files, *self.serials, self.parts[0].file.coder]
        return text.casefold() in "\n".join(words).casefold()


def status_of(parts: Sequence[Standing]) -> Status:
    if any(part.faults for part in parts):
        return Status.WRONG
    return Status.VERIFIED if all(part.right == part.total for part in parts) else Status.WAITING


def standings_of(offer: ReleaseFiles, only: File | None = None) -> list[Standing]:
    """Each balise and channel of the release, or of one file, weighed by its read-backs."""
    reads: dict[tuple[str, int, ProgrammedPart], list[_Read]] = defaultdict(list)
    stored = offer.release.facility.read_backs.filter(**{"file": only.name} if only else {})
    rows = stored.values_list("file", "reviewed_in", "kind", "position", "time", "serial", "points")
    for name, version, kind, position, time, serial, points in rows:
        reads[name, version, ProgrammedPart(kind, position)].append(_Read(time, serial, points))
    standings = list(_parts(offer, only))
    for each in standings:
        if found := reads.get((each.file.name, each.file.reviewed_in, each.part)):
            each.weigh(found)
    return standings


def board_of(offer: ReleaseFiles) -> list[BoardEntry]:
    """The balises by file, then the coders by name."""
    balises: list[BoardEntry] = []
    channels: dict[str, list[Standing]] = defaultdict(list)
    for each in standings_of(offer):
        if each.part.kind == PartKind.BALISE:
            balises.append(BoardEntry(PartKind.BALISE, each.file.group, each.part.position, [each]))
        else:
            channels[each.file.coder].append(each)
    return balises + [
        BoardEntry(PartKind.CODER, name, "", channels[name]) for name in sorted(channels)
    ]


def history_of(offer: ReleaseFiles, entry: BoardEntry) -> QuerySet[ReadBack]:
    """The newest first, those of other versions of its files included."""
    parts = models.Q()
    for each in entry.parts:
        parts |= models.Q(file=each.file.name, kind=each.part.kind, position=each.part.position)
    rows = offer.release.facility.read_backs.filter(parts)
    return rows.select_related("device", "release__revision").order_by("-time", "-pk")


def unread_states(offer: ReleaseFiles, standing: Standing) -> list[Text]:
    [content] = offer.contents([standing.file])
    emissions = programmed(read_file(standing.file.name, content).file, standing.part)
    return [
        state_title(each) for index, each in enumerate(emissions) if str(index) not in standing.read
    ]


def _parts(offer: ReleaseFiles, only: File | None) -> Iterator[Standing]:
    digests = [only.sha256] if only else offer.release.revision.files.values("content")
    stored = dict(Content.objects.filter(pk__in=digests).values_list("digest", "data"))
    for file in [only] if only else offer.files.values():
        content = Content(file.sha256, stored.get(file.sha256, b"")).read()
        for part, total in parts_of(file.name, content).items():
            yield Standing(file, part, total)
