"""What a designer asks for, and the proposals that answer it, one after the other."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import cycle, islice
from typing import Literal, NamedTuple, TypeAlias, get_args

from pydantic import Field

from telegrams.derive.design import NOWHERE, Elsewhere
from telegrams.findings import Finding, warning
from telegrams.hashing import hash_of
from telegrams.messages import Refusal, msg
from telegrams.plan.model import Plan
from telegrams.plan.proposed import System
from telegrams.plan.values import Flag, ShortName
from telegrams.proposal.accepting import accept
from telegrams.proposal.changes import Proposal, ProposedChange
from telegrams.proposal.etcs.choices import NO_CHOICES, EtcsChoices
from telegrams.proposal.proposing import propose
from telegrams.proposal.wishes import SECTIONS

Subject: TypeAlias = Literal["atc", "etcs", "consequences"]

_MOST_ROUNDS = 3


class ProposalRequest(EtcsChoices):
    """`consequences` brings what has been proposed up to date, in both systems."""

    subject: Subject

    @property
    def choices(self) -> EtcsChoices:
        return EtcsChoices(borders=self.borders, replace_atc=self.replace_atc)


class Acceptance(ProposalRequest):
    digest: ShortName = Field(description="That of the preview.")
    only: tuple[ShortName, ...] | None = Field(
        None, description="Make just these changes, and what they need."
    )
    take: tuple[ShortName, ...] = Field((), description="Offered changes to make as well.")
    generate: Flag = Field(False, description="Then generate the code files.")


class ProposalOutcome(NamedTuple):
    """`plan` has the changes that were made."""

    changes: list[ProposedChange]
    notes: list[Finding]
    plan: Plan

    @property
    def digest(self) -> str:
        return hash_of([change.id for change in self.changes])[:16]


def proposed_systems(plan: Plan) -> list[System]:
    """Those whose proposal has made an object of the plan."""
    marks = (item.proposed for section in SECTIONS for item in getattr(plan, section))
    found = {mark.system for mark in marks if mark and mark.made}
    return [system for system in get_args(System) if system in found]


def outcome(
    plan: Plan,
    request: ProposalRequest,
    elsewhere: Elsewhere = NOWHERE,
    only: Collection[str] | None = None,
    take: Collection[str] = (),
) -> ProposalOutcome:
    """With the changes in `only` made, or else all that touch nothing typed, and those in `take`.

    One system's groups must keep clear of the other's, so they take turns until both are content.
    """
    if request.subject != "etcs" and request.choices != NO_CHOICES:
        raise Refusal(msg("Borders and replacing ATC are choices of the ERTMS proposal."))
    followed, chosen = proposed_systems(plan), {*(only or ()), *take}
    systems = list(_systems(plan, request.subject, followed))
    changes: dict[str, ProposedChange] = {}
    notes: list[Finding] = []
    content = 0
    for turn, system in enumerate(islice(cycle(systems), _MOST_ROUNDS * len(systems))):
        if content == len(systems):
            break
        if system == request.subject or system in followed:
            proposal = propose(plan, system, NO_CHOICES if turn else request.choices, elsewhere)
        else:
            proposal = _of_typed(plan, system)
        ids = [
            change.id
            for change in proposal.changes
            if change.id in chosen or (only is None and not change.offered)
        ]
        plan = accept(plan, proposal, ids) if ids else plan
        content = 1 if ids else content + 1
        first = turn < len(systems)
        changes |= {each.id: each for each in proposal.changes if first or not each.offered}
        notes += proposal.notes if first else ()
    if unknown := chosen - changes.keys():
        raise Refusal(
            msg("The proposal has no change {ids}. Propose again.", ids=tuple(sorted(unknown)[:10]))
        )
    return ProposalOutcome(list(changes.values()), notes, plan)


def _systems(plan: Plan, subject: Subject, followed: list[System]) -> Iterator[System]:
    if subject != "consequences":
        yield subject
        yield from (each for each in followed if each != subject)
        return
    if plan.atc_groups or "atc" in followed:
        yield "atc"
    if plan.etcs_groups:
        yield "etcs"


def _of_typed(plan: Plan, system: System) -> Proposal:
    """In a design that was typed, what is missing is no consequence. Only differences count."""
    try:
        proposal = propose(plan, system)
    except Refusal as refusal:
        message = msg(
            "The typed groups cannot be compared with a proposal. {cause}", cause=refusal.message
        )
        return Proposal(system, (), (warning(plan, "", message).under("BV/proposal"),))
    offers = (each.id for each in proposal.offered if each.action == "change")
    kept = tuple(replace(each, offered=True) for each in proposal.with_needs(offers))
    return Proposal(proposal.system, kept)
