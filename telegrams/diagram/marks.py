"""The objects that lie on a track, each with what its symbol and its label must tell."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from telegrams.atc.reading import Board, MessageKind, MessageReading, read
from telegrams.atc.tables import Status
from telegrams.atc.words import BALISE_ORDER
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design
from telegrams.derive.etcs.boards import is_board
from telegrams.diagram.changes import ChangeSign, with_changes
from telegrams.diagram.connections import downwards
from telegrams.diagram.scales import Placement
from telegrams.diagram.sites import SymbolSite, sites
from telegrams.findings import Finding, Severity
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from telegrams.plan.signals import DistantSignal, SignalPoint
from telegrams.plan.topology import Points, TrackCrossing
from telegrams.plan.values import Item

_GRAVITY = {severity: rank for rank, severity in enumerate(Severity)}
_TWO_WAY_SPEEDS = re.compile(r"\(<(\S+) (\S+)>\)$")


class Symbol(Enum):
    """The first four are those of K161993."""

    ATC = auto()
    ATC_10 = auto()
    TWO_WAY = auto()
    EUROBALISE = auto()
    SIGNAL = auto()
    BOARD = auto()
    DWARF = auto()
    STOP_LAMP = auto()
    DISTANT = auto()
    POINTS = auto()
    DIAMOND = auto()
    SINGLE_SLIP = auto()
    DOUBLE_SLIP = auto()
    JOIN = auto()
    BUFFER_STOP = auto()
    DERAILER = auto()
    JOINT = auto()
    LEVEL_CROSSING = auto()


_SIGNALS = {
    "main signal": Symbol.SIGNAL,
    "dwarf": Symbol.DWARF,
    "board": Symbol.BOARD,
    "stop lamp": Symbol.STOP_LAMP,
}
_CROSSINGS = {
    "diamond": Symbol.DIAMOND,
    "single slip": Symbol.SINGLE_SLIP,
    "double slip": Symbol.DOUBLE_SLIP,
}
_BY_SECTION = {
    "points": Symbol.POINTS,
    "joins": Symbol.JOIN,
    "buffer_stops": Symbol.BUFFER_STOP,
    "derailers": Symbol.DERAILER,
    "insulated_joints": Symbol.JOINT,
    "level_crossings": Symbol.LEVEL_CROSSING,
}
_BESIDE = {*_SIGNALS.values(), Symbol.DISTANT}
_BUILT_IN = {*_CROSSINGS.values(), *_BY_SECTION.values()}
_SECTIONS = (
    "atc_groups",
    "etcs_groups",
    "signal_points",
    "distant_signals",
    "track_crossings",
    *_BY_SECTION,
)


@dataclass(frozen=True, slots=True)
class Look:
    """All that decides how a mark is drawn. `letters` names the balises beyond the usual two."""

    symbol: Symbol
    rising: bool = True
    letters: str = ""
    severity: Severity | None = None
    change: ChangeSign | None = None
    below: int = 1
    """1 if a branch or a crossing track leaves downwards ahead of it, -1 if upwards."""
    local: bool = False
    """Points that are worked locally, which K161988 draws lighter."""

    @property
    def beside(self) -> bool:
        """It stands beside the track, not in it."""
        return self.symbol in _BESIDE

    @property
    def built_in(self) -> bool:
        """It is a part of the track, and is never drawn off it."""
        return self.symbol in _BUILT_IN


@dataclass(frozen=True, slots=True, eq=False)
class Mark:
    key: str
    item: Item
    track: str
    km: Km
    position: int
    text: str
    look: Look
    findings: tuple[Finding, ...]
    coding: AnyCoding | None
    other: Item | None
    """Its version in the plan that is compared with."""


class FindingsOf:
    """A group also answers for the findings of its coder."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self._found: dict[tuple[str, str], list[Finding]] = defaultdict(list)
        for finding in findings:
            self._found[finding.section, finding.object].append(finding)

    def __call__(self, item: Item) -> tuple[Finding, ...]:
        own = self._found.get((item.section, item.label), ())
        return (*own, *self._found.get(("coders", getattr(item, "coder", None) or ""), ()))


def worst(severities: Iterable[Severity | None]) -> Severity | None:
    return min(filter(None, severities), key=_GRAVITY.__getitem__, default=None)


def readings(group: AtcGroup) -> list[tuple[str | None, MessageReading]]:
    """For each aspect, or the one of a fixed group."""
    rows = [(row.aspect, read(group.sent(row))) for row in group.rows]
    return [*rows] or [(None, read(group.sent()))]


