"""What each row of an ATC group stands for: its aspect, and the ways that it leads onto.

Neither is ever read from the row's words, since those are what is judged by them. The stated keys
`means` and `leads_to` go first, then the name and the typed routes, and last the layout.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal, TypeAlias

from telegrams.atc.aspect_names import (
    FULL_SPEED,
    PROCEED,
    REDUCED,
    STOP,
    Aspect,
    Order,
    Subject,
    named_destinations,
    named_tracks,
    read_name,
)
from telegrams.derive.belonging import signal_of
from telegrams.derive.error_telegrams import ErrorTableRow, duty
from telegrams.derive.signal_ways import (
    Way,
    lowest_speed,
    naming_routes,
    ways_called,
    ways_from,
    ways_on_track,
)
from telegrams.network.network import Network, per_network
from telegrams.network.walking import TooManyWays
from telegrams.plan.atc import AtcGroup, CodeRow

Basis: TypeAlias = Literal["stated", "name", "route", "layout"]

_SUBJECTS = {
    ErrorTableRow.MAIN: Subject.MAIN,
    ErrorTableRow.DISTANT: Subject.DISTANT,
    ErrorTableRow.LEVEL_CROSSING: Subject.CROSSING,
    ErrorTableRow.LANDSLIDE_STOP: Subject.LANDSLIDE,
    ErrorTableRow.LANDSLIDE_DISTANT: Subject.LANDSLIDE_DISTANT,
}
_REDUCED_SPEED = 40
"""The figure of a reduced aspect whose name has none."""


@dataclass(frozen=True, slots=True)
class RowMeaning:
    """`aspects` is empty where the aspect is unclear. One row may serve several.

    `ways` is None where it is unclear which they are, and empty for stop at a main signal.
    """

    group: AtcGroup = field(repr=False, compare=False)
    index: int
    row: CodeRow
    aspects: tuple[Aspect, ...]
    ways: tuple[Way, ...] | None
    basis: Basis
    """What the ways were read from."""
    meant: tuple[Way, ...] = ()
    """Those that `leads_to` or the name gives. A typed route may add to them."""

    @property
    def stop(self) -> bool:
        return bool(self.aspects) and all(each.main == STOP for each in self.aspects)


def subject_of(group: AtcGroup) -> Subject:
    """By its type first, so that wrong words cannot change how its names are read."""
    if group.kind in ("FS", "RFsi", "FFsi"):
        return Subject.DISTANT
    return _SUBJECTS.get(duty(group, "A"), Subject.OTHER)


def aspects_of(row: CodeRow, subject: Subject) -> tuple[Aspect, ...]:
    return read_name(row.means or row.aspect, subject)


def row_meanings(network: Network, group: AtcGroup) -> tuple[RowMeaning, ...]:
    """One for each row, in order. A fixed group has none: trains take any of `ways_from` it."""
    kept = _kept(network)
    if id(group) not in kept:
        kept[id(group)] = group, _meanings(network, group) if group.rows else ()
    return kept[id(group)][1]


def announced_rows(network: Network, meaning: RowMeaning, way: Way) -> list[RowMeaning] | None:
    """The rows that the main signal at the end of a way can show while this row is shown.

    None where the row says nothing of them. Rows whose aspect is unclear are left out.
    """
    expected = [each.distant for each in meaning.aspects]
    if way.group is None or not expected or None in expected:
        return None
    own = row_meanings(network, meaning.group)
    mains = {aspect.main for aspect in meaning.aspects}
    kin = [each for each in own if each.ways is None or way in each.ways]
    choices = [aspect for each in kin for aspect in each.aspects if aspect.main in mains]
    found = [
        row
        for row in row_meanings(network, way.group)
        if any(not set(meaning.aspects).isdisjoint(_announcing(choices, a)) for a in row.aspects)
    ]
    names = [*meaning.row.leads_to, *named_tracks(meaning.row.aspect)]
    picked = [row for row in found if any(ways_called(network, row.ways or (), n) for n in names)]
    if not picked and any(_are_twins(meaning, other) for other in own):
        routes = naming_routes(network, meaning.group, meaning.row.aspect)
        picked = [
            row
            for row in found
            if any(each.itinerary.agrees(route) for each in row.ways or () for route in routes)
        ]
    return picked or found


def _announcing(choices: list[Aspect], shown: Aspect) -> list[Aspect]:
    """Of a group's aspects, those that announce one of the next signal.

    That is the highest figure not above its own, as “vänta kör 40” announces “kör 70”.
    """
    order = _main(shown)
    alike = [(each, each.distant) for each in choices if each.distant and each.distant.like(order)]
    later = shown.distant == STOP and any(each.later_stop for each, _ in alike)
    alike = [(each, told) for each, told in alike if each.later_stop == later]
    figures = {told.speed for _, told in alike}
    if order.speed not in figures and None not in figures:
        known = sorted(filter(None, figures))
        lower = [figure for figure in known if order.speed is None or figure <= order.speed]
        wanted = lower[-1:] if lower or order.reduced else known[:1]
        return [each for each, told in alike if told.speed in wanted]
    exact = order.speed if order.speed in figures else None
    return [each for each, told in alike if told.speed == exact]


def _are_twins(one: RowMeaning, other: RowMeaning) -> bool:
    """Rows of one aspect that send different words are for different ways."""
    return one.aspects == other.aspects and one.row.telegrams != other.row.telegrams


@per_network
def _kept(network: Network) -> dict[int, tuple[AtcGroup, tuple[RowMeaning, ...]]]:
    """Each entry holds its group, so that the id stays its own."""
    return {}


def _main(aspect: Aspect) -> Order:
    """A row without a main message, such as a dark stop lamp, lets the train pass."""
    return aspect.main or PROCEED


def _meanings(network: Network, group: AtcGroup) -> tuple[RowMeaning, ...]:
    subject = subject_of(group)
    rows = [
        RowMeaning(group, index, row, aspects_of(row, subject), None, "layout")
        for index, row in enumerate(group.rows)
    ]
    try:
        ways = ways_from(network, group)
    except TooManyWays:
        rows = _completed(network, group, subject, rows, [])
        return tuple(_led(row, () if row.stop else None, "layout") for row in rows)
    rows = _completed(network, group, subject, rows, ways)
    main = subject is Subject.MAIN
    rows = [_by_plan(network, group, row, ways, main) for row in rows]
    if not main or len(ways) < 2:
        return tuple(row if row.basis != "layout" else _led(row, ways, "layout") for row in rows)
    rows = [_reduced_by_its_ways(network, row, rows) for row in rows]
    fitting = _fitting(network, rows, ways)
    return tuple(_by_layout(row, rows, ways, fitting) for row in rows)


def _is_stop_lamp(network: Network, group: AtcGroup) -> bool:
    """By its signal point, or else by having a row for dark and none for proceed."""
    if (signal := signal_of(network, group)) and signal.item.kind:
        return signal.item.kind == "stop lamp"
    aspects = [each for row in group.rows for each in aspects_of(row, Subject.MAIN)]
    dark = group.kind == "SL" or any(each.dark for each in aspects)
    return dark and all(each.main in (None, STOP) for each in aspects)


def _completed(
    network: Network, group: AtcGroup, subject: Subject, rows: list[RowMeaning], ways: list[Way]
) -> list[RowMeaning]:
    """With what a name leaves unsaid. Dark is restrictive, except at a stop lamp and before one."""
    if subject is Subject.MAIN and any(a.main is None for row in rows for a in row.aspects):
        if _is_stop_lamp(network, group):
            return rows

        def whole(aspect: Aspect) -> Aspect:
            return replace(aspect, main=aspect.main or (STOP if aspect.dark else PROCEED))
    elif subject is Subject.DISTANT and any(a.dark for row in rows for a in row.aspects):
        lamps = [bool(way.group and _is_stop_lamp(network, way.group)) for way in ways]
        expected = PROCEED if lamps and all(lamps) else STOP

        def whole(aspect: Aspect) -> Aspect:
            return replace(aspect, distant=aspect.distant or expected)
    else:
        return rows
    return [replace(row, aspects=tuple(map(whole, row.aspects))) for row in rows]


def _meant(row: RowMeaning, ways: list[Way], typed: list[Way], basis: Basis) -> RowMeaning:
    return replace(_led(row, ways + typed, basis), meant=tuple(ways))


def _led(row: RowMeaning, ways: Sequence[Way] | None, basis: Basis) -> RowMeaning:
    found = None if ways is None else tuple(dict.fromkeys(ways))
    return RowMeaning(row.group, row.index, row.row, row.aspects, found, basis)


def _by_plan(
    network: Network, group: AtcGroup, meaning: RowMeaning, ways: list[Way], main: bool
) -> RowMeaning:
    """By what the plan says outright. A typed route counts also against `leads_to`."""
    row = meaning.row
    if meaning.stop and main:
        return _led(meaning, (), "name")
    if len(ways) < 2:
        return meaning
    typed = []
    for itinerary in naming_routes(network, group, row.aspect):
        along = [way for way in ways if way.itinerary.agrees(itinerary)]
        typed += along if len(along) < len(ways) else []
    if stated := [ways_called(network, ways, name) for name in row.leads_to]:
        if all(stated):
            return _meant(meaning, [way for each in stated for way in each], typed, "stated")
        if main:
            return _led(meaning, None, "stated")
    tracks = [ways_on_track(ways, name) for name in named_tracks(row.aspect)]
    goals = [ways_called(network, ways, name) for name in named_destinations(row.aspect)]
    named = [way for each in (*tracks, *goals) for way in each]
    if main and named and all(tracks):
        return _meant(meaning, named, typed, "name")
    if typed:
        return _led(meaning, typed, "route")
    return _led(meaning, None, "name") if main and tracks else meaning


def _reduced_by_its_ways(network: Network, row: RowMeaning, rows: list[RowMeaning]) -> RowMeaning:
    """Beside “Kör 80”, a bare “Kör” that the plan leads onto slow ways only is a lower aspect."""
    if not row.ways or all(each.main != PROCEED for each in row.aspects):
        return row
    figures = (each.main.speed or 0 for other in rows for each in other.aspects if each.main)
    speeds = (lowest_speed(network, way) or FULL_SPEED for way in row.ways)
    if max(figures) < FULL_SPEED or max(speeds) >= FULL_SPEED:
        return row
    lowered = (replace(a, main=REDUCED) if a.main == PROCEED else a for a in row.aspects)
    return replace(row, aspects=tuple(lowered))


def _figure(order: Order) -> int:
    return order.speed or (_REDUCED_SPEED if order.reduced else FULL_SPEED)


def _figures(row: RowMeaning) -> set[int]:
    return {_figure(_main(each)) for each in row.aspects}


def _fitting(network: Network, rows: list[RowMeaning], ways: list[Way]) -> dict[Way, int | None]:
    """The figure of the aspect that each way is signalled with. The through way comes first.

    That one gets the highest, and any other the highest of the rest that its speed allows.
    """
    figures = sorted({figure for row in rows if not row.stop for figure in _figures(row)})
    speeds = {way: lowest_speed(network, way) or Decimal(0) for way in ways}
    fast = [way for way in ways if speeds[way] >= FULL_SPEED]
    through = fast[0] if fast and speeds[ways[0]] else ways[0]
    found: dict[Way, int | None] = {through: max(figures, default=None)}
    lower = figures[:-1] if figures and figures[-1] >= FULL_SPEED else figures
    if not lower and all(row.aspects for row in rows):
        lower = figures
    for way in ways:
        allowed = [figure for figure in lower if figure <= speeds[way]]
        found.setdefault(way, max(allowed) if allowed else min(lower, default=None))
    return found


def _by_layout(
    row: RowMeaning, rows: list[RowMeaning], ways: list[Way], fitting: dict[Way, int | None]
) -> RowMeaning:
    if row.basis in ("stated", "name") or not row.aspects:
        return row
    if all(each.main is None for each in row.aspects):
        return row if row.ways else _led(row, ways, "layout")
    figures, through = _figures(row), next(iter(fitting))
    twins = [other for other in rows if _are_twins(row, other)]
    if twins and row.ways:
        return row
    of_twins = {way for twin in twins for way in twin.ways or ()}
    of_others = {way for o in rows if not _figures(o) & figures for way in o.ways or ()}
    of_kin = [way for o in rows if _figures(o) & figures for way in o.ways or ()]
    fit = [way for way in ways if fitting[way] in figures and way not in of_twins]
    free = [way for way in fit if way is through or way not in of_others]
    if row.ways:
        return _led(row, [*row.ways, *free], row.basis)
    found = free or [way for way in of_kin if way not in of_twins] or fit
    rivals = any(twin.basis == "layout" for twin in twins) and len(set(found)) > 1
    return _led(row, found if found and not rivals else None, "layout")
