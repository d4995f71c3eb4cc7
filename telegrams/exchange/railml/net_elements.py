"""Reads the net elements, and divides each into the pieces along which the km does not jump."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node, RailmlReport
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.railml.kilometres import System
from telegrams.messages import msg
from telegrams.plan.km import KILOMETRE, metres

SLACK = 50
"""Millimetres by which two statements of one place may differ, from rounding."""
ALONG = {"normal": 1, "reverse": -1, "both": 0}

Mark: TypeAlias = tuple[Decimal, int]
"""An intrinsic coordinate, and the millimetres along the line's kilometres there."""

_share = itemgetter(0)
_COORDINATES = "associatedPositioningSystem/intrinsicCoordinate"


@dataclass(eq=False)
class NetElement:
    node: Node
    length: Decimal | None
    """Millimetres."""
    system: System | None = None
    owner: Node | None = None
    """The file's track, if it is in exactly one."""
    pieces: list["ElementPiece"] = field(default_factory=list)


@dataclass(eq=False)
class ElementPiece:
    """The part of a net element between two intrinsic coordinates.

    `rising` is 1 if it runs towards rising km, -1 if against, and 0 while that is unknown.
    """

    element: NetElement
    shares: list[Decimal]
    marks: list[Mark]
    rising: int = 0
    misfit: int = 0
    """How far a km that the file gives along it is from where its length puts it."""
    estimated: set[int] = field(default_factory=set)
    """The ends, 0 or 1, whose km the file does not give."""
    unmeasured: bool = False
    """The file gives nothing that its length could be told from."""

    @property
    def length(self) -> Decimal | None:
        whole = self.element.length
        return None if whole is None else whole * (self.shares[1] - self.shares[0])

    @property
    def system(self) -> System:
        assert self.element.system
        return self.element.system

    @property
    def span(self) -> int:
        """Its length by the km."""
        return abs(self.marks[-1][1] - self.marks[0][1])

    def position(self, share: Decimal) -> int:
        return round(_between(self.marks, share))

    def share(self, position: int) -> Decimal:
        return _between(sorted((Decimal(at), share) for share, at in self.marks), Decimal(position))

    def holds(self, position: int) -> bool:
        low, high = sorted((self.marks[0][1], self.marks[-1][1]))
        return low - SLACK <= position <= high + SLACK

    def shorten(self, end: int, share: Decimal) -> None:
        mark = (share, self.position(share))
        self.shares[end] = share
        kept = [each for each in self.marks if (each[0] < share if end else each[0] > share)]
        self.marks = sorted([*kept, mark], key=_share)


class PieceEnd(NamedTuple):
    """`end` is 0 at the lower intrinsic coordinate."""

    piece: ElementPiece
    end: int

    @property
    def other(self) -> "PieceEnd":
        return PieceEnd(self.piece, 1 - self.end)

    @property
    def outwards(self) -> int:
        """1 if the km rises for a train that leaves the piece here, and -1 if it falls."""
        return self.piece.rising * (1 if self.end else -1)

    @property
    def nearest(self) -> Mark:
        return self.piece.marks[-self.end]

    @property
    def known(self) -> bool:
        return bool(self.piece.marks) and self.nearest[0] == self.piece.shares[self.end]

    @property
    def position(self) -> int:
        return self.nearest[1]

    def settle(self, position: int) -> None:
        marks = self.piece.marks
        marks.insert(len(marks) * self.end, (self.piece.shares[self.end], position))


def _between(
    pairs: list[tuple[Decimal, int]] | list[tuple[Decimal, Decimal]], x: Decimal
) -> Decimal:
    index = min(bisect_left(pairs, x, key=_share), len(pairs) - 1)
    (low, start), (high, end) = pairs[max(index - 1, 0)], pairs[index]
    return Decimal(end) if low == high else start + (end - start) * (x - low) / (high - low)


