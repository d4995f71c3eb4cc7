"""Chains pieces into the tracks of a plan: as far as the km runs on evenly along a file's track."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import accumulate, pairwise

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import Node
from telegrams.exchange.railml.junctions import EndLink
from telegrams.exchange.railml.mileage import stated_length
from telegrams.exchange.railml.net_elements import SLACK, ElementPiece, PieceEnd
from telegrams.network.locations import Ruler
from telegrams.plan.km import KILOMETRE, Km, metres
from telegrams.plan.topology import End
from telegrams.plan.track import Track

_LONGEST = 1000 * KILOMETRE
"""No true length of a plan reaches it."""


def low_end(piece: ElementPiece) -> PieceEnd:
    return PieceEnd(piece, int(piece.rising < 0))


class FileTrack:
    """What becomes one track of the plan. `pieces` are in the order of rising km."""

    def __init__(self, pieces: list[ElementPiece]) -> None:
        first = pieces[0].element
        self.pieces, self.system = pieces, pieces[0].system
        self.node: Node = first.owner or first.node
        self.name = self.node.label
        self.ends: dict[End, PieceEnd] = {
            "from": low_end(pieces[0]),
            "to": low_end(pieces[-1]).other,
        }
        low = self.ends["from"].position
        high = max(self.ends["to"].position, low + 1)
        self.start, self.end = map(self.system.chainage.address, (low, high))
        true = self._true_length() or 0
        self.measured = true > 0
        """Whether the file gives its true length."""
        differs = abs(true - (high - low)) > (0 if self.ours else SLACK)
        self.length = metres(true) if differs and 0 < true < _LONGEST else None
        track = Track.model_construct(
            name="", line="", start=self.start, end=self.end, length=self.length
        )
        self.ruler = Ruler(track, self.system.chainage)
        if self.length and pieces[0].length is not None:
            runs = accumulate((each.length or Decimal(0) for each in pieces), initial=Decimal(low))
            self._places = dict(zip(pieces, pairwise(map(round, runs)), strict=True))
        else:
            self._places = {}

    @property
    def ours(self) -> bool:
        """Whether Balisverk wrote it."""
        return bool(self.node.entry(terms.UP))

    def _true_length(self) -> int | None:
        if self.pieces[0].length is not None:
            return round(sum(each.length or 0 for each in self.pieces))
        whole = len(self.node.all("linearLocation/associatedNetElement")) == len(self.pieces)
        length = stated_length(self.node) if whole else None
        return round(length) if length else None

    def at(self, piece: ElementPiece, share: Decimal) -> int:
        """True millimetres on the track's ruler."""
        if piece.length is None:
            return self.ruler.from_line(piece.position(share))
        ends = self._places.get(piece)
        start, end = ends[:: piece.rising] if ends else (piece.marks[0][1], piece.marks[-1][1])
        low, high = piece.shares
        return round(start + (end - start) * (share - low) / (high - low))

    def address(self, at: int) -> Km:
        """Where a true length gives several addresses one place, the roundest."""
        address = self.ruler.address(at)
        rounded = (Km(address.km, round(address.mm, digits)) for digits in (-3, -2, -1))
        same = (each for each in rounded if self.ruler.stretched and self.ruler.find(each) == at)
        return next(same, address)

    def end_of(self, end: PieceEnd) -> End | None:
        return next((name for name, own in self.ends.items() if own == end), None)

    def km(self, end: PieceEnd) -> Km:
        name = self.end_of(end)
        if name:
            return self.start if name == "from" else self.end
        address = self.system.chainage.address(end.position)
        if address.mm < KILOMETRE:
            return address
        return self.address(self.at(end.piece, end.piece.shares[end.end]))


def implied_links(pieces: Iterable[ElementPiece], linked: Iterable[PieceEnd]) -> Iterator[EndLink]:
    """Net elements of one track that meet by their km are connected, also without a relation."""
    taken, by_track = set(linked), defaultdict(list)
    for piece in pieces:
        if piece.element.owner:
            by_track[piece.element.owner, piece.system].append(low_end(piece))
    for (owner, _), ends in by_track.items():
        for below, above in pairwise(sorted(ends, key=lambda each: each.position)):
            if _meet(below.other, above) and taken.isdisjoint((below.other, above)):
                yield EndLink(owner, below.other, above)


def chained(pieces: Sequence[ElementPiece], through: Iterable[EndLink]) -> list[FileTrack]:
    following: dict[ElementPiece, ElementPiece] = {}
    for link in through:
        below, above = sorted(link.ends, key=lambda each: -each.outwards)
        one, other = below.piece.element, above.piece.element
        alike = (one.length is None) == (other.length is None) and one.owner is other.owner
        if alike and one.system is other.system and _meet(below, above):
            following[below.piece] = above.piece
    inner, done, tracks = set(following.values()), set(), []
    for first in sorted(pieces, key=inner.__contains__):
        piece: ElementPiece | None = first
        chain: list[ElementPiece] = []
        span = true = 0
        while piece and piece not in done:
            own = piece.span if piece.length is None else round(piece.length)
            if abs(true * piece.span - own * span) > SLACK * (span + piece.span):
                tracks.append(FileTrack(chain))
                chain, span, true = [], 0, 0
            chain.append(piece)
            done.add(piece)
            span, true, piece = span + piece.span, true + own, following.get(piece)
        if chain:
            tracks.append(FileTrack(chain))
    return tracks


def _meet(below: PieceEnd, above: PieceEnd) -> bool:
    near = abs(below.position - above.position) <= SLACK
    return near and below.outwards > 0 > above.outwards
