"""ERTMS proposals of plan data, and what the check says of them."""

from telegrams.derive.design import derive
from telegrams.proposal.accepting import accept
from telegrams.proposal.etcs.choices import EtcsChoices
from telegrams.proposal.proposing import propose
from telegrams.rules.engine import check
from tests.plans import plan_of


def proposal_of(plan, *borders, **choices):
    """A border is a track, a km and the inbound direction."""
    given = [dict(zip(("track", "km", "inbound"), each, strict=True)) for each in borders]
    return propose(plan, "etcs", EtcsChoices(borders=given, **choices))


def equipped(plan, *borders, **choices):
    """Proposing again changes nothing."""
    plan = plan_of(plan) if isinstance(plan, dict) else plan
    after = accept(plan, proposal_of(plan, *borders, **choices))
    assert [each.data() for each in proposal_of(after).ordinary] == []
    return after


def said(plan, severity="error"):
    found = check(derive(plan))
    return [(f.rule, f.object, str(f.message)) for f in found if f.severity == severity]


def with_role(plan, name):
    """The track and km of each."""
    groups = (g for g in plan.etcs_groups if any(role.role == name for role in g.roles))
    return sorted((group.track, str(group.km)) for group in groups)
