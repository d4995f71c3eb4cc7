"""Reads speed sections and gradient curves as the steps and speed sections of tracks.

A step holds to the end of its track, so steps begin after the last gap in what the file gives.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node
from telegrams.exchange.railml.file_tracks import FileTrack
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.railml.merging import Data
from telegrams.exchange.railml.net_elements import ALONG, SLACK
from telegrams.exchange.railml.own_tracks import as_written
from telegrams.exchange.railml.placing import direction_of
from telegrams.exchange.railml.speed_profiles import BASIC, LIMIT, read_speed_profiles
from telegrams.exchange.railml.speed_tables import (
    TRAINS,
    Speeds,
    exceptions,
    gradients_of,
    sections_of,
)
from telegrams.exchange.railml.topology import Topology
from telegrams.messages import msg
from telegrams.plan.km import Km
from telegrams.plan.track import Track
from telegrams.plan.validation import validated
from telegrams.plan.values import sign

Step = tuple[Km, Decimal]

_PARTS = "linearLocation/associatedNetElement"
_PROFILES = ((("speeds", "speed_sections"), sections_of), (("gradients",), gradients_of))


class _Value(NamedTuple):
    """`facing` is 0 for both directions. `trains` is a category, `BASIC` or `LIMIT`."""

    low: int
    high: int
    value: Decimal
    source: Node
    facing: int = 0
    trains: str = BASIC
    kept: bool = False
    """It is the facility's, and holds only where the file gives nothing."""


class Profiles:
    def __init__(self, root: Node, topology: Topology) -> None:
        self._topology, self._report = topology, topology.report
        self._speeds: dict[FileTrack, list[_Value]] = defaultdict(list)
        self._gradients: dict[FileTrack, list[_Value]] = defaultdict(list)
        self._kinds = read_speed_profiles(root, self._report)
        nodes = root.all(f"{FUNCTIONAL}/speeds/speedSection")
        self._directed = _drawn_both_ways(nodes)
        if self._directed:
            note = msg("A speed that names no direction is read as for the way that it is drawn.")
            self._report.note(note)
        for node in nodes:
            with self._report.trying(node):
                for track, value in list(self._read_speed(node)):
                    self._speeds[track].append(value)
        for node in root.all("infrastructure/geometry/gradientCurves/gradientCurve"):
            with self._report.trying(node):
                for track, value in list(self._read_gradient(node)):
                    self._gradients[track].append(value)

    def _read_speed(self, node: Node) -> Iterator[tuple[FileTrack, _Value]]:
        refs = [bare(each.get("ref")) for each in node.all("validForSpeedProfile")]
        kinds = [self._kinds.get(ref, BASIC) for ref in refs] or [BASIC]
        if node.flag("isTemporary"):
            self._report.note(msg("Temporary speeds are not read."), node.label)
            return
        speed = node.number("maxSpeed")
        if speed is None or not Decimal("0.001") <= speed < 1000:
            raise node.bad("maxSpeed", msg("a speed in km/h"))
        for part in node.all(_PARTS):
            way = _application(part)
            way = int(self._directed) if way is None else way
            way *= -1 if way and self._topology.is_turned(part) else 1
            for track, low, high, along in self._topology.runs(part):
                for kind in filter(None, kinds):
                    yield track, _Value(low, high, round(speed, 3), node, way * along, kind)

    def _read_gradient(self, node: Node) -> Iterator[tuple[FileTrack, _Value]]:
        gradient = node.number("gradient")
        if gradient is None or abs(gradient) >= 1000 or node.number("deltaGradient"):
            raise ElementFault(node, msg("The curve has no single gradient in per mille."))
        for part in node.all(_PARTS):
            way = (_application(part) or 1) * (-1 if self._topology.is_turned(part) else 1)
            for track, low, high, along in self._topology.runs(part):
                if gradient and min(way, along) < 0:
                    note = msg("A gradient is read as uphill the way that its curve is drawn.")
                    self._report.note(note, track.name)
                yield track, _Value(low, high, round(gradient * way * along, 3), node)

    def lay(self, track: FileTrack, data: Data, old: Track | None) -> None:
        """What the facility has stays in force where the file gives nothing, and stays as it is
        written where the file says the same."""
        new: Data = {}
        if values := self._speeds.get(track):
            new |= self._speed_keys(track, values, old)
        if values := self._gradients.get(track):
            new["gradients"] = self._gradient_steps(track, values, old)
        if new or old is None:
            laid, ends = validated(Track, data | new), (track.ruler.low, track.ruler.high)
            whole = old is None or (old.start, old.end) == (track.start, track.end)
            for worded in filter(None, (as_written(track.node, data) if whole else None, old)):
                for keys, profile in _PROFILES:
                    same = profile(laid, track.ruler, *ends) == profile(worded, track.ruler, *ends)
                    if same and (old is None or keys[0] in new):
                        new |= {key: getattr(worded, key) for key in keys}
        data |= new

    def _speed_keys(self, track: FileTrack, values: list[_Value], old: Track | None) -> Data:
        for had in sections_of(old, track.ruler, track.ruler.low, track.ruler.high) if old else ():
            facing, trains = sign(had.direction) if had.direction else 0, had.category or BASIC
            values.append(_Value(had.low, had.high, had.speed, track.node, facing, trains, True))
        rows = [(low, high, self._table(track, here)) for low, high, here in _rows(track, values)]
        first = _after_last_gap([len(row[2]) == len(TRAINS) for row in rows])
        if first and not track.ours:
            note = msg("The file does not give speeds for all of these tracks in both directions.")
            self._report.note(note, track.name)
        steps: list[Step] = []
        others = rows[:first]
        for low, high, speeds in rows[first:]:
            if not steps or steps[-1][1] not in speeds.values():
                steps.append(
                    (track.address(low), min(speeds["rising", "A"], speeds["falling", "A"]))
                )
            others.append((low, high, {t: v for t, v in speeds.items() if v != steps[-1][1]}))
        sections = [
            {"from": track.address(low), "to": track.address(high), "speed": speed}
            | {"direction": direction, "category": category}
            for low, high, speed, direction, category in exceptions(others)
        ]
        if old:
            sections[:0] = _outside(old, track.start, track.end)
        kept = _over(steps, track, old.speeds if old else (), old)
        return {"speeds": kept, "speed_sections": sections}

    def _table(self, track: FileTrack, here: list[_Value]) -> Speeds:
        table: Speeds = {}
        for direction, category in TRAINS:
            kinds: dict[str, set[Decimal]] = defaultdict(set)
            had: dict[str, set[Decimal]] = defaultdict(set)
            for each in here:
                if not each.facing or direction_of(each.facing) == direction:
                    (had if each.kept else kinds)[each.trains].add(each.value)
            own = kinds[category] or kinds[BASIC] or had[category] or had[BASIC]
            if len(own) > 1:
                note = msg("Where the file gives one train several speeds, the lowest is read.")
                self._report.note(note, track.name)
            if own | kinds[LIMIT]:
                table[direction, category] = min(own | kinds[LIMIT])
        return table

    def _gradient_steps(
        self, track: FileTrack, values: list[_Value], old: Track | None
    ) -> list[Step]:
        rows = list(_rows(track, values))
        first = _after_last_gap([len({each.value for each in here}) == 1 for _, _, here in rows])
        if any(here for _, _, here in rows[:first]):
            note = msg(
                "Gradients are read only from the last place where they overlap or leave a gap."
            )
            self._report.note(note, track.name)
        steps: list[Step] = []
        source = None
        for low, _, (each, *_) in rows[first:]:
            if each.source is not source or each.value != steps[-1][1]:
                steps.append((track.address(low), each.value))
            source = each.source
        return _over(steps, track, old.gradients if old else (), old)


