"""Groups that an assistant has laid out, and what saving them would lead to."""

import hashlib
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from telegrams.derive.design import Elsewhere, derive
from telegrams.findings import Finding
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import metres
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.rules.engine import check


def digest(groups: Sequence[EtcsGroup]) -> str:
    """A preview carries it, so that only what was shown is saved."""
    return hashlib.sha256("".join(each.model_dump_json() for each in groups).encode()).hexdigest()


def with_gaps(plan: Plan, groups: Sequence[EtcsGroup]) -> list[tuple[EtcsGroup, Decimal | None]]:
    """Each group with the true metres from the one before it."""
    layout = Layout(plan)
    places = [layout.position(group) or 0 for group in groups]
    gaps = [metres(abs(b - a)) for a, b in pairwise(places)]
    return list(zip(groups, [None, *gaps], strict=True))


def new_findings(plan: Plan, groups: Sequence[EtcsGroup], others: Elsewhere) -> list[Finding]:
    """On any object, since a new group can change what its neighbours send."""
    known = set(check(derive(plan, others)))
    grown = plan.model_copy(update={"etcs_groups": (*plan.etcs_groups, *groups)})
    return [each for each in check(derive(grown, others)) if each not in known]
