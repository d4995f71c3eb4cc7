"""The fail-safe proof: what a loss of inputs (K161096) or a fault (K161158) makes of each row."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from telegrams.atc.coders import Selector, active_inputs, inputs_text, is_pattern, losses
from telegrams.atc.reading import Kind, Sent, kind_of
from telegrams.atc.restrictive import Verdict, compare
from telegrams.atc.tables import BALISE_ERROR
from telegrams.atc.words import BaliseName, Fault, Xyz
from telegrams.derive.atc import fault_telegrams
from telegrams.derive.error_telegrams import (
    Duty,
    duty,
    prescribed_error,
    prescribed_ocs950_default,
)
from telegrams.messages import Message, msg
from telegrams.plan.atc import AtcGroup, Coder


@dataclass(frozen=True, slots=True)
class Loss:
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
    text: Message
    """Such as "Kör 40 (inputs 4 and 5) loses input 5 and becomes Kör 80"."""


@dataclass(frozen=True, slots=True)
class Failure:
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
    selector = Selector(row.inputs for row in group.rows)
    states = [group.sent(row) for row in group.rows]
    error = fault_telegrams(group, None, Fault.ILLEGAL_INPUTS)
    prescribed = _prescribed(group, None, Fault.ILLEGAL_INPUTS, error)
    failed = group.sent() | error

    @cache
    def judge(row: int, becomes: int | None) -> Verdict:
        if becomes is None:
            return compare(states[row], failed, prescribed)
        return compare(states[row], states[becomes])

    cases = []
    for index, row in enumerate(group.rows):
        if row.inputs is None or not is_pattern(row.inputs):
            continue
        active = active_inputs(row.inputs)
        for lost, inputs in losses(row.inputs):
            reached: list[int | None] = [*selector.rows(inputs)] or [None]
            for to in reached:
                text = msg(
                    "{aspect} ({inputs}) loses {lost} and becomes {result}",
                    aspect=row.aspect,
                    inputs=inputs_text(active),
                    lost=inputs_text(lost),
                    result=msg("error telegram 1") if to is None else group.rows[to].aspect,
                )
                after = failed if to is None else states[to]
                cases.append(
                    Loss(index, lost, inputs, to, states[index], after, judge(index, to), text)
                )
    return cases


def failures(group: AtcGroup, coder: Coder | None) -> Iterator[Failure]:
    """Each row against each fault, and against the default of each balise by itself.

    A broken cable silences the coder for one balise only, while the others still send the row.
    """
    states = [group.sent(row) for row in group.rows]
    for fault in Fault if coder is None or coder.has_inputs else (Fault.DEFAULT,):
        words = fault_telegrams(group, coder, fault)
        prescribed = _prescribed(group, coder, fault, words)
        struck: dict[BaliseName | None, Sent] = {None: words}
        if fault is Fault.DEFAULT and len(words) > 1:
            struck |= {name: {name: each} for name, each in words.items()}
        for alone, replaced in struck.items():
            for index, before in enumerate(states):
                after = {**(before if alone else group.sent()), **replaced}
                verdict = compare(before, after, prescribed & replaced.keys())
                yield Failure(index, fault, alone, before, after, verdict)


def _prescribed(group: AtcGroup, coder: Coder | None, fault: Fault, words: Sent) -> set[BaliseName]:
    return {name for name, each in words.items() if is_prescribed(group, coder, name, fault, each)}


def is_prescribed(
    group: AtcGroup, coder: Coder | None, name: BaliseName, fault: Fault, words: Xyz
) -> bool:
    """Whether the words stand in the table of K161158 or K161160. AX = 1 may replace AX = 4."""
    if coder and coder.type == "OCS950":
        wanted = prescribed_ocs950_default(group, name)
    else:
        coding = prescribed_error(group, name)
        wanted = coding.on(fault) if coding else None
        if is_balise_error(words, fault) and (
            duty(group, name) is Duty.OTHER or (name == "A" and may_repeat(group))
        ):
            return True
    if wanted and kind_of(wanted) is Kind.SIGNAL and words.x == 1:
        wanted = Xyz(1, wanted.y, wanted.z)
    return words == wanted


def is_balise_error(words: Xyz, fault: Fault) -> bool:
    return (words.y, words.z) == (BALISE_ERROR, fault)


def may_repeat(group: AtcGroup) -> bool:
    """Note 2 lets a repeating group give a balise error. No key tells a repeating OTV."""
    found = duty(group, "A")
    return found is Duty.LEVEL_CROSSING or (found is Duty.DISTANT and group.kind == "RFsi")
