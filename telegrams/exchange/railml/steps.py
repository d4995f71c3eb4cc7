"""Reads speed sections and gradient curves as the steps of tracks.

A plan has one value for each place, with no gaps. Neither the highest nor the lowest of several
speeds is safe for every use, so a track whose values do not fit is left as it was, with a note.
"""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from telegrams.exchange.railml.document import Node
from telegrams.exchange.railml.network import ALONG, FUNCTIONAL, SLACK, NetElement, Network, Way
from telegrams.messages import msg
from telegrams.plan.km import Km

Step = tuple[Km, Decimal]
_Piece = tuple[int, int, Decimal]

_KINDS = {
    "speeds": (f"{FUNCTIONAL}/speeds/speedSection", "maxSpeed"),
    "gradients": ("infrastructure/geometry/gradientCurves/gradientCurve", "gradient"),
}
_LEFT_OUT = {
    "speeds": msg(
        "Speeds are not read where they differ by direction or kind of train, or leave gaps."
    ),
    "gradients": msg(
        "Gradients are not read where they overlap, vary, leave gaps or run against the km."
    ),
}


@dataclass(frozen=True)
class Profile:
    steps: list[Step]
    end: Km

    def over(self, old: tuple[Step, ...]) -> list[Step]:
        """The old steps stay in force before and beyond what the file covers."""
        before = [step for step in old if step[0] < self.steps[0][0]]
        beyond = [step for step in old if step[0] >= self.end]
        resumed = max((step for step in old if step[0] <= self.end), default=None)
        if resumed and resumed[0] < self.end and resumed[1] != self.steps[-1][1]:
            beyond.insert(0, (self.end, resumed[1]))
        return [*before, *self.steps, *beyond]


def read_profiles(root: Node, network: Network) -> dict[Way, dict[str, Profile]]:
    profiles: dict[Way, dict[str, Profile]] = defaultdict(dict)
    for kind, (path, key) in _KINDS.items():
        pieces: dict[Way, dict[int, list[_Piece | None]]] = defaultdict(lambda: {1: [], -1: []})
        for node in root.all(path):
            with network.report.trying(node):
                if node.flag("isTemporary"):
                    network.report.note(msg("Temporary speeds are not read."), node.label)
                    continue
                for part in node.all("linearLocation/associatedNetElement"):
                    element = part.target("netElementRef", network.elements)
                    piece = _piece(network, element, node, part, key)
                    only = _direction(part) * (element.rising or 1) if kind == "speeds" else 0
                    for facing in (only,) if only else (1, -1):
                        pieces[network.way(element)][facing].append(piece)
        for way, found in pieces.items():
            with network.report.trying(way.node):
                profile = _profile(way, found[1])
                if profile and profile == _profile(way, found[-1]):
                    profiles[way][kind] = profile
                else:
                    network.report.note(_LEFT_OUT[kind], way.name)
    return profiles


def _direction(part: Node) -> int:
    return (part.parent.choice("applicationDirection", ALONG) or 0) if part.parent else 0


def _piece(
    network: Network, element: NetElement, node: Node, part: Node, key: str
) -> _Piece | None:
    value = node.number(key)
    start, end = (network.position(element, part, each) for each in ("Begin", "End"))
    if value is None or start is None or end is None or node.number("deltaGradient"):
        return None
    if key == "gradient" and value:
        turned = _direction(part) < 0
        if turned or start > end or element.rising < 0 or part.flag("keepsOrientation") is False:
            return None
    return min(start, end), max(start, end), round(value, 3)


def _profile(way: Way, found: list[_Piece | None]) -> Profile | None:
    pieces = sorted(piece for piece in found if piece)
    if not pieces or len(pieces) < len(found):
        return None
    steps = [(pieces[0][0], pieces[0][2])]
    reach = pieces[0][1]
    for start, end, value in pieces[1:]:
        if start > reach + SLACK or (start < reach - SLACK and value != steps[-1][1]):
            return None
        if start > steps[-1][0]:
            steps.append((start, value))
        reach = max(reach, end)
    if any(position > reach + SLACK for each in way.elements for _, position in each.marks):
        return None
    address = way.system.chainage.address
    return Profile([(address(start), value) for start, value in steps], address(reach))
