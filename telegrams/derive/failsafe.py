"""The fail-safe proof: what a loss of inputs (K161096) or a fault (K161158) makes of each row."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.atc.coders import Selector, active_inputs, inputs_text, is_pattern, losses
from telegrams.atc.reading import Sent
from telegrams.atc.restrictive import Verdict, compare
from telegrams.atc.tables import BALISE_ERROR
from telegrams.atc.words import BaliseName, ErrorCoding, Fault, Xyz
from telegrams.derive.atc import fault_telegrams
from telegrams.derive.error_telegrams import (
    Duty,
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
    fault: Fault
    alone: BaliseName | None
    """The only balise that has lost contact with the coder; None where all are struck."""
    before: Sent
    after: Sent
    verdict: Verdict


def prove(group: AtcGroup) -> list[Loss]:
    """Every loss of one or more inputs from every row: 2^n - 1 cases for n active inputs."""
    rows = group.rows
    patterns = {
        n: row.inputs for n, row in enumerate(rows) if row.inputs and is_pattern(row.inputs)
    }
    if not patterns:
        return []
    selector = Selector(row.inputs for row in rows)
    states = [group.sent(row) for row in rows]
    error = fault_telegrams(group, None, Fault.ILLEGAL_INPUTS)
    prescribed = Prescribed(group, None).among(Fault.ILLEGAL_INPUTS, error)
    failed = group.sent() | error
    cases = []
    for index, pattern in patterns.items():
        before = states[index]
        verdicts: dict[int | None, Verdict] = {}
        for lost, inputs in losses(pattern):
            reached: list[int | None] = [*selector.rows(inputs)] or [None]
            for to in reached:
                after = failed if to is None else states[to]
                if to not in verdicts:
                    verdicts[to] = compare(before, after, prescribed if to is None else ())
                cases.append(Loss(index, lost, inputs, to, before, after, verdicts[to], rows))
    return cases


def failures(group: AtcGroup, coder: Coder | None) -> Iterator[Failure]:
    """Each row against each fault, and against the default of each balise by itself.

    A broken cable silences the coder for one balise only, while the others still send the row.
    """
    states = [group.sent(row) for row in group.rows]
    table, fixed = Prescribed(group, coder), group.sent()
    for fault in Fault if coder is None or coder.has_inputs else (Fault.DEFAULT,):
        words = fault_telegrams(group, coder, fault)
        prescribed = table.among(fault, words)
        struck: dict[BaliseName | None, Sent] = {None: words}
        if fault is Fault.DEFAULT and len(words) > 1:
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

    def allows(self, name: BaliseName, fault: Fault, words: Xyz) -> bool:
        return words in [coding.on(fault) for coding in self._codings.get(name, ())]

    def among(self, fault: Fault, sent: Sent) -> set[BaliseName]:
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
        if found is Duty.OTHER or (name == "A" and _repeats(group, found)):
            codings += [ErrorCoding(w.x, BALISE_ERROR, "K") for w in group.ordinary(name)]
    for coding in dict.fromkeys(codings):
        yield coding
        if coding.x == 4:
            yield ErrorCoding(1, coding.y, coding.z)


def is_balise_error(words: Xyz, fault: Fault) -> bool:
    return (words.y, words.z) == (BALISE_ERROR, fault)


def may_repeat(group: AtcGroup) -> bool:
    """Note 2 lets a repeating group give a balise error. No key tells a repeating OTV."""
    return _repeats(group, duty(group, "A"))


def _repeats(group: AtcGroup, found: Duty) -> bool:
    return found is Duty.LEVEL_CROSSING or (found is Duty.DISTANT and group.kind == "RFsi")