def _application(part: Node) -> int | None:
    return part.parent.choice("applicationDirection", ALONG) if part.parent else None


def _drawn_both_ways(nodes: list[Node]) -> bool:
    """Whether speeds without a direction run both ways over some net element."""
    ways: dict[str, set[bool]] = defaultdict(set)
    for part in (part for node in nodes for part in node.all(_PARTS)):
        if part.parent and not part.parent.get("applicationDirection"):
            ways[part.get("netElementRef")].add(part.get("keepsOrientation") in ("false", "0"))
    return any(len(each) > 1 for each in ways.values())


def _rows(track: FileTrack, values: list[_Value]) -> Iterator[tuple[int, int, list[_Value]]]:
    """The track, cut wherever a value begins or ends. Slivers from rounding are closed."""
    ruler, slack = track.ruler, 0 if track.ours else SLACK
    cuts = [ruler.low]
    for at in sorted({at for each in values for at in each[:2]}):
        if cuts[-1] + slack < at < ruler.high - slack:
            cuts.append(at)
    waiting = sorted(values, key=lambda each: -each.low)
    here: list[_Value] = []
    for low, high in pairwise([*cuts, ruler.high]):
        while waiting and 2 * waiting[-1].low < low + high:
            here.append(waiting.pop())
        here = [each for each in here if 2 * each.high > low + high]
        yield low, high, list(here)


def _after_last_gap(whole: Sequence[bool]) -> int:
    return max((index + 1 for index, each in enumerate(whole) if not each), default=0)


def _over(
    steps: list[Step], track: FileTrack, old: Sequence[Step], had: Track | None
) -> list[Step]:
    """The old steps stay in force before and beyond what the file covers."""
    if not steps:
        return list(old)
    end = track.end
    before = [step for step in old if step[0] < steps[0][0]]
    beyond = [step for step in old if step[0] >= end]
    resumed = max((step for step in old if step[0] <= end), default=None)
    if had and had.end != end and resumed and resumed[0] < end and resumed[1] != steps[-1][1]:
        beyond.insert(0, (end, resumed[1]))
    return [*before, *steps, *beyond]


def _outside(old: Track, start: Km, end: Km) -> list[Data]:
    """The parts of a track's speed sections that lie before and beyond a stretch."""
    kept = []
    for each in old.speed_sections:
        low, high = sorted((each.start, each.end))
        for one, other in ((low, min(high, start)), (max(low, end), high)):
            if one < other:
                kept.append(each.data() | {"from": one, "to": other})
    return kept
