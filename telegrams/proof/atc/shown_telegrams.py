"""Everything that an ATC group can show a train: its rows, and what each fault makes of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from telegrams.atc.aspect_names import Aspect
from telegrams.atc.reading import MessageKind, MessageReading, Sent, read
from telegrams.atc.tables import KILOMETRE_X
from telegrams.atc.words import BaliseName, ErrorCode, Xyz
from telegrams.derive.aspects import RowMeaning, row_meanings
from telegrams.derive.atc import fault_telegrams
from telegrams.derive.signal_ways import Way
from telegrams.findings import Remark, Severity
from telegrams.messages import Message, msg
from telegrams.network.network import Network
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.proof.atc.aspect_promises import (
    Indication,
    Promise,
    are_alike,
    distant_indication,
    main_indication,
)

_Words = tuple[tuple[BaliseName, Xyz], ...]


@dataclass(eq=False, slots=True)
class Showing:
    """One state of a group. `main` and `promise` are what its row stands for, whatever is sent.

    A `fault` strikes the whole coder, or only the contact of the balise `alone`.
    """

    group: AtcGroup
    row: int | None
    sent: Sent
    reading: MessageReading
    main: Indication | None = None
    promise: Promise | None = None
    meaning: RowMeaning | None = None
    fault: ErrorCode | None = None
    alone: BaliseName | None = None

    @property
    def aspect(self) -> str | None:
        return None if self.row is None else self.group.rows[self.row].aspect

    @property
    def text(self) -> Message | str:
        """Such as "HS Ala 101 at Kör 40"."""
        text: Message | str = self.group.label
        if aspect := self.aspect:
            text = msg("{group} at {aspect}", group=text, aspect=aspect)
        if self.alone:
            return msg("{group} (balise {name} has no contact)", group=text, name=self.alone)
        return msg("{group} ({fault})", group=text, fault=self.fault.label) if self.fault else text

    def sending(self, sent: Sent, fault: ErrorCode | None, alone: BaliseName | None) -> "Showing":
        return replace(self, sent=sent, reading=read(sent), fault=fault, alone=alone)

    def remark(self, severity: Severity, name: BaliseName, message: Message) -> Remark:
        """In the cell that gives the balise its words."""
        return Remark(severity, self.group, self._cell(name), message)

    def note(self, severity: Severity, name: BaliseName, message: Message) -> Remark:
        """As `remark`, for a message that does not name the row."""
        cell = self._cell(name)
        if not cell.endswith(".telegram"):
            subject = self.fault.label if self.fault else self.aspect or ""
            message = msg("{aspect}: {finding}", aspect=subject, finding=message)
        return Remark(severity, self.group, cell, message)

    def _cell(self, name: BaliseName) -> str:
        for index, balise in enumerate(self.group.balises):
            if balise.name != name:
                continue
            if balise.fixed:
                return f"balises.{index}.telegram"
            if self.fault and self.alone in (None, name):
                own = self.fault is ErrorCode.DEFAULT and (balise.default or not balise.error)
                return f"balises.{index}.{'default' if own else 'error'}"
            return f"rows.{self.row}.telegrams.{name}"
        return "balises"


def balise_error(group: AtcGroup, sent: Sent, reading: MessageReading) -> Message | None:
    """Why a train that faces the group cannot use it. It brakes then, unless it reads stop."""
    if reading.balise_errors:
        return msg("The words of balise {names} give a balise error.", names=reading.balise_errors)
    first = sent.get("A")
    if first is None or (len(sent) < 2 and group.marker is None and first.x != KILOMETRE_X):
        return msg("Balise error: a group needs its A balise and at least one more.")
    if "C" in sent and "B" not in sent:
        return msg("Balise error: the C balise has no B balise before it.")
    return None


def showings_of(network: Network, group: AtcGroup) -> list[Showing]:
    """One for each row, in order, or the only one of a fixed group."""
    if not group.rows:
        sent = group.sent()
        [(main, promise)] = _indications((((), _speed_words(sent), ()),))
        return [Showing(group, None, sent, read(sent), main, promise)]
    meanings = row_meanings(network, group)
    words = [group.sent(row) for row in group.rows]
    readings = [read(sent) for sent in words]
    numbers: dict[Way, int] = {}
    rows = tuple(
        (
            m.aspects,
            _speed_words(sent),
            tuple([numbers.setdefault(w, len(numbers)) for w in m.ways or ()]),
        )
        for m, sent in zip(meanings, words, strict=True)
    )
    return [
        Showing(group, meaning.index, sent, reading, main, promise, meaning)
        for meaning, sent, reading, (main, promise) in zip(
            meanings, words, readings, _indications(rows), strict=True
        )
    ]


def failed(healthy: Sequence[Showing], coder: Coder | None, fault: ErrorCode) -> Iterator[Showing]:
    """What a fault of the coder makes of the rows, unless it brakes the train at the group."""
    group = healthy[0].group
    sent = group.sent() | fault_telegrams(group, coder, fault)
    if not _brakes(group, sent):
        mains = [each for each in healthy if each.main]
        for each in mains or [Showing(group, None, sent, read(sent))]:
            yield each.sending(sent, fault, None)


def failures(healthy: Sequence[Showing], coder: Coder | None) -> Iterator[Showing]:
    """The single faults that a train can pass, and that send something new."""
    group = healthy[0].group
    fixed = group.sent()
    stops = [each.sent for each in healthy if each.reading.expect_stop and not each.main]
    seen = stops[:1] if all(sent == stops[0] for sent in stops) else []
    for fault in ErrorCode if coder is None or coder.has_inputs else (ErrorCode.DEFAULT,):
        words = fault_telegrams(group, coder, fault)
        if (sent := fixed | words) not in seen and not _brakes(group, sent):
            seen.append(sent)
            yield from failed(healthy, coder, fault)
    for name, default in words.items() if len(words) > 1 else ():
        for each in healthy:
            if each.sent.get(name) != default and not _brakes(
                group, sent := {**each.sent, name: default}
            ):
                yield each.sending(sent, ErrorCode.DEFAULT, name)


def _brakes(group: AtcGroup, sent: Sent) -> bool:
    reading = read(sent)
    return reading.stop or balise_error(group, sent, reading) is not None


def _speed_words(sent: Sent) -> _Words:
    return tuple([each for each in sent.items() if each[0] in ("P", "A")])


@lru_cache(maxsize=4096)
def _indications(
    given: tuple[tuple[tuple[Aspect, ...], _Words, tuple[int, ...]], ...],
) -> list[tuple[Indication | None, Promise | None]]:
    """Of rows given by their aspects, words and ways. Rows of one main aspect and way are kin."""
    rows = [(aspects, read(dict(words)), ways) for aspects, words, ways in given]
    mains = [main_indication(aspects, reading) for aspects, reading, _ in rows]
    distants = [distant_indication(aspects, reading) for aspects, reading, _ in rows]
    later = [r.later_stop or any(a.later_stop for a in aspects) for aspects, r, _ in rows]
    found: list[tuple[Indication | None, Promise | None]] = []
    for index, (main, own, (_, reading, ways)) in enumerate(
        zip(mains, distants, rows, strict=True)
    ):
        if reading.kind is not MessageKind.SIGNAL or own is None or (main and main.stop):
            found.append((main, None))
            continue
        kin = [
            n
            for n, (other, (_, _, other_ways)) in enumerate(zip(mains, rows, strict=True))
            if n != index
            and (main and other and _same(main, other) if main or other else True)
            and (not ways or not other_ways or set(ways) & set(other_ways))
        ]
        others = tuple(filter(None, (distants[n] for n in kin)))
        binding = any(each.may_be_stop for each in (own, *others))
        clear_beyond = not later[index] and any(later[n] for n in kin)
        rival = any(are_alike(own, each) for each in others)
        promise = Promise(own, others, binding, clear_beyond and not own.may_be_stop, rival)
        found.append((main, promise))
    return found


def _same(one: Indication, other: Indication) -> bool:
    if one.orders and other.orders:
        return any(own.fits(each) for own in one.orders for each in other.orders)
    return one.stop == other.stop
