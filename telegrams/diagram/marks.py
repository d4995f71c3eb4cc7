"""The groups and signal points of a design, each with what its symbol and its label must tell."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from telegrams.atc.reading import Board, Kind, Reading, read
from telegrams.atc.tables import Status
from telegrams.atc.words import BALISE_ORDER
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design
from telegrams.derive.etcs.boards import is_board
from telegrams.diagram.changes import Change, with_changes
from telegrams.findings import Finding, Severity
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.track import Placed
from telegrams.plan.values import Item

_GRAVITY = {severity: rank for rank, severity in enumerate(Severity)}


class Symbol(Enum):
    """The first four are those of K161993."""

    ATC = auto()
    ATC_10 = auto()
    TWO_WAY = auto()
    EUROBALISE = auto()
    SIGNAL = auto()
    BOARD = auto()


@dataclass(frozen=True, slots=True)
class Look:
    """All that decides how a mark is drawn. `letters` names the balises beyond the usual two."""

    symbol: Symbol
    rising: bool = True
    letters: str = ""
    severity: Severity | None = None
    change: Change | None = None

    @property
    def beside(self) -> bool:
        """It stands beside the track, not in it."""
        return self.symbol in (Symbol.SIGNAL, Symbol.BOARD)


@dataclass(frozen=True, slots=True, eq=False)
class Mark:
    key: str
    item: Placed
    position: int
    text: str
    look: Look
    findings: tuple[Finding, ...]
    coding: AnyCoding | None
    other: Placed | None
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


def readings(group: AtcGroup) -> list[tuple[str | None, Reading]]:
    """For each aspect, or the one of a fixed group."""
    rows = [(row.aspect, read(group.sent(row))) for row in group.rows]
    return [*rows] or [(None, read(group.sent()))]


def marks_of(
    design: Design, before: Design | None, ground: Layout, findings: FindingsOf
) -> Iterator[Mark | Placed]:
    """An object that has no place on a track comes as it is."""
    designs = (design, before) if before else (design,)
    codings = {id(coding.group): coding for each in designs for coding in each.codings}
    seen: Counter[tuple[str, str, bool]] = Counter()
    for section in ("atc_groups", "etcs_groups", "signal_points"):
        earlier = getattr(before.plan, section) if before else None
        for item, change, other in with_changes(earlier, getattr(design.plan, section)):
            coding, gone = codings.get(id(item)), bool(change and change.gone)
            if other and not change and _sends(coding) != _sends(codings.get(id(other))):
                change = Change.TELEGRAMS
            source = before if before and gone else design
            position = (ground if gone else design.layout).position(item)
            if position is None:
                yield item
                continue
            found = () if gone else findings(item)
            seen[section, item.label, gone] += 1
            key = f"{section}/{'-' * gone}{seen[section, item.label, gone]}/{item.label}"
            symbol, letters, text = _appearance(item, source.layout)
            severity = worst(each.severity for each in found)
            look = Look(symbol, item.direction == "rising", letters, severity, change)
            yield Mark(key, item, position, text, look, found, coding, other)


def _sends(coding: AnyCoding | None) -> object:
    return coding and (coding.emissions, coding.t1, coding.position_id)


def _appearance(item: Placed, layout: Layout) -> tuple[Symbol, str, str]:
    if isinstance(item, EtcsGroup):
        number = item.number
        text = number if item.label == number else f"{number} {item.label}"
        return Symbol.EUROBALISE, "" if item.balises == 2 else str(item.balises), text
    if not isinstance(item, AtcGroup):
        board = is_board(layout, layout.signal_points[item.label])
        return Symbol.BOARD if board else Symbol.SIGNAL, "", item.label
    meant = [reading for _, reading in readings(item)]
    letters = "".join(name for name in BALISE_ORDER if name not in "AB" and item.balise(name))
    symbol = Symbol.ATC
    if any(each.opposite for each in meant):
        symbol = Symbol.TWO_WAY
    elif any(each.release and each.release.kmh == 10 for each in meant):
        symbol = Symbol.ATC_10
    speeds = _speeds(item, meant[0]) if len(meant) == 1 else ""
    return symbol, letters, f"{item.label} ({speeds})" if speeds else item.label


def _speeds(group: AtcGroup, reading: Reading) -> str:
    """As K161995 writes a board: 105K1, or 105/775 where a warning is not at 1000 m."""
    own, other = _board(reading.board), _board(reading.opposite)
    if own and reading.kind is Kind.WARNING and reading.distance not in (None, 1000):
        own += f"/{reading.distance.normalize():f}" if reading.distance else ""
    if not (reading.opposite and (own or other)):
        return own
    rising, falling = (own, other) if group.direction == "rising" else (other, own)
    return f"<{falling or '–'} {rising or '–'}>"


def _board(board: Board | None) -> str:
    if not (board and board.speed and board.speed.kmh is not None):
        return ""
    return f"{board.speed.kmh}{board.category}" + ("" if board.speed.status is Status.SEEN else "?")
