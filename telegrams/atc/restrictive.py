"""Whether one telegram of a group is at least as restrictive as another (K161096, K161158).

Only the order of the codes counts, never a km/h figure.
"""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache

from telegrams.atc.reading import TOP_RANK, Board, MessageKind, MessageReading, Sent, read
from telegrams.atc.tables import NO_MESSAGE
from telegrams.atc.words import BALISE_ORDER, BaliseName, Xyz
from telegrams.messages import Message, joined, msg

_Words = tuple[tuple[BaliseName, Xyz], ...]


class Restrictiveness(Enum):
    PROVEN = "proven"
    DOUBTFUL = "doubtful"
    UNSAFE = "unsafe"

    @property
    def label(self) -> Message:
        return {
            Restrictiveness.PROVEN: msg("at least as restrictive"),
            Restrictiveness.DOUBTFUL: msg("for the reviewer to judge"),
            Restrictiveness.UNSAFE: msg("less restrictive"),
        }[self]


@dataclass(frozen=True, slots=True)
class Verdict:
    outcome: Restrictiveness
    reason: Message
    """Whole sentences."""


class _Change(Enum):
    SAME = auto()
    STRICTER = auto()
    LOOSER = auto()
    UNKNOWN = auto()


@dataclass(frozen=True, slots=True)
class _Part:
    change: _Change
    reason: Message | None = None
    """Given where the change is LOOSER or UNKNOWN."""

    @property
    def safe(self) -> bool:
        return self.change in (_Change.SAME, _Change.STRICTER)


_SAME, _STRICTER = _Part(_Change.SAME), _Part(_Change.STRICTER)
_NOT_KNOWN = _Part(_Change.UNKNOWN, msg("A code has no known meaning."))
_OTHER_KIND = _Part(_Change.UNKNOWN, msg("The messages are of different kinds."))


def compare(before: Sent, after: Sent, prescribed: Collection[BaliseName] = ()) -> Verdict:
    """Judge `after`, which a fault puts in the place of `before`. Both are whole groups.

    The balises in `prescribed` send what a regulation's table gives for a fault, which counts
    as restrictive.
    """
    return _compare(tuple(before.items()), tuple(after.items()), frozenset(prescribed))


@lru_cache(maxsize=16384)
def _compare(was: _Words, becomes: _Words, prescribed: frozenset[BaliseName]) -> Verdict:
    before, after = dict(was), dict(becomes)
    old, new = read(before), read(after)
    if before.keys() != after.keys() or "A" not in after:
        return Verdict(Restrictiveness.DOUBTFUL, msg("A telegram is missing."))
    if new.stop:
        return Verdict(Restrictiveness.PROVEN, msg("It says stop."))
    if before == after:
        return Verdict(Restrictiveness.PROVEN, msg("The words are the same."))
    if "A" in prescribed and "A" in new.balise_errors:
        return Verdict(Restrictiveness.PROVEN, msg("It gives a balise error, as prescribed."))
    now, ahead, release = _speeds(before["A"], after["A"], old, new)
    if "A" in prescribed and new.expect_stop and not (now.safe and ahead.safe):
        now, ahead = _SAME, _STRICTER
    distance, fall = _target(before, after, prescribed)
    opposite = _board(old.opposite, new.opposite, MessageKind.BOARD) if old.opposite else _SAME
    if before.get("B") == after.get("B") or "B" in prescribed:
        opposite = _SAME
    beyond = _beyond(old, new) if before["A"].z == after["A"].z and "P" not in prescribed else None
    others = _others(before, after, prescribed, "N" if beyond else "PN")
    parts = [now, ahead, release, distance, fall, opposite, beyond or _SAME, *others]

    deciding = [opposite, now]
    if now.change is _Change.SAME:
        deciding.append(ahead)
        if ahead.change is _Change.SAME:
            deciding += [distance, fall] if new.braking else [distance] if new.raising else []
            deciding += [beyond] if beyond and distance.change is _Change.SAME else []
    if all(part.change is _Change.SAME for part in parts if part is not release):
        deciding.append(release)
    if looser := [part for part in deciding if part.change is _Change.LOOSER]:
        return Verdict(Restrictiveness.UNSAFE, _reasons(looser))
    if doubts := [part for part in parts if not part.safe]:
        return Verdict(Restrictiveness.DOUBTFUL, _reasons(doubts))
    return Verdict(Restrictiveness.PROVEN, msg("No part is less restrictive."))


def _reasons(parts: list[_Part]) -> Message:
    return joined(dict.fromkeys(part.reason for part in parts if part.reason), " ")


def _order(old: int | Decimal | None, new: int | Decimal | None, looser: Message) -> _Part:
    """For values of which the higher is the less restrictive."""
    if old is None or new is None:
        return _NOT_KNOWN
    if new == old:
        return _SAME
    return _STRICTER if new < old else _Part(_Change.LOOSER, looser)


