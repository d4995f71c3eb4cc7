"""Moves objects along their track. The end of a branch follows its points; all else stays put."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from telegrams.messages import Refusal, msg
from telegrams.network.editing.adding import require_place
from telegrams.network.editing.tracks import (
    WITH_LEGS,
    Steps,
    changed,
    place_on,
    sound_ruler,
    typed_paths,
)
from telegrams.network.network import Network
from telegrams.plan.etcs import Cover, EtcsGroup
from telegrams.plan.km import Km, metres, millimetres
from telegrams.plan.layout import Layout
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.topology import End, Points
from telegrams.plan.track import Leg, Located, SpeedSection, Track
from telegrams.plan.values import sign

_MOST_NAMED = 10
_SHIFT = re.compile(r"[-+][0-9]{1,6}(\.[0-9]{1,2})?")


def destination(network: Network, item: Located, text: str) -> Km:
    """A km address on the object's track, or +80 and -80 for true metres from where it lies."""
    if shift := _SHIFT.fullmatch(text.replace("−", "-").replace(",", ".").replace(" ", "")):
        ruler = sound_ruler(network, item.track)
        at = ruler.to_line(place_on(ruler, item.km) + millimetres(Decimal(shift[0])))
        km = ruler.chainage.address(at)
    else:
        km = Km.parse(text)
    require_place(network, item.track, km)
    return km


def move_points(plan: Plan, label: str, km: Km) -> Plan:
    """With the toe at `km`. Refused if something would be left beyond the end of the branch.

    Points that connect nothing, as when their km or their branch does not exist, move alone.
    """
    found = [each for each in plan.points if each.label == label]
    if len(found) != 1:
        raise Refusal(msg("The plan must have exactly one set of points {name}.", name=label))
    [points], network = found, Network(Layout(plan))
    moved = changed(
        plan, points=tuple(changed(p, km=km) if p is points else p for p in plan.points)
    )
    if km == points.km or not any(node.item is points for node in network.nodes):
        return moved
    move = _move(network, points, km)
    branch = move.branch_track(network.layout.tracks[points.branch.track])
    lists = {section: tuple(map(move.with_legs, plan.of(section))) for section in WITH_LEGS}
    tracks = tuple(branch if each.name == branch.name else each for each in plan.tracks)
    moved = changed(moved, tracks=tracks, **lists)
    if lost := list(dict.fromkeys(move.fallen(moved, branch))):
        raise Refusal(
            msg(
                "Track {track} would end at {km}, and this would be left beyond it: {names}.",
                track=branch.name,
                km=str(move.new_end),
                names=(*lost[:_MOST_NAMED], *["…"] * (len(lost) > _MOST_NAMED)),
            )
        )
    after = typed_paths(Network(Layout(moved)))
    for name in (name for name in typed_paths(network) if name not in after):
        raise Refusal(msg("The route {route} could no longer be run.", route=name))
    return moved


def _move(network: Network, points: Points, km: Km) -> "_Move":
    own, other = sound_ruler(network, points.track), sound_ruler(network, points.branch.track)
    require_place(network, points.track, km)
    track, lower = network.layout.tracks[points.branch.track], points.branch.end == "from"
    old_end = track.start if lower else track.end
    assert old_end
    shortening = sign(points.direction) * (place_on(own, km) - place_on(own, points.km))
    alongside = own.chainage is other.chainage and lower == (points.direction == "rising")
    if alongside and old_end == km:
        new_end, shortening = km, 0  # only the km of the toe was wrong
    elif alongside and old_end == points.km:
        new_end = km
    else:
        position = other.chainage.position(old_end) + (shortening if lower else -shortening)
        new_end = other.chainage.address(position)
    return _Move(points, km, old_end, new_end, shortening)


