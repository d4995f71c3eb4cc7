"""Turns the speed and gradient changes of railML 2 into the stretches that they hold for.

A change holds to the next of its kind, also on the tracks that follow.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TypeAlias

from telegrams.exchange.railml.document import FUNCTIONAL, Node
from telegrams.exchange.railml.version2.tracks import Segment, Tip, Track2, UpgradedTree, pos_of
from telegrams.messages import msg

_WAYS = {"up": (1,), "down": (0,), "both": (0, 1), "unknown": (0, 1), "none": (0, 1)}
_Changes: TypeAlias = dict[Tip, list[tuple[Decimal, Node]]]
"""By the end of a segment that trains run towards, the changes on it with their pos."""


def add_speeds(tracks: list[Track2], target: UpgradedTree) -> None:
    profiles: dict[str, _Changes] = defaultdict(lambda: defaultdict(list))
    for track in tracks:
        for node in track.node.all("trackElements/speedChanges/speedChange"):
            with target.report.trying(node):
                for end in node.choice("dir", _WAYS) or (0, 1):
                    _enter(profiles[node.get("profileRef")], track, node, end)

    def section(node: Node) -> Node | None:
        if node.get("vMax") in ("end", "999"):
            return None
        made = target.add(f"{FUNCTIONAL}/speeds/speedSection", node, maxSpeed=node.get("vMax"))
        if node.get("profileRef"):
            made.add("validForSpeedProfile", ref=node.get("profileRef"))
        return made

    for changes in profiles.values():
        _lay(changes, section, target, both_ways=True)


def add_gradients(tracks: list[Track2], target: UpgradedTree) -> None:
    changes: _Changes = defaultdict(list)
    for track in tracks:
        for node in track.node.all("trackElements/gradientChanges/gradientChange"):
            with target.report.trying(node):
                _enter(changes, track, node, 1)
    path = "infrastructure/geometry/gradientCurves/gradientCurve"
    _lay(changes, lambda node: target.add(path, node, gradient=node.get("slope")), target, False)


def _enter(changes: _Changes, track: Track2, node: Node, end: int) -> None:
    """At a cut, a change belongs to the segment that it begins to hold on."""
    track.require_inside(node)
    segment = track.segment_at(pos_of(node), after=bool(end))
    changes[Tip(segment, end)].append((pos_of(node), node))


def _lay(
    changes: _Changes, make: Callable[[Node], Node | None], target: UpgradedTree, both_ways: bool
) -> None:
    for tip, row in changes.items():
        row.sort(key=lambda each: each[0], reverse=not tip.end)
    for tip, row in changes.items():
        for index, (pos, node) in enumerate(row):
            if (made := make(node)) is None:
                continue
            following = row[index + 1][0] if index + 1 < len(row) else None
            _cover(made, tip, pos, following, both_ways)
            for onward in _reached(tip, changes, both_ways) if following is None else ():
                limit = changes[onward][0][0] if onward in changes else None
                if _cover(made, onward, None, limit, both_ways) and (
                    onward.segment.track is not tip.segment.track
                ):
                    note = msg(
                        "These tracks begin without a speed or gradient of their own. That of the "
                        "track before is taken to hold on, also through the branch of points."
                    )
                    own = onward.segment.track.node
                    target.report.note(note, own.get("name") or own.id)


def _reached(start: Tip, changes: _Changes, both_ways: bool) -> Iterator[Tip]:
    """The segments ahead, up to and with each that has a change of its own."""
    pending, seen = [start], set()
    for tip in pending:
        for entry in tip.segment.onward[tip.end]:
            onward = Tip(entry.segment, 1 - entry.end)
            if onward not in seen and (both_ways or onward.end):
                seen.add(onward)
                yield onward
                if onward not in changes:
                    pending.append(onward)


def _cover(
    made: Node, tip: Tip, start: Decimal | None, end: Decimal | None, directed: bool
) -> bool:
    """None is the end of the segment. Returns whether that is any length."""
    segment: Segment = tip.segment
    ends = (segment.start, segment.end) if tip.end else (segment.end, segment.start)
    low, high = sorted((ends[0] if start is None else start, ends[1] if end is None else end))
    if low < high:
        way = ("normal" if tip.end else "reverse") if directed else "both"
        made.add("linearLocation", applicationDirection=way).add(
            "associatedNetElement",
            netElementRef=segment.node.id,
            posBegin=f"{low - segment.start:f}",
            posEnd=f"{high - segment.start:f}",
        )
    return low < high
