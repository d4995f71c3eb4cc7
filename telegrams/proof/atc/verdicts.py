"""Gives a claim its answer where the speeds that it rests on may be unverified."""

from collections.abc import Callable
from decimal import Decimal
from math import ceil

from telegrams.findings import Remark, Severity
from telegrams.messages import joined
from telegrams.plan.values import Item
from telegrams.proof.answers import Judge, Property
from telegrams.proof.atc.claims import NO_SPEEDS, UNVERIFIED
from telegrams.proof.atc.onboard import LEAST, LIKELY, MOST, UNKNOWN, AtcTrainState


def decide(
    judge: Judge,
    claim: Property,
    item: Item,
    state: AtcTrainState,
    fails: Callable[[int], bool],
    story: Callable[[], Remark],
) -> bool:
    """`fails` is asked with the bound of the train's speed. Returns whether it likely does."""
    if not fails(MOST):
        judge.proven(claim, item)
        return False
    no_speeds = any(e.source is None and e.speeds == UNKNOWN for e in state.without("unknown"))
    if not fails(LIKELY):
        judge.not_judged(claim, item, NO_SPEEDS if no_speeds else UNVERIFIED)
        return False
    if fails(LEAST):
        judge.refuted(claim, story())
    elif no_speeds:
        judge.not_judged(claim, item, NO_SPEEDS, Severity.WARNING)
    else:
        remark = story()
        doubt = joined([remark.message, UNVERIFIED], " ")
        judge.not_judged(claim, remark.item, doubt, Severity.WARNING)
    return True


def figure(speed: float) -> Decimal:
    """For a message. It is rounded up, so that an excess always shows."""
    return Decimal(ceil(speed - 0.001))


def whole_metres(millimetres: float) -> Decimal:
    return Decimal(f"{millimetres / 1000:.0f}")