@dataclass(frozen=True)
class _Move:
    """`points` are as before it. `shortening` is true millimetres of the branch."""

    points: Points
    km: Km
    old_end: Km
    new_end: Km
    shortening: int

    @property
    def end(self) -> End:
        return self.points.branch.end

    def branch_track(self, track: Track) -> Track:
        track = changed(track, **{"start" if self.end == "from" else "end": self.new_end})
        length = track.length and metres(millimetres(track.length) - self.shortening)
        crossed = track.start and track.end and track.start >= track.end
        if crossed or (length is not None and length <= 0):
            raise Refusal(msg("Nothing would be left of track {track}.", track=track.name))
        return changed(
            track,
            length=length,
            speeds=self._steps(track, track.speeds),
            gradients=self._steps(track, track.gradients),
            speed_sections=tuple(self._following(s, track.name) for s in track.speed_sections),
        )

    def with_legs(self, item: Any) -> Any:
        """A leg follows the toe only where the next one is the branch. A cover's legs there choose
        its groups, and so they stay."""
        legs, toe = list(item.legs), (self.points.track, self.points.km)
        branch = self.points.branch.track, self.old_end
        for n, (leg, following) in enumerate(() if isinstance(item, Cover) else pairwise(legs[:])):
            crossing = (leg.track, leg.end), (following.track, following.start)
            if crossing == (toe, branch):
                legs[n] = _resized(legs[n], item.label, end=self.km)
            elif crossing == (branch, toe):
                legs[n + 1] = _resized(legs[n + 1], item.label, start=self.km)
        legs = [self._following(x, item.label) if x.track == branch[0] else x for x in legs]
        return changed(item, legs=tuple(legs))

    def fallen(self, plan: Plan, branch: Track) -> Iterator[str]:
        """What lies on the part of the branch that is taken away."""
        for name, track, km in _places(plan, branch):
            if track == branch.name and km != self.new_end and self._is_cut_off(km):
                yield name

    def _is_cut_off(self, km: Km) -> bool:
        if self.end == "from":
            return self.old_end <= km <= self.new_end
        return self.new_end <= km <= self.old_end

    def _steps(self, track: Track, steps: Steps) -> Steps:
        """One at the end follows it. Any other must still hold somewhere."""
        if self.new_end == self.old_end:
            return steps
        for km, _ in steps:
            if km != self.old_end and self._is_cut_off(km):
                raise Refusal(
                    msg(
                        "Track {track} would end at {km}, and lose a speed or gradient at {step}.",
                        track=track.name,
                        km=str(self.new_end),
                        step=str(km),
                    )
                )
        low, high = sorted((self.old_end, self.new_end))
        if sum(low <= km <= high for km, _ in steps) > 1:
            return steps  # they reach beyond the end already
        return tuple((self.new_end if km == self.old_end else km, value) for km, value in steps)

    def _following(self, stretch: Leg | SpeedSection, owner: str) -> Any:
        keys = [key for key in ("start", "end") if getattr(stretch, key) == self.old_end]
        return _resized(stretch, owner, **dict.fromkeys(keys, self.new_end))


def _resized(stretch: Leg | SpeedSection, owner: str, **ends: Km) -> Any:
    new = changed(stretch, **ends)
    if (new.start < new.end, new.start > new.end) != (
        stretch.start < stretch.end,
        stretch.start > stretch.end,
    ):
        raise Refusal(
            msg(
                "Nothing would be left of the stretch {start}–{end} of {name}.",
                start=str(stretch.start),
                end=str(stretch.end),
                name=owner,
            )
        )
    return new


def _places(plan: Plan, branch: Track) -> Iterator[tuple[str, str, Km]]:
    """Each address on a track, with the name of what has it."""
    for section in (name for name, kind in SECTIONS.items() if issubclass(kind, Located)):
        for item in getattr(plan, section):
            yield item.label, item.track, item.km
            roles = item.roles if isinstance(item, EtcsGroup) else ()
            yield from ((item.label, item.track, role.until) for role in roles if role.until)
    yield from ((each.label, each.other.track, each.other.km) for each in plan.track_crossings)
    for circuit in plan.track_circuits:
        yield from ((circuit.label, s.track, s.km) for s in (circuit.feed, *circuit.relays) if s)
    stretches: list[tuple[str, str, Any]] = [(m.name, m.track, m) for m in plan.metal_masses]
    stretches += [(each.name, each.track, each) for each in plan.speed_restrictions]
    stretches += [(f"{s.start}–{s.end}", branch.name, s) for s in branch.speed_sections]
    for section in WITH_LEGS:
        stretches += [(x.label, leg.track, leg) for x in getattr(plan, section) for leg in x.legs]
    for name, track, stretch in stretches:
        yield from ((name, track, km) for km in (stretch.start, stretch.end))
