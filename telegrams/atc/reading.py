"""What the words of a whole group tell a train, as typed values."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache
from typing import Literal, TypeAlias

from telegrams.atc import tables
from telegrams.atc.tables import BALISE_ERROR, NO_MESSAGE, CodeT, Status, WordTable, WordTableEntry
from telegrams.atc.words import BaliseName, Xyz

Sent: TypeAlias = Mapping[BaliseName, Xyz]


class MessageKind(Enum):
    SIGNAL = auto()
    WARNING = auto()
    BOARD = auto()
    CROSSING = auto()
    INCREASE = auto()
    LANDSLIDE_STOP = auto()
    LANDSLIDE_DISTANT = auto()
    OTHER = auto()


@dataclass(frozen=True, slots=True)
class Speed:
    """`rank` orders the speeds of one table. `kmh` may be unverified, so decide by the bounds.

    `least` and `most` are both `kmh` where that is known. Else the speed lies strictly between
    them, and `most` is None where nothing bounds it.
    """

    rank: int
    kmh: int | None
    status: Status
    least: int = field(default=0, compare=False)
    most: int | None = field(default=None, compare=False)

    def above(self, limit: Decimal | int) -> bool | None:
        """Whether it is higher than a limit in km/h. None where the bounds do not decide."""
        if self.most is not None and self.most <= limit:
            return False
        return True if self.least >= limit else None


@dataclass(frozen=True, slots=True)
class Displacement:
    """How far beyond the next signal a distant message holds (bortflyttning).

    `target` and `metres` are None where the code of the P balise is not known.
    """

    target: Literal["points", "signal"] | None
    metres: Decimal | None
    status: Status


@dataclass(frozen=True, slots=True)
class Board:
    """`category` is "" for all trains, else K1, K2, PT or V1 to V3. No speed: cancelled."""

    category: str
    speed: Speed | None


@dataclass(frozen=True, slots=True)
class MessageReading:
    """A value is None where the words do not give it, or give it in a code that is not known."""

    kind: MessageKind
    main: Speed | None = None
    distant: Speed | None = None
    release: Speed | None = None
    linking: bool = False
    """A signal group with neither a main nor a distant message."""
    increase: Speed | None = None
    board: Board | None = None
    """Of a speed board, a warning board or a level crossing."""
    opposite: Board | None = None
    """What the B balise of a two-way group tells trains that run the other way."""
    distance: Decimal | None = None
    """Metres from the A balise."""
    gradient: Decimal | None = None
    """The lowest per mille that the code covers; a fall is negative."""
    prefix: Xyz | None = None
    displacement: Displacement | None = None
    """Given only where it moves the distant message, which then holds that much past `distance`."""
    increase_distance: Decimal | None = None
    """Metres to an increase of speed, which B sends in place of `distance` with BY = 14."""
    balise_errors: tuple[BaliseName, ...] = ()
    """The balises whose words give a balise error, unless the group says stop."""

    @property
    def stop(self) -> bool:
        return self.main is not None and self.main.rank == 0

    @property
    def expect_stop(self) -> bool:
        """At the next signal."""
        return self.distant is not None and self.distant.rank == 0 and not self.displacement

    @property
    def later_stop(self) -> bool:
        """Stop at a signal beyond the next."""
        return self.distant is not None and self.distant.rank == 0 and bool(self.displacement)

    @property
    def target_distance(self) -> Decimal | None:
        """Metres from the A balise to where the distant message or the warning holds."""
        beyond = self.displacement.metres if self.displacement else 0
        return None if self.distance is None or beyond is None else self.distance + beyond

    @property
    def raising(self) -> bool:
        """The distance leads to a higher speed, so a shorter one is the unsafe one (K161022)."""
        if self.main and self.distant:
            return 0 < self.main.rank < self.distant.rank
        return self.kind is MessageKind.INCREASE

    @property
    def braking(self) -> bool:
        """The distance leads to a speed that a train may have to brake for."""
        if self.distant:
            return self.distant.rank < (self.main.rank if self.main else TOP_RANK)
        warns = self.kind in (MessageKind.WARNING, MessageKind.CROSSING)
        return warns and self.board is not None and self.board.speed is not None


TOP_RANK = tables.SIGNAL_SPEEDS.entries[-1].code
NO_DISPLACEMENT = Xyz(tables.PREFIX_X, 0, 0)
DISPLACEMENTS: dict[Literal["points", "signal"], WordTable[tuple[int, int]]] = {
    "points": tables.BEYOND_TO_POINTS,
    "signal": tables.BEYOND_TO_SIGNAL,
}

_SPECIAL = {
    tables.INCREASE_Y: MessageKind.INCREASE,
    tables.LANDSLIDE_STOP_Y: MessageKind.LANDSLIDE_STOP,
    tables.LANDSLIDE_DISTANT_Y: MessageKind.LANDSLIDE_DISTANT,
}


def kind_of(words: Xyz | None) -> MessageKind:
    """By the words of an A balise."""
    if words is None:
        return MessageKind.OTHER
    if words.x in tables.SIGNAL_X:
        return MessageKind.SIGNAL
    if words.x in tables.WARNING_X:
        return (
            MessageKind.CROSSING if words.y in tables.CROSSING_CATEGORIES else MessageKind.WARNING
        )
    if words.x == tables.SPECIAL_X:
        return _SPECIAL.get(words.y, MessageKind.OTHER)
    return MessageKind.BOARD if words.x in tables.BOARD_X else MessageKind.OTHER


def read(sent: Sent) -> MessageReading:
    """Works on any words, and on a group that lacks some."""
    return _read(sent.get("P"), sent.get("A"), sent.get("B"), sent.get("C"))


@lru_cache(maxsize=4096)
def _read(p: Xyz | None, a: Xyz | None, b: Xyz | None, c: Xyz | None) -> MessageReading:
    distance = distance_of(b, c)
    gradient = tables.GRADIENTS.get(c.z) if c and c.x == tables.GRADIENT_X and c.y else None
    named: dict[BaliseName, Xyz | None] = {"P": p, "A": a, "B": b, "C": c}
    increase = increase_distance_of(b, c)
    return replace(
        _displaced(_read_a(a), p) if a else MessageReading(MessageKind.OTHER),
        increase_distance=increase.value if increase else None,
        opposite=board_of(b) if b else None,
        distance=distance.value if distance else None,
        gradient=gradient.value if gradient else None,
        prefix=p,
        balise_errors=tuple(
            name for name, words in named.items() if words and gives_error(words, c is not None)
        ),
    )


def _read_a(a: Xyz) -> MessageReading:
    match kind := kind_of(a):
        case MessageKind.SIGNAL if a.y != BALISE_ERROR:
            release = _speed(tables.RELEASE_SPEEDS, a.x, a.x)
            linking = a.y == a.z == NO_MESSAGE
            return MessageReading(kind, signal_speed(a.y), signal_speed(a.z), release, linking)
        case MessageKind.INCREASE:
            speed = signal_speed(a.z)
            return MessageReading(kind, increase=speed and _no_better(speed, Status.INFERRED))
        case MessageKind.LANDSLIDE_STOP if a.z == 0:
            return MessageReading(kind, main=signal_speed(0))
        case MessageKind.LANDSLIDE_DISTANT if a.z == 0:
            return MessageReading(kind, distant=signal_speed(0))
    return MessageReading(kind, board=board_of(a))


def _displaced(reading: MessageReading, p: Xyz | None) -> MessageReading:
    """Expect stop and the highest code hold at the next signal, whatever P sends."""
    distant = reading.distant
    if reading.kind is not MessageKind.SIGNAL or distant is None or distant.rank in (0, TOP_RANK):
        return reading
    displacement = displacement_of(p)
    if displacement is None:
        return reading
    if displacement.target == "signal" and distant.rank in tables.LATER_SIGNAL_SPEEDS:
        distant = signal_speed(tables.LATER_SIGNAL_SPEEDS[distant.rank])
    elif displacement.target != "points":
        distant = _no_better(distant, Status.UNVERIFIED)
    return replace(reading, distant=distant, displacement=displacement)


def displacement_of(p: Xyz | None) -> Displacement | None:
    """What the P balise of a signal group sends. None where it moves no target."""
    if p is None or p.y == BALISE_ERROR or p == NO_DISPLACEMENT:
        return None
    for target, table in DISPLACEMENTS.items():
        if p.x == tables.PREFIX_X and (entry := table.get((p.y, p.z))):
            return Displacement(target, entry.value, entry.status)
    return Displacement(None, None, Status.UNKNOWN)


def increase_distance_of(b: Xyz | None, c: Xyz | None) -> WordTableEntry[int] | None:
    if b is None or c is not None or (b.x, b.y) != (tables.DISTANCE_X, tables.INCREASE_BY):
        return None
    return tables.INCREASE_DISTANCES.get(b.z)


def gives_error(words: Xyz, with_c: bool) -> bool:
    """By the causes that the table of K161158 names."""
    if words.x == tables.DISTANCE_X and not with_c and words.z == 0:
        return True
    return words.y == BALISE_ERROR or (words.x == tables.GRADIENT_X and words.y == 0)


def signal_speed(code: int) -> Speed | None:
    return _speed(tables.SIGNAL_SPEEDS, code, code)


def distance_of(b: Xyz | None, c: Xyz | None) -> WordTableEntry[tuple[int, int]] | None:
    if b is None or b.x != tables.DISTANCE_X:
        return None
    if c is None:
        return tables.DISTANCES.get((b.y, b.z))
    return tables.DISTANCES.get((b.y, c.y)) if c.x == tables.GRADIENT_X and b.z == 0 else None


def board_of(words: Xyz) -> Board | None:
    """None unless the words are those of a board, in a known code."""
    kind = kind_of(words)
    if (
        kind not in (MessageKind.BOARD, MessageKind.WARNING, MessageKind.CROSSING)
        or words.z > NO_MESSAGE
    ):
        return None
    if kind is MessageKind.CROSSING:
        status = Status.SEEN if words.z <= tables.CROSSING_AT_MOST_80 else Status.UNKNOWN
        most = 80 if status is Status.SEEN else None
        speed = None if words.z == NO_MESSAGE else Speed(words.z, None, status, 0, most)
        return Board(tables.CROSSING_CATEGORIES[words.y], speed)
    index, row = divmod(words.y, 3)
    if index >= len(tables.BOARD_CATEGORIES) or (words.x == 3 and index in (1, 2)):
        return None
    speed = _speed(tables.BOARD_SPEEDS, (row, words.z), 14 * row + words.z)
    if speed and index:
        speed = _no_better(speed, Status.UNVERIFIED)
    return Board(tables.BOARD_CATEGORIES[index], speed)


def _speed(table: WordTable[CodeT], code: CodeT, rank: int) -> Speed | None:
    if (entry := table.get(code)) is None:
        return None
    least, most = table.bounds(code)
    top = None if most is None else int(most)
    return Speed(rank, int(entry.value), entry.status, int(least), top)


def _no_better(speed: Speed, status: Status) -> Speed:
    """Where the table itself is unverified, its neighbours bound nothing."""
    if status is Status.UNVERIFIED:
        speed = replace(speed, least=0, most=None)
    return replace(speed, status=tables.weakest(speed.status, status))
