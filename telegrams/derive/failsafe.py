"""The fail-safe proof: what a loss of inputs (K161096) or a fault (K161158) makes of each row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from telegrams.atc.coders import active_inputs, inputs_text, is_pattern
from telegrams.atc.lost_inputs import InputSets, first_loss, losses_in, sets_of
from telegrams.atc.reading import Sent
from telegrams.atc.restrictive import Restrictiveness, Verdict, compare
from telegrams.atc.tables import BALISE_ERROR
from telegrams.atc.words import BaliseName, ErrorCode, ErrorCoding, Xyz
from telegrams.derive.atc import fault_telegrams
from telegrams.derive.error_telegrams import (
    ErrorTableRow,
    duty,
    prescribed_error,
    prescribed_ocs950_default,
)
from telegrams.messages import Message, msg
from telegrams.plan.atc import AtcGroup, Coder, CodeRow


class Loss(NamedTuple):
    """One row that loses some of its inputs. `row` and `becomes` are indices of rows."""

    row: int
    lost: tuple[int, ...]
    inputs: str
    """The 12 states that remain."""
    becomes: int | None
    """None where no row has that pattern, and the coder sends error telegram 1."""
    before: Sent
    after: Sent
    verdict: Verdict
    rows: tuple[CodeRow, ...]

    @property
    def text(self) -> Message:
        """Such as "Kör 40 (inputs 4 and 5) loses input 5 and becomes Kör 80"."""
        row, to = self.rows[self.row], self.becomes
        return msg(
            "{aspect} ({inputs}) loses {lost} and becomes {result}",
            aspect=row.aspect,
            inputs=inputs_text(active_inputs(row.inputs or "")),
            lost=inputs_text(self.lost),
            result=msg("error telegram 1") if to is None else self.rows[to].aspect,
        )


class Failure(NamedTuple):
    """One row that a fault replaces."""

    row: int
    fault: ErrorCode
    alone: BaliseName | None
    """The only balise that has lost contact with the coder; None where all are struck."""
    before: Sent
    after: Sent
    verdict: Verdict


class _Change(NamedTuple):
    """All the losses that turn one row into one other, as a set of `lost_inputs.py`."""

    losses: int
    becomes: int | None
    after: Sent
    verdict: Verdict


_WORST_FIRST = (Restrictiveness.UNSAFE, Restrictiveness.DOUBTFUL, Restrictiveness.PROVEN)


class _Table:
    """A group's rows. Each pair is compared once, however many losses join them."""

    def __init__(self, group: AtcGroup) -> None:
        self.rows = group.rows
        self.sets: dict[int, InputSets] = {
            index: sets_of(row.inputs)
            for index, row in enumerate(group.rows)
            if row.inputs and is_pattern(row.inputs)
        }
        if self.sets:
            self.states = [group.sent(row) for row in group.rows]
            error = fault_telegrams(group, None, ErrorCode.ILLEGAL_INPUTS)
            self.prescribed = Prescribed(group, None).among(ErrorCode.ILLEGAL_INPUTS, error)
            self.failed = group.sent() | error

    def changes(self, index: int) -> Iterator[_Change]:
        own, before = self.sets[index], self.states[index]
        illegal = own.left
        for to, other in self.sets.items():
            if losses := own.leading_to(other):
                illegal &= ~losses
                yield _Change(losses, to, self.states[to], compare(before, self.states[to]))
        if illegal:
            yield _Change(illegal, None, self.failed, compare(before, self.failed, self.prescribed))

    def loss(self, index: int, change: _Change, bit: int) -> Loss:
        lost, inputs = self.sets[index].loss(bit)
        _, becomes, after, verdict = change
        return Loss(index, lost, inputs, becomes, self.states[index], after, verdict, self.rows)


def smallest_unproven_losses(group: AtcGroup) -> Iterator[Loss]:
    """For each row and result that is not proven restrictive, the smallest loss between them."""
    table = _Table(group)
    for index in table.sets:
        bad = [
            each
            for each in table.changes(index)
            if each.verdict.outcome is not Restrictiveness.PROVEN
        ]
        for change in sorted(bad, key=lambda each: first_loss(each.losses)):
            yield table.loss(index, change, first_loss(change.losses))


