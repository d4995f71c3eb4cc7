"""Stores a proposal as the designer's own edit."""

from apps.accounts.models import User
from apps.facilities import editing, lifecycle
from apps.facilities.checking import taken_elsewhere
from apps.facilities.drafts import load_plan
from apps.facilities.models import Facility
from telegrams.messages import Refusal, msg
from telegrams.plan.model import Plan
from telegrams.proposal.requests import Acceptance, outcome


def accepted_plan(facility: Facility, version: int, asked: Acceptance) -> Plan | None:
    """None if nothing changes. Refused unless the proposal is still the one that was shown."""
    before = load_plan(facility)
    if version != facility.version:
        raise editing.Stale(facility.settings(), facility.version)
    others = taken_elsewhere(facility)
    result = outcome(before, asked, others)
    if result.digest != asked.digest:
        raise Refusal(msg("The proposal is no longer the one that was shown. Nothing was saved."))
    if asked.only is not None or asked.take:
        result = outcome(before, asked, others, asked.only, asked.take)
    return None if result.plan == before else result.plan


def store(user: User, facility: Facility, version: int, plan: Plan | None) -> None:
    if plan is not None:
        lifecycle.replace_plan(user, facility, version, plan)
