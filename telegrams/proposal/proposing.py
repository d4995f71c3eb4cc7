"""The way in: a plan and a system give a proposal."""

from telegrams.derive.design import NOWHERE, Elsewhere
from telegrams.messages import Refusal, msg
from telegrams.plan.model import Plan
from telegrams.plan.proposed import System
from telegrams.proposal.atc.proposer import atc_wishes
from telegrams.proposal.changes import Proposal
from telegrams.proposal.etcs.choices import NO_CHOICES, EtcsChoices
from telegrams.proposal.etcs.proposer import propose_etcs
from telegrams.proposal.reconciling import reconcile


def propose(
    plan: Plan, system: System, choices: EtcsChoices = NO_CHOICES, elsewhere: Elsewhere = NOWHERE
) -> Proposal:
    """The changes that give the plan what its layout calls for. `accept` makes them."""
    if system == "etcs":
        return propose_etcs(plan, choices, elsewhere)
    if choices != NO_CHOICES:
        raise Refusal(msg("Borders and replacing ATC are choices of the ERTMS proposal."))
    wished = atc_wishes(plan)
    return Proposal(system, tuple(reconcile(plan, system, wished.wishes)), wished.notes)
