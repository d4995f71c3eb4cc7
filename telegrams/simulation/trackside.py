"""What the balises send, taken from the bytes of the code files."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import cast

from telegrams.atc.reading import TOP_RANK, MessageReading, Speed, read
from telegrams.atc.words import BaliseName, ErrorCode, Xyz
from telegrams.codefiles.content import CodeFile, files_of
from telegrams.codefiles.reader import read_files
from telegrams.codefiles.writer import write_files
from telegrams.derive.coding import AnyCoding, Emission, Occasion
from telegrams.etcs.telegram import Packet, Telegram
from telegrams.hashing import sha256
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.simulation.course import CoursePlace

Sent = dict[str, Xyz | Telegram]

_BATCH = 500
_PERMITS = {12: "V_MAIN", 132: "Q_ASPECT", 137: "Q_SRSTOP"}


@dataclass
class Programme:
    """What one group is programmed with. With a `problem` it sends nothing."""

    files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each, by name."""
    balises: list[str] = field(default_factory=list)
    emissions: list[Emission[Xyz | Telegram]] = field(default_factory=list)
    problem: Message | None = None

    @cached_property
    def fixed(self) -> Sent:
        return {e.balise: e.telegram for e in self.emissions if e.occasion is Occasion.FIXED}

    @cached_property
    def rows(self) -> dict[str, Sent]:
        """By aspect, what the whole group sends."""
        rows: dict[str, Sent] = defaultdict(lambda: dict(self.fixed))
        for each in self.emissions:
            if each.occasion is Occasion.ROW:
                rows[each.state][each.balise] = each.telegram
        return dict(rows)

    @cached_property
    def least_restrictive(self) -> str | None:
        """Of equal rows, the last."""
        return max(reversed(self.rows), key=lambda row: freedom(self.rows[row]), default=None)

    def on_fault(self, fault: ErrorCode) -> Sent:
        return self.fixed | {
            each.balise: each.telegram
            for each in self.emissions
            if each == Emission.on_fault(each.balise, fault, each.telegram)
        }


@dataclass(frozen=True)
class Station(CoursePlace):
    """A group in one run. `healthy` is what it would send without the case's faults."""

    programme: Programme
    state: str
    healthy: Sent
    sent: Sent
    fault: ErrorCode | None = None
    dead: tuple[str, ...] = ()
    row: str | None = None
    """The aspect that it shows, or would show without a fault."""
    lost: tuple[str, ...] = ()
    """The balises that alone have lost contact with the coder."""

    @property
    def label(self) -> str:
        return self.group.label

    @property
    def is_atc(self) -> bool:
        return isinstance(self.group, AtcGroup)

    @property
    def tampered(self) -> bool:
        """The case has put a fault into it."""
        return self.fault is not None or bool(self.dead)

    @cached_property
    def reading(self) -> MessageReading:
        return read(words_of(self.sent))

    def applying(self, packets: Iterable[Packet]) -> list[Packet]:
        """Those for the train's direction."""
        return [each for each in packets if each.q_dir in (None, 2, int(self.facing))]

    def orders(self, number: int) -> list[Packet]:
        """The packets of one number that the healthy group has for this train."""
        packets = (p for telegram in telegrams_of(self.healthy) for p in telegram.packets)
        return self.applying(packet for packet in packets if packet.number == number)


def words_of(sent: Sent) -> dict[BaliseName, Xyz]:
    return {cast(BaliseName, name): each for name, each in sent.items() if isinstance(each, Xyz)}


def telegrams_of(sent: Sent) -> list[Telegram]:
    return [each for _, each in sorted(sent.items()) if isinstance(each, Telegram)]


def generate(codings: Sequence[AnyCoding]) -> dict[str, bytes]:
    """The files of every group that can be written, whatever the rules say of it."""
    files: dict[str, bytes] = {}
    for start in range(0, len(codings), _BATCH):
        files |= _written(codings[start : start + _BATCH])
    return files


def _written(codings: Sequence[AnyCoding]) -> dict[str, bytes]:
    try:
        return write_files([file for coding in codings for file in files_of(coding)])
    except (LookupError, ValueError):
        half = len(codings) // 2
        return _written(codings[:half]) | _written(codings[half:]) if half else {}


def programmes(codings: Sequence[AnyCoding], files: Mapping[str, bytes]) -> dict[int, Programme]:
    """By the `id` of each group. The coding gives only the names of the files to look for."""
    names = [file.name for each in codings for file in files_of(each) if file.name in files]
    found: dict[str, CodeFile | Refusal] = {}
    for start in range(0, len(names), _BATCH):
        batch = [(name, files[name]) for name in names[start : start + _BATCH]]
        for (name, _), result in zip(batch, read_files(batch), strict=True):
            found[name] = result if isinstance(result, Refusal) else result.file
    return {id(coding.group): _programme(coding, found, files) for coding in codings}


def _programme(
    coding: AnyCoding, found: Mapping[str, CodeFile | Refusal], files: Mapping[str, bytes]
) -> Programme:
    programme = Programme()
    for name in (file.name for file in files_of(coding)):
        file = found.get(name)
        if file is None:
            return Programme(problem=msg("{file} is missing or cannot be made.", file=name))
        if isinstance(file, Refusal):
            return Programme(problem=msg("{file}: {cause}", file=name, cause=file.message))
        if file.group != coding.group.label:
            other = msg("{file} belongs to {group}.", file=name, group=file.group)
            return Programme(problem=other)
        programme.files[name] = sha256(files[name])
        programme.emissions += file.emissions()
    programme.balises = list(dict.fromkeys(each.balise for each in programme.emissions))
    return programme


def freedom(sent: Sent) -> tuple[int | Decimal, ...]:
    """Higher for a less restrictive row. Only the order of the codes counts."""
    if packets := [packet for telegram in telegrams_of(sent) for packet in telegram.packets]:
        permits = [each.value(_PERMITS[each.number]) for each in packets if each.number in _PERMITS]
        return sum(permits) + sum(each.number == 90 for each in packets), len(packets)
    if not (words := words_of(sent)):
        return 0, 0
    reading = read(words)
    boards = [board.speed if board else None for board in (reading.board, reading.opposite)]
    return (
        "A" not in reading.balise_errors,
        _rank(reading.main, TOP_RANK),
        _rank(reading.distant, TOP_RANK),
        reading.distant is not None,
        _rank(reading.increase, 0),
        *(_rank(speed, 99) for speed in boards),
        _rank(reading.release, 0),
        (reading.distance or 0) * (-1 if reading.raising else 1),
    )


def _rank(speed: Speed | None, otherwise: int) -> int:
    return speed.rank if speed else otherwise
