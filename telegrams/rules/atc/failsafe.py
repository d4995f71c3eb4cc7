"""Losing inputs never gives a less restrictive telegram."""

from collections.abc import Iterator

from telegrams.atc.restrictive import Restrictiveness
from telegrams.derive.design import Design
from telegrams.derive.failsafe import Failure, Loss, smallest_unproven_losses
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup
from telegrams.rules.registry import rule

SEVERITY = {Restrictiveness.UNSAFE: Severity.ERROR, Restrictiveness.DOUBTFUL: Severity.WARNING}


def complete(group: AtcGroup, case: Loss | Failure) -> bool:
    """A missing telegram is an error of its own, under BV/make-up or K161146."""
    names = {"A", *(balise.name for balise in group.balises)}
    return case.before.keys() == case.after.keys() == names


@rule("K161096", msg("Losing inputs never gives a less restrictive telegram"), abroad="K161096")
def losing_inputs(design: Design) -> Iterator[Remark]:
    """One finding for each row and result, with the smallest loss that leads there."""
    for group in design.plan.atc_groups:
        for loss in smallest_unproven_losses(group) if group.rows else ():
            if complete(group, loss):
                message = msg("{case}. {reason}", case=loss.text, reason=loss.verdict.reason)
                severity = SEVERITY[loss.verdict.outcome]
                yield Remark(severity, group, f"rows.{loss.row}.inputs", message)