def _speeds(
    before: Xyz, after: Xyz, old: MessageReading, new: MessageReading
) -> tuple[_Part, _Part, _Part]:
    """The speed from here, the speed at the target, and the release speed."""
    if before == after:
        return _SAME, _SAME, _SAME
    if old.stop and new.release is None:
        return _Part(_Change.LOOSER, msg("It no longer says stop.")), _SAME, _SAME
    if old.kind is not new.kind:
        return _OTHER_KIND, _SAME, _SAME
    if new.kind is MessageKind.LANDSLIDE_DISTANT and (old.expect_stop or new.expect_stop):
        gone = _Part(_Change.LOOSER, msg("It no longer says expect stop."))
        return _SAME, _STRICTER if new.expect_stop else gone, _SAME
    if old.release and new.release:
        release = _order(old.release.rank, new.release.rank, msg("The release speed is higher."))
        return _main(before, after, old, new), _distant(before, after, old, new), release
    if old.increase and new.increase:
        higher = msg("The increase is to a higher speed.")
        return _SAME, _order(old.increase.rank, new.increase.rank, higher), _SAME
    board = _board(old.board, new.board, new.kind)
    # X = 2 and 6, and X = 3 and 7, share their speeds. What else sets them apart is not known.
    return _OTHER_KIND if board.safe and before.x != after.x else board, _SAME, _SAME


def _main(before: Xyz, after: Xyz, old: MessageReading, new: MessageReading) -> _Part:
    if before.y == after.y:
        return _SAME
    if old.main and new.main:
        return _order(old.main.rank, new.main.rank, msg("The main speed is higher."))
    if old.main and after.y == NO_MESSAGE:
        return _Part(_Change.LOOSER, msg("The main message is gone."))
    if new.main and before.y == NO_MESSAGE:
        return _Part(_Change.UNKNOWN, msg("A main message appears, which may raise the speed."))
    return _NOT_KNOWN


def _distant(before: Xyz, after: Xyz, old: MessageReading, new: MessageReading) -> _Part:
    """By the codes, since a stop at a later signal is less restrictive than one at the next."""
    if before.z == after.z:
        return _SAME
    if old.expect_stop and new.later_stop:
        return _Part(_Change.LOOSER, msg("The stop is moved to a later signal."))
    if old.distant and new.distant:
        return _order(before.z, after.z, msg("The distant speed is higher."))
    if old.distant and after.z == NO_MESSAGE:
        change = _Change.LOOSER if old.distant.rank < TOP_RANK else _Change.UNKNOWN
        return _Part(change, msg("The distant message is gone."))
    if new.distant and before.z == NO_MESSAGE:
        if new.raising and old.main and new.distant.rank > old.main.rank:
            return _Part(_Change.UNKNOWN, msg("A distant message appears that raises the speed."))
        return _STRICTER
    return _NOT_KNOWN


def _board(old: Board | None, new: Board | None, kind: MessageKind) -> _Part:
    """A speed board may raise the speed, so only a warning is stricter than no message."""
    if old is None or new is None:
        return _NOT_KNOWN
    if old.speed and new.speed is None:
        return _Part(_Change.LOOSER, msg("The restriction is cancelled."))
    if old.category != new.category:
        return _Part(_Change.UNKNOWN, msg("The categories differ."))
    if old.speed and new.speed:
        return _order(old.speed.rank, new.speed.rank, msg("The board speed is higher."))
    if new.speed and kind is MessageKind.BOARD:
        return _Part(_Change.UNKNOWN, msg("A board speed appears, which may raise the speed."))
    return _STRICTER if new.speed else _SAME


def _target(before: Sent, after: Sent, prescribed: Collection[BaliseName]) -> tuple[_Part, _Part]:
    """The distance and the fall."""
    old, new = read(before), read(after)
    same_b, same_c = before.get("B") == after.get("B"), before.get("C") == after.get("C")
    errs = any(name in prescribed and name in new.balise_errors for name in ("B", "C"))
    if errs or (old.board and old.board.speed is None and new.braking and new.distance):
        return _STRICTER, _STRICTER
    if (same_b and same_c) or (old.opposite and same_c):
        return _SAME, _SAME
    if {"B", "C"} & set(new.balise_errors):
        return _Part(_Change.UNKNOWN, msg("It gives a balise error.")), _SAME
    if old.raising and new.raising:
        distance = _order(new.distance, old.distance, msg("The raising distance is shorter."))
    else:
        distance = _order(old.distance, new.distance, msg("The distance is longer."))
    if "B" in prescribed and same_c:
        # The table gives the shortest distance, which brings an increase of speed forward.
        early = new.raising and not distance.safe
        distance = _Part(_Change.UNKNOWN, distance.reason) if early else _STRICTER
    fall = _SAME if same_c else _order(old.gradient, new.gradient, msg("The fall is gentler."))
    return distance, fall


def _beyond(old: MessageReading, new: MessageReading) -> _Part | None:
    """The P distances of two braking messages that aim at one kind of target."""
    was, becomes = old.displacement, new.displacement
    if not (was and becomes and was.target and was.target == becomes.target and new.braking):
        return None
    return _order(was.metres, becomes.metres, msg("The displaced target is farther."))


def _others(
    before: Sent, after: Sent, prescribed: Collection[BaliseName], names: str
) -> list[_Part]:
    return [
        _STRICTER
        if name in prescribed
        else _Part(_Change.UNKNOWN, msg("The words of balise {name} differ.", name=name))
        for name in BALISE_ORDER
        if name in names and before.get(name) != after.get(name)
    ]
