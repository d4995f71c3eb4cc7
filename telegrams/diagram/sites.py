"""Where an object is drawn. What lies at a track's end has its km from the track."""

from typing import NamedTuple

from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from telegrams.plan.topology import BufferStop, End, Join, TrackCrossing
from telegrams.plan.track import Located, Placed
from telegrams.plan.values import Direction, Item


class SymbolSite(NamedTuple):
    """`direction` is the way it faces. At a track's end, that is off the track."""

    track: str
    km: Km | None
    direction: Direction = "rising"


def sites(item: Item, layout: Layout) -> list[SymbolSite]:
    """A crossing lies on two tracks, and a join has two addresses where the km jump."""
    if isinstance(item, BufferStop):
        return [_at_end(item.track, item.end, layout)]
    if isinstance(item, Join):
        ends = [_at_end(end.track, end.end, layout) for end in item.ends]
        lines = {layout.tracks[each.track].line for each in ends if each.km}
        one, other = ends
        plain = len(lines) == 1 and one.km == other.km and one.direction != other.direction
        return [one] if plain else ends
    if isinstance(item, TrackCrossing):
        other_track = item.other
        return [
            SymbolSite(item.track, item.km),
            SymbolSite(other_track.track, other_track.km, other_track.direction),
        ]
    if isinstance(item, Placed):
        return [SymbolSite(item.track, item.km, item.direction)]
    return [SymbolSite(item.track, item.km)] if isinstance(item, Located) else []


def _at_end(name: str, end: End, layout: Layout) -> SymbolSite:
    track = layout.tracks.get(name)
    km = None if track is None else track.start if end == "from" else track.end
    return SymbolSite(name, km, "falling" if end == "from" else "rising")