def marks_of(
    design: Design, before: Design | None, ground: Layout, findings: FindingsOf
) -> Iterator[Mark | Item]:
    """An object that has no place on a track comes as it is."""
    designs = (design, before) if before else (design,)
    codings = {id(coding.group): coding for each in designs for coding in each.codings}
    seen: Counter[tuple[str, str, bool]] = Counter()

    def moved(old: Item, new: Item) -> bool:
        return sites(old, designs[-1].layout) != sites(new, design.layout)

    for section in _SECTIONS:
        earlier = before.plan.of(section) if before else None
        for item, change, other in with_changes(earlier, design.plan.of(section), moved):
            coding, gone = codings.get(id(item)), bool(change and change.gone)
            if other and not change and _sends(coding) != _sends(codings.get(id(other))):
                change = ChangeSign.TELEGRAMS
            layout = (before if before and gone else design).layout
            places = list(_placed(item, layout, ground if gone else layout))
            if not places:
                yield item
            found = () if gone else findings(item)
            severity = worst(each.severity for each in found)
            for second, site, km, position in places:
                seen[section, item.label, gone] += 1
                key = key_of(item, seen[section, item.label, gone], gone)
                symbol, letters, text = _appearance(item, layout)
                look = Look(symbol, site.direction == "rising", letters, severity, change)
                look = _handed(look, item, second)
                yield Mark(key, item, site.track, km, position, text, look, found, coding, other)


def key_of(item: Item, number: int = 1, gone: bool = False) -> str:
    """Of a mark. `number` counts the marks of one name."""
    return f"{item.section}/{'-' * gone}{number}/{item.label}"


def drawn_at(mark: Mark, placement: Placement) -> Mark:
    """From its line's position to the drawing's. On a line that is turned, so is the mark."""
    position = placement.at(mark.position)
    if placement.turned:
        look = replace(mark.look, rising=not mark.look.rising, below=-mark.look.below)
        text = _TWO_WAY_SPEEDS.sub(r"(<\2 \1>)", mark.text)
        two_way = look.symbol is Symbol.TWO_WAY
        return replace(mark, position=position, look=look, text=text if two_way else mark.text)
    return mark if position == mark.position else replace(mark, position=position)


def _placed(
    item: Item, layout: Layout, ground: Layout
) -> Iterator[tuple[bool, SymbolSite, Km, int]]:
    for number, site in enumerate(sites(item, layout)):
        if site.km and (position := ground.position_at(site.track, site.km)) is not None:
            yield number > 0, site, site.km, position


def _handed(look: Look, item: Item, on_other_track: bool) -> Look:
    """A crossing faces the way in which a train can turn off the track that it is drawn on."""
    if isinstance(item, Points):
        below = downwards(item.side, item.direction)
        return replace(look, below=below, local=item.operation == "local")
    if not isinstance(item, TrackCrossing):
        return look
    rising, below = item.turn != "falling", downwards(item.side, item.turn or "rising")
    if not on_other_track:
        return replace(look, rising=rising, below=below)
    along = item.other.direction == "rising"
    return replace(look, rising=rising != along, below=below if along else -below)


def _sends(coding: AnyCoding | None) -> object:
    return coding and (coding.emissions, coding.t1, coding.position_id)


def _appearance(item: Item, layout: Layout) -> tuple[Symbol, str, str]:
    if isinstance(item, EtcsGroup):
        number = item.number
        text = number if item.label == number else f"{number} {item.label}"
        return Symbol.EUROBALISE, "" if item.balises == 2 else str(item.balises), text
    if isinstance(item, SignalPoint):
        kind = item.kind or ("board" if is_board(layout, item) else "main signal")
        return _SIGNALS[kind], "", item.label
    if isinstance(item, DistantSignal):
        return Symbol.DISTANT, "R" if item.kind == "repeater" else "", item.label
    if isinstance(item, TrackCrossing):
        return _CROSSINGS[item.kind], "", item.label
    if not isinstance(item, AtcGroup):
        return _BY_SECTION[item.section], "", item.label
    meant = [reading for _, reading in readings(item)]
    letters = "".join(name for name in BALISE_ORDER if name not in "AB" and item.balise(name))
    symbol = Symbol.ATC
    if any(each.opposite for each in meant):
        symbol = Symbol.TWO_WAY
    elif any(each.release and each.release.kmh == 10 for each in meant):
        symbol = Symbol.ATC_10
    speeds = _speeds(item, meant[0]) if len(meant) == 1 else ""
    return symbol, letters, f"{item.label} ({speeds})" if speeds else item.label


def _speeds(group: AtcGroup, reading: MessageReading) -> str:
    """As K161995 writes a board: 105K1, or 105/775 where a warning is not at 1000 m."""
    own, other = _board(reading.board), _board(reading.opposite)
    if own and reading.kind is MessageKind.WARNING and reading.distance not in (None, 1000):
        own += f"/{reading.distance.normalize():f}" if reading.distance else ""
    if not (reading.opposite and (own or other)):
        return own
    rising, falling = (own, other) if group.direction == "rising" else (other, own)
    return f"<{falling or '–'} {rising or '–'}>"


def _board(board: Board | None) -> str:
    if not (board and board.speed and board.speed.kmh is not None):
        return ""
    return f"{board.speed.kmh}{board.category}" + ("" if board.speed.status is Status.SEEN else "?")
