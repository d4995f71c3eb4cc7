"""The way in: a plan and a system give a proposal."""

from collections.abc import Callable

from telegrams.messages import Refusal, msg
from telegrams.plan.model import Plan
from telegrams.plan.proposed import System
from telegrams.proposal.changes import Proposal
from telegrams.proposal.reconciling import reconcile
from telegrams.proposal.wishes import Wishes

PROPOSERS: dict[System, Callable[[Plan], Wishes]] = {}


def propose(plan: Plan, system: System) -> Proposal:
    """The changes that give the plan what its layout calls for. `accept` makes them."""
    if system not in PROPOSERS:
        raise Refusal(msg("There is no proposal for {system}.", system=system))
    wished = PROPOSERS[system](plan)
    return Proposal(system, tuple(reconcile(plan, system, wished.wishes)), wished.notes)
