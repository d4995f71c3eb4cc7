"""A stored plan may be older than a limit, or have grown past one."""

from collections.abc import Iterator

from telegrams.derive.design import Design, per_design
from telegrams.findings import Remark, Severity, error, warning
from telegrams.messages import msg
from telegrams.plan.limits import MOST_TIMES_PAST, excesses_of
from telegrams.rules.registry import rule

LIMITS = "BV/limits"


@rule(LIMITS, msg("The plan is within the limits of what can be checked"))
def within_limits(design: Design) -> Iterator[Remark]:
    return iter(_remarks(design))


def is_too_large(design: Design) -> bool:
    """Whether the other rules must be left out. This one then gives an error."""
    return any(each.severity is Severity.ERROR for each in _remarks(design))


@per_design
def _remarks(design: Design) -> list[Remark]:
    found = []
    for item, excess in excesses_of(design.plan):
        field, cause = "" if item is design.plan else str(excess.path[0]), excess.cause
        if excess.length > MOST_TIMES_PAST * excess.limit:
            text = msg("{excess} No other rule is checked until it is shorter.", excess=cause)
            found.append(error(item, field, text))
        else:
            text = msg("{excess} It cannot be saved or imported until it is shorter.", excess=cause)
            found.append(warning(item, field, text))
    return found