def read_elements(
    root: Node, systems: Mapping[str, System], report: RailmlReport
) -> list[NetElement]:
    """Those of the finest level. Their pieces come with `divide`, once all km lengths are known."""
    nodes, found = root.all("infrastructure/topology/netElements/netElement"), []
    levels: dict[bool, set[str]] = defaultdict(set)
    for level in root.all("infrastructure/topology/networks/network/level"):
        refs = (bare(each.get("ref")) for each in level.all("networkResource"))
        levels[level.get("descriptionLevel").lower() in ("meso", "macro")].update(refs)
    coarse = levels[True] - levels[False] if levels[False] else set()
    spots = spots_by_element(root)
    for node in nodes:
        if node.id in coarse or any(c.tag.startswith("elementCollection") for c in node.children):
            continue
        with report.trying(node):
            found.append(_element(node, spots[node.id], systems))
    return found


def spots_by_element(root: Node) -> dict[str, list[Node]]:
    spots = defaultdict(list)
    for functional in root.all(FUNCTIONAL):
        for owner in (each for kind in functional.children for each in kind.children):
            for spot in owner.all("spotLocation"):
                spots[bare(spot.get("netElementRef"))].append(spot)
    return spots


def _element(node: Node, spots: list[Node], systems: Mapping[str, System]) -> NetElement:
    given = node.number("length")
    if given is not None and given < 0:
        raise node.bad("length", msg("a number such as 12.5"))
    element = NetElement(node, None if given is None else given * 1000)
    own = node.all(_COORDINATES)
    if linear := [each for holder in own for each in holder.all("linearCoordinate")]:
        element.system = linear[0].target("positioningSystemRef", systems)
    else:
        refs = (c.get("positioningSystemRef") for s in spots for c in s.all("linearCoordinate"))
        element.system = next((systems[bare(ref)] for ref in refs if bare(ref) in systems), None)
    measures = _measures(element, own)
    if given == 0 and len({measure for _, measure in measures}) != 1:
        element.length = None
    if element.system and element.length and not element.system.node.first("anchor"):
        _learn_lengths(element.system, element.length, measures)
    return element


def divide(element: NetElement, spots: list[Node]) -> None:
    """What lies on an element helps to place it where its own coordinates do not."""
    changes = [each for each in spots if each.parent and each.parent.tag == "mileageChange"]
    own = _positions(element, [*element.node.all(_COORDINATES), *changes])
    others: list[Mark] = []
    for spot in spots if len(own) < 2 or not element.length or _jumps(own) else ():
        with RailmlReport().trying(spot):  # The fault is reported when the object is read.
            others += _positions(element, [spot])
    others.sort(key=_share)
    runs: list[list[Mark]] = [[]]
    for mark in _in_running_order(element, _with_jumps(element, own), others):
        if runs[-1] and runs[-1][-1][0] == mark[0]:
            runs.append([])
        runs[-1].append(mark)
    cuts = [Decimal(0), *(run[0][0] for run in runs[1:]), Decimal(1)]
    for run, (start, end) in zip(runs, pairwise(cuts), strict=True):
        if start < end:
            near = [m for m in others if start < m[0] < end or (m[0] in (0, 1) and len(runs) == 1)]
            element.pieces.append(_piece(ElementPiece(element, [start, end], run), near))


def _piece(piece: ElementPiece, others: list[Mark]) -> ElementPiece:
    own, length = piece.marks, piece.element.length
    if _direction(own) is None:
        if length:
            raise ElementFault(
                piece.element.node, msg("The km both rises and falls along the net element.")
            )
        own = [own[0], own[-1]]
    marks = own if length and len(own) > 1 else sorted((dict(others) | dict(own)).items())
    piece.marks = own if _direction(marks) is None else marks
    piece.rising = _direction(piece.marks) or 0
    if length and piece.marks:
        share, at = (own or piece.marks)[0]
        piece.misfit = max(
            round(abs(m - at - piece.rising * (s - share) * length)) for s, m in piece.marks
        )
        if len(own) < 2 and piece.misfit <= max(1000, round(length / 1000)):
            piece.marks = [(share, at)]
    return piece


def _direction(marks: list[Mark]) -> int | None:
    """None if the km both rises and falls."""
    ways = {1 if b > a else -1 for (_, a), (_, b) in pairwise(marks) if a != b}
    return None if len(ways) > 1 else next(iter(ways), 0)


def _jumps(marks: list[Mark]) -> bool:
    return any(one[0] == other[0] for one, other in pairwise(marks))


