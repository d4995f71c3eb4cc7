"""Works out the km at both ends of every piece, from its own marks and those of its neighbours."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from telegrams.exchange.railml.document import Node, RailmlReport
from telegrams.exchange.railml.kilometres import System
from telegrams.exchange.railml.net_elements import ElementPiece, PieceEnd
from telegrams.messages import msg
from telegrams.plan.km import KILOMETRE


def stated_length(track: Node | None) -> Decimal | None:
    """Of a track of the file, in millimetres."""
    lengths = [
        each.number("value")
        for each in (track.all("length") if track else ())
        if each.get("type") in ("", "physical")
    ]
    return lengths[0] * 1000 if lengths and lengths[0] and lengths[0] > 0 else None


class Mileage:
    """`new_system` makes a line for tracks that no km of the file reaches."""

    def __init__(
        self,
        pieces: Sequence[ElementPiece],
        neighbours: Mapping[PieceEnd, Sequence[PieceEnd]],
        new_system: Callable[[Node], System],
        report: RailmlReport,
    ) -> None:
        self._pieces, self._neighbours, self._report = pieces, neighbours, report
        self._orient()
        marked = [each for each in pieces if each.marks]
        for piece in marked:
            self._extend(piece)
        self._lend([end for piece in marked for end in _ends(piece) if end.known])
        for end in (end for piece in pieces for end in _ends(piece)):
            self._interpolate(end)
        self._estimate_from(marked)
        for piece in pieces:
            if not piece.marks:
                self._count_from_start(piece, new_system)

    def _beside(self, piece: ElementPiece) -> Iterator[tuple[PieceEnd, PieceEnd]]:
        for end in _ends(piece):
            for other in self._neighbours.get(end, ()):
                if other.piece.element.system in (None, piece.element.system):
                    yield end, other

    def _orient(self) -> None:
        """A train that passes from one piece to the next keeps its direction along the line."""
        self._spread_direction([each for each in self._pieces if each.rising])
        for piece in self._pieces:
            for end, other in self._beside(piece) if piece.marks and not piece.rising else ():
                if other.piece.marks and other.position != end.position and not piece.rising:
                    piece.rising = 1 if (other.position > end.position) == bool(end.end) else -1
                    self._spread_direction([piece])
        for piece in self._pieces:
            if piece.marks and not piece.rising:
                note = msg("The file does not show which way the km runs. It is taken to rise.")
                self._report.note(note, (piece.element.owner or piece.element.node).label)
                piece.rising = 1
                self._spread_direction([piece])

    def _spread_direction(self, known: list[ElementPiece]) -> None:
        for own_track in (True, False):
            for piece in known:
                for end, other in self._beside(piece):
                    same = other.piece.element.owner is piece.element.owner
                    if not other.piece.rising and (same or not own_track):
                        other.piece.rising = end.outwards * (-1 if other.end else 1)
                        known.append(other.piece)

    def _extend(self, piece: ElementPiece) -> None:
        for end in _ends(piece):
            if not end.known and piece.element.length is not None:
                end.settle(_reckoned(end, piece.element.length))

    def _lend(self, known: list[PieceEnd], own_track: bool = False) -> list[ElementPiece]:
        """Gives the km of these ends to their neighbours, and on. Returns those that got any."""
        reached = []
        for end in known:
            for other in self._neighbours.get(end, ()):
                piece = other.piece
                if own_track and piece.element.owner is not end.piece.element.owner:
                    continue
                if not self._takes(other, end):
                    continue
                reached.append(piece)
                known.append(other)
                if piece.length is not None and not other.other.known:
                    far = (each for each in self._neighbours.get(other.other, ()) if each.known)
                    if not any(self._takes(other.other, each) for each in far):
                        self._extend(piece)
                    known.append(other.other)
        return reached

    def _takes(self, end: PieceEnd, lender: PieceEnd) -> bool:
        piece, system = end.piece, lender.piece.system
        if end.known or piece.element.system not in (None, system):
            return False
        piece.rising = piece.rising or lender.outwards * (-1 if end.end else 1)
        if piece.marks and (lender.position - end.position) * end.outwards <= 0:
            return False
        piece.element.system = system
        end.settle(lender.position)
        if lender.end in lender.piece.estimated:
            piece.estimated.add(end.end)
        return True

    def _interpolate(self, end: PieceEnd) -> None:
        """Where two pieces without lengths meet, between the nearest marks on each."""
        for other in self._neighbours.get(end, ()):
            if end.known or other.known or not (end.piece.marks and other.piece.marks):
                continue
            step = other.position - end.position
            if end.piece.system is other.piece.system and step * end.outwards > 0:
                own, beyond = (abs(e.piece.shares[e.end] - e.nearest[0]) for e in (end, other))
                end.settle(end.position + round(step * own / (own + beyond)))
                end.piece.estimated.add(end.end)
                self._lend([end])

    def _estimate_from(self, pending: list[ElementPiece], own_track: bool = False) -> None:
        pending += [each for each in self._pieces if each.marks] if not own_track else []
        for piece in pending:
            for end in _ends(piece):
                if not end.known:
                    end.settle(self._estimated(end))
                    piece.estimated.add(end.end)
                    pending += self._lend([end], own_track)

    def _estimated(self, end: PieceEnd) -> int:
        """At the pace of its marks, or else by the length of its track. Never before km 0."""
        piece, owner = end.piece, end.piece.element.owner
        (low, _), (high, _) = piece.marks[0], piece.marks[-1]
        lengths = [piece.span / (high - low)] if piece.span else []
        if owner and (whole := stated_length(owner)):
            lengths.append(whole / len(owner.all("linearLocation/associatedNetElement")))
        piece.unmeasured |= not lengths
        places = [_reckoned(end, each) for each in lengths or [Decimal(KILOMETRE)]]
        return next(
            (each for each in places if each >= 0),
            min(0, end.position - 1) if end.position <= 0 else 0,
        )

    def _count_from_start(self, piece: ElementPiece, new_system: Callable[[Node], System]) -> None:
        node = piece.element.owner or piece.element.node
        note = msg("The file has no km for this track, so it is counted from its start.")
        self._report.note(note, node.label)
        piece.element.system, piece.rising = new_system(node), piece.rising or 1
        start = PieceEnd(piece, 0)
        start.settle(10**12)  # Far enough out for all that lies behind it. Moved to km 0 below.
        self._extend(piece)
        reached = [piece, *self._lend([end for end in _ends(piece) if end.known], own_track=True)]
        self._estimate_from(reached, own_track=True)
        lowest = min(at for each in reached for _, at in each.marks)
        for each in dict.fromkeys(reached):
            each.marks = [(share, at - lowest) for share, at in each.marks]


def _ends(piece: ElementPiece) -> tuple[PieceEnd, PieceEnd]:
    return PieceEnd(piece, 0), PieceEnd(piece, 1)


def _reckoned(end: PieceEnd, length: Decimal) -> int:
    """From the nearest mark, if the whole net element is so long."""
    share, at = end.nearest
    return round(at + end.outwards * abs(end.piece.shares[end.end] - share) * length)
