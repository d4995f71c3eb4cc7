"""Splits a track in two with a join, and keeps everything that lies on it or names it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeAlias

from telegrams.messages import Refusal, msg
from telegrams.network.editing.tracks import (
    WITH_LEGS,
    P,
    changed,
    place_on,
    require_new,
    sound_ruler,
    steps_from,
    steps_to,
)
from telegrams.network.network import Network
from telegrams.plan.etcs import MetalMass, SpeedRestriction
from telegrams.plan.km import Km, metres
from telegrams.plan.layout import Layout
from telegrams.plan.marks import remarked
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.topology import BufferStop, Join, Points, TrackCircuit, TrackCrossing, TrackEnd
from telegrams.plan.track import Leg, Located, Route, SpeedSection, Track
from telegrams.plan.validation import validated

_LONGEST_STEM = 190

_Marked: TypeAlias = MetalMass | SpeedRestriction


def split_track(plan: Plan, track: str, km: Km, new_name: str, join_name: str = "") -> Plan:
    """The part below `km` keeps the track's name, and the part above it is called `new_name`.

    Without `join_name`, the join is named after the two. What lies exactly at `km` stays below,
    but for crossings and points that face rising km: a train then passes all in the same order.
    """
    network = Network(Layout(plan))
    lower, upper = _halves(network, track, km, new_name)
    ends = [{"track": track, "end": "to"}, {"track": new_name, "end": "from"}]
    name = join_name or _free_name(f"{track}/{new_name}", {each.name for each in plan.joins})
    join = validated(Join, {"name": name, "ends": ends})
    require_new(upper, plan.tracks)
    require_new(join, plan.joins)
    cut = _Cut(track, km, new_name)
    lists: dict[str, Iterable[Any]] = {
        section: map(cut.located, plan.of(section))
        for section, kind in SECTIONS.items()
        if issubclass(kind, Located)
    }
    lists |= {section: map(cut.with_legs, plan.of(section)) for section in WITH_LEGS}
    lists |= {
        "tracks": (
            t for old in plan.tracks for t in ((lower, upper) if old.name == track else [old])
        ),
        "joins": [*(changed(j, ends=tuple(map(cut.end, j.ends))) for j in plan.joins), join],
        "buffer_stops": map(cut.end, plan.buffer_stops),
        "metal_masses": cut.marked(plan.metal_masses),
        "speed_restrictions": cut.marked(plan.speed_restrictions),
    }
    return changed(plan, **{section: tuple(items) for section, items in lists.items()})


def _halves(network: Network, name: str, km: Km, new_name: str) -> tuple[Track, Track]:
    ruler = sound_ruler(network, name)
    track, edges, at = network.layout.tracks[name], network.edges[name], place_on(ruler, km)
    if not edges[0].low < at < edges[-1].high:
        raise Refusal(
            msg("{km} does not lie between the ends of track {track}.", km=str(km), track=name)
        )
    for node in (edge.nodes["rising"] for edge in edges if edge.high == at):
        if isinstance(node.item, Route):
            raise Refusal(
                msg(
                    "The route {route} changes track at {km}. Split the track beside that place, "
                    "or turn the meetings into points first.",
                    route=node.item.name,
                    km=str(km),
                )
            )
    sections = [part for each in track.speed_sections for part in _parts(each, km)]
    lower = changed(
        track,
        end=km,
        length=track.length and metres(at - ruler.low),
        speeds=steps_to(track.speeds, km),
        gradients=steps_to(track.gradients, km),
        speed_sections=tuple(part for part, above in sections if not above),
    )
    upper = changed(
        track,
        name=new_name,
        start=km,
        length=track.length and metres(ruler.high - at),
        speeds=steps_from(track.speeds, km),
        gradients=steps_from(track.gradients, km),
        speed_sections=tuple(part for part, above in sections if above),
    )
    return lower, validated(Track, upper.data())


def _parts(stretch: Leg | _Marked | SpeedSection, km: Km) -> list[tuple[Any, bool]]:
    """The stretch on each side of an address, in its own order, and whether that is above."""
    start, end = stretch.start, stretch.end
    if min(start, end) < km < max(start, end):
        return [(changed(stretch, end=km), start > km), (changed(stretch, start=km), end > km)]
    return [(stretch, max(start, end) > km)]


def _free_name(stem: str, taken: set[str]) -> str:
    numbered = (f"{stem[:_LONGEST_STEM]} ({n})" for n in count(2))
    if stem not in taken and len(stem) <= _LONGEST_STEM:
        return stem
    return next(name for name in numbered if name not in taken)


@dataclass(frozen=True)
class _Cut:
    """Gives each object as it reads after the split."""

    track: str
    km: Km
    upper: str

    def located(self, item: Any) -> Any:
        if isinstance(item, Points):
            item = changed(item, branch=self.end(item.branch))
            return self._placed(item, item.direction == "rising")
        if isinstance(item, TrackCrossing):
            return self._placed(changed(item, other=self._placed(item.other, True)), True)
        if isinstance(item, TrackCircuit):
            relays = tuple(self._placed(each, False) for each in item.relays)
            item = changed(item, feed=item.feed and self._placed(item.feed, False), relays=relays)
        return remarked(item, self._placed(item, False))

    def end(self, end: TrackEnd | BufferStop) -> Any:
        return self._homed(end, (end.track, end.end) == (self.track, "to"))

    def with_legs(self, item: Any) -> Any:
        legs: list[Leg] = []
        for leg in item.legs:
            legs += self._stretch(leg)
            if not isinstance(item, Route) and self._touches_from_above(leg):
                legs.append(changed(leg, start=self.km, end=self.km))  # for what lies at the cut
        return changed(item, legs=tuple(legs))

    def marked(self, items: tuple[_Marked, ...]) -> Iterator[_Marked]:
        """One that lies across the cut becomes two, and the second gets identities of its own."""
        taken = {item.name for item in items}
        for item in items:
            first, *rest = self._stretch(item)
            yield first
            for second in rest:
                taken.add(name := _free_name(item.name, taken))
                own = {"nid_tsr": None} if isinstance(item, SpeedRestriction) else {}
                yield changed(second, name=name, **own)

    def _touches_from_above(self, leg: Leg) -> bool:
        low, high = sorted((leg.start, leg.end))
        return leg.track == self.track and low == self.km < high

    def _stretch(self, stretch: Leg | _Marked) -> list[Any]:
        if stretch.track != self.track:
            return [stretch]
        return [self._homed(part, above) for part, above in _parts(stretch, self.km)]

    def _placed(self, part: Any, above_if_at_cut: bool) -> Any:
        above = part.km > self.km or (part.km == self.km and above_if_at_cut)
        return self._homed(part, above and part.track == self.track)

    def _homed(self, part: P, above: bool) -> P:
        return changed(part, track=self.upper) if above else part