def _with_jumps(element: NetElement, marks: list[Mark]) -> list[Mark]:
    """With those of the system's anchors that explain the element's length."""
    system, length = element.system, element.length
    if not (system and system.jumps and length) or len(marks) < 2 or _jumps(marks):
        return marks
    found = marks[:1]
    for mark in marks[1:]:
        way = 1 if mark[1] > found[-1][1] else -1
        for jump in system.jumps[::way]:
            before, after = map(system.position, jump[::way])
            share = found[-1][0] + way * (before - found[-1][1]) / length
            if found[-1][0] < share < mark[0] and way * (mark[1] - after) > 0:
                found += [(share, before), (share, after)]
        found.append(mark)
    return found


def _in_running_order(element: NetElement, marks: list[Mark], others: list[Mark]) -> list[Mark]:
    """Of the two measures at a jump, the first is the one that the marks around lead to."""
    marks, length = list(marks), element.length or Decimal(0)

    def miss(mark: Mark, neighbours: list[Mark]) -> Decimal:
        gaps = (abs(abs(mark[1] - at) - abs(mark[0] - share) * length) for share, at in neighbours)
        return sum(gaps, Decimal(0))

    for index in range(len(marks) - 1):
        one, other = marks[index : index + 2]
        if one[0] == other[0]:
            before = marks[:index][-1:] or [m for m in others if m[0] < one[0]][-1:]
            after = marks[index + 2 :][:1] or [m for m in others if m[0] > one[0]][:1]
            if miss(other, before) + miss(one, after) < miss(one, before) + miss(other, after):
                marks[index : index + 2] = other, one
    return marks


def measure_of(node: Node, system: System | None, end: str = "") -> int | None:
    for each in node.all(f"linearCoordinate{end}"):
        if system and bare(each.get("positioningSystemRef")) == system.node.id:
            return system.measure(each)
    return None


def _measures(element: NetElement, holders: Iterable[Node]) -> list[Mark]:
    pairs = ((share_of(element, each)[0], measure_of(each, element.system)) for each in holders)
    return sorted([(s, m) for s, m in pairs if s is not None and m is not None], key=_share)


def _positions(element: NetElement, holders: Iterable[Node]) -> list[Mark]:
    if not (system := element.system):
        return []
    return list(dict.fromkeys((s, system.position(m)) for s, m in _measures(element, holders)))


def share_of(element: NetElement, node: Node, end: str = "") -> tuple[Decimal | None, Decimal]:
    """The intrinsic coordinate, and the millimetres that its last decimal stands for."""
    key = f"intrinsicCoord{end}"
    share, pos = node.number(key), node.number(f"pos{end}")
    if share is not None and not 0 <= share <= 1:
        raise node.bad(key, msg("a number from 0 to 1"))
    length = element.length or Decimal(0)
    decimals = 0 if share is None else max(-int(share.as_tuple().exponent), 3)
    doubt = Decimal(0) if share is None else length.scaleb(-decimals)
    if pos is None or not length:
        return (Decimal(0) if share is None and pos == 0 else share), doubt
    if not 0 <= pos * 1000 <= length + SLACK:
        raise node.bad(f"pos{end}", msg("within the length of the net element"))
    if share is not None and abs(share * length - pos * 1000) > doubt + SLACK:
        raise ElementFault(
            node,
            msg(
                "pos is {pos} m, but the intrinsic coordinate gives {reckoned} m.",
                pos=pos,
                reckoned=metres(round(share * length)),
            ),
        )
    return min(pos * 1000 / length, Decimal(1)), Decimal(0)


def _learn_lengths(system: System, length: Decimal, marks: list[Mark]) -> None:
    """Without anchors, an irregular kilometre shows between two posts on a net element."""
    for (low, one), (high, other) in pairwise(marks):
        if abs(other - one) == KILOMETRE and not one % KILOMETRE and min(one, other) >= 0:
            decimals = max(3, *(-int(each.as_tuple().exponent) for each in (low, high)))
            true = round((high - low) * length)
            regular = abs(true - KILOMETRE) <= length.scaleb(-decimals) + SLACK
            if true:
                system.lengths.setdefault(
                    min(one, other) // KILOMETRE, KILOMETRE if regular else true
                )
