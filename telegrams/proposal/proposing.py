"""The way in: a plan and a system give a proposal."""

from collections.abc import Callable

from telegrams.derive.design import NOWHERE, Elsewhere
from telegrams.messages import Refusal, msg
from telegrams.plan.model import Plan
from telegrams.plan.proposed import System
from telegrams.proposal.changes import Proposal
from telegrams.proposal.etcs.choices import NO_CHOICES, EtcsChoices
from telegrams.proposal.etcs.proposer import propose_etcs
from telegrams.proposal.reconciling import reconcile
from telegrams.proposal.wishes import Wishes

PROPOSERS: dict[System, Callable[[Plan], Wishes]] = {}


def propose(
    plan: Plan, system: System, choices: EtcsChoices = NO_CHOICES, elsewhere: Elsewhere = NOWHERE
) -> Proposal:
    """The changes that give the plan what its layout calls for. `accept` makes them."""
    if system == "etcs":
        return propose_etcs(plan, choices, elsewhere)
    if choices != NO_CHOICES:
        raise Refusal(msg("Borders and replacing ATC are choices of the ERTMS proposal."))
    if system not in PROPOSERS:
        raise Refusal(msg("There is no proposal for {system}.", system=system))
    wished = PROPOSERS[system](plan)
    return Proposal(system, tuple(reconcile(plan, system, wished.wishes)), wished.notes)