class Losses(Sequence[Loss]):
    """Every loss of one or more inputs from every row, the worst first: 2^n - 1 cases for n active
    inputs. They are counted at once, but made only when they are asked for."""

    def __init__(self, group: AtcGroup) -> None:
        self._table = _Table(group)
        self._counts: Counter[tuple[Restrictiveness, int]] = Counter()
        for index in self._table.sets:
            for change in self._table.changes(index):
                self._counts[change.verdict.outcome, index] += change.losses.bit_count()

    def tally(self) -> dict[Restrictiveness, int]:
        rows = self._table.sets
        counts = {each: sum(self._counts[each, row] for row in rows) for each in _WORST_FIRST}
        return {outcome: count for outcome, count in counts.items() if count}

    def __len__(self) -> int:
        return self._counts.total()

    def __iter__(self) -> Iterator[Loss]:
        return self._from(0)

    def __getitem__(self, wanted: Any) -> Any:
        if not isinstance(wanted, slice):
            return next(self._from(range(len(self))[wanted]))
        start, stop, step = wanted.indices(len(self))
        return list(islice(self._from(start), 0, max(0, stop - start), step))

    def _from(self, skipped: int) -> Iterator[Loss]:
        for outcome in _WORST_FIRST:
            for index in self._table.sets:
                if skipped < (count := self._counts[outcome, index]):
                    for change, bit in islice(self._cases(outcome, index), skipped, None):
                        yield self._table.loss(index, change, bit)
                skipped = max(0, skipped - count)

    def _cases(self, outcome: Restrictiveness, index: int) -> Iterator[tuple[_Change, int]]:
        changes = [each for each in self._table.changes(index) if each.verdict.outcome is outcome]
        for bit in losses_in(self._table.sets[index].left):
            yield from ((each, bit) for each in changes if each.losses >> bit & 1)


def failures(group: AtcGroup, coder: Coder | None) -> Iterator[Failure]:
    """Each row against each fault, and against the default of each balise by itself.

    A broken cable silences the coder for one balise only, while the others still send the row.
    """
    states = [group.sent(row) for row in group.rows]
    table, fixed = Prescribed(group, coder), group.sent()
    for fault in ErrorCode if coder is None or coder.has_inputs else (ErrorCode.DEFAULT,):
        words = fault_telegrams(group, coder, fault)
        prescribed = table.among(fault, words)
        struck: dict[BaliseName | None, Sent] = {None: words}
        if fault is ErrorCode.DEFAULT and len(words) > 1:
            struck |= {name: {name: each} for name, each in words.items()}
        for alone, replaced in struck.items():
            by_table = frozenset(prescribed & replaced.keys())
            everywhere = {**fixed, **replaced}
            for index, before in enumerate(states):
                after = {**before, **replaced} if alone else everywhere
                verdict = compare(before, after, by_table)
                yield Failure(index, fault, alone, before, after, verdict)


class Prescribed:
    """The codings that the table of K161158 or K161160 allows the balises of one group."""

    def __init__(self, group: AtcGroup, coder: Coder | None) -> None:
        self._codings: dict[BaliseName, list[ErrorCoding]] = {
            balise.name: list(_allowed(group, coder, balise.name))
            for balise in group.balises
            if not balise.fixed
        }

    def allows(self, name: BaliseName, fault: ErrorCode, words: Xyz) -> bool:
        return words in [coding.on(fault) for coding in self._codings.get(name, ())]

    def among(self, fault: ErrorCode, sent: Sent) -> set[BaliseName]:
        return {name for name, words in sent.items() if self.allows(name, fault, words)}


def _allowed(group: AtcGroup, coder: Coder | None, name: BaliseName) -> Iterator[ErrorCoding]:
    """AX = 1 may replace AX = 4."""
    codings = []
    if coder and coder.type == "OCS950":
        if words := prescribed_ocs950_default(group, name):
            codings.append(ErrorCoding(words.x, words.y, words.z))
    else:
        if coding := prescribed_error(group, name):
            codings.append(coding)
        found = duty(group, name)
        if found is ErrorTableRow.OTHER or (name == "A" and _repeats(group, found)):
            codings += [ErrorCoding(w.x, BALISE_ERROR, "K") for w in group.ordinary(name)]
    for coding in dict.fromkeys(codings):
        yield coding
        if coding.x == 4:
            yield ErrorCoding(1, coding.y, coding.z)


def is_balise_error(words: Xyz, fault: ErrorCode) -> bool:
    return (words.y, words.z) == (BALISE_ERROR, fault)


def may_repeat(group: AtcGroup) -> bool:
    """Note 2 lets a repeating group give a balise error. No key tells a repeating OTV."""
    return _repeats(group, duty(group, "A"))


def _repeats(group: AtcGroup, found: ErrorTableRow) -> bool:
    return found is ErrorTableRow.LEVEL_CROSSING or (
        found is ErrorTableRow.DISTANT and group.kind == "RFsi"
    )
