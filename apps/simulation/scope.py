"""The scope of a revision's simulation: the reviewer adds to it and settles it (K161191)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from apps.accounts.models import Role, User
from apps.facilities import audit
from apps.facilities.models import AuditEntry
from apps.review import texts, ticking, trail
from apps.review.eligibility import require_turn
from apps.review.frozen import plan_of
from apps.review.models import Revision
from apps.review.points import QUESTIONS
from apps.simulation.models import Run, ScopeStep, Simulation, key_of
from telegrams.derive.design import derive
from telegrams.hashing import hash_of
from telegrams.messages import Message, Refusal, msg
from telegrams.simulation.case import Case
from telegrams.simulation.choices import Choices
from telegrams.simulation.routes import route_of
from telegrams.simulation.scope import standard_cases

Action = AuditEntry.Action

QUESTION = "simulation"
TICK = (QUESTIONS, QUESTION)
"""Ticking it settles the scope."""


@dataclass(frozen=True)
class Added:
    """An added case, and what the latest simulation made of it."""

    step: ScopeStep
    run: Run | None
    refusal: Message | None

    @property
    def key(self) -> str:
        return key_of(self.step.case)

    @property
    def pending(self) -> bool:
        return self.run is None and self.refusal is None

    @property
    def failed(self) -> bool:
        return bool(self.refusal or (self.run and self.run.errors))


class Scope:
    """Each simulation of a revision runs the whole scope as it stands, so the latest counts."""

    def __init__(self, revision: Revision) -> None:
        self.revision = revision
        self.steps = list(revision.scope_steps.order_by("pk"))
        self.standing: dict[str, ScopeStep] = {}
        for step in self.steps:
            if step.action == Action.CASE_ADDED:
                self.standing[key_of(step.case)] = step
            elif step.action == Action.CASE_WITHDRAWN:
                self.standing.pop(key_of(step.case), None)

    @property
    def cases(self) -> list[Case]:
        """Those that are added and not withdrawn."""
        return [step.case for step in self.standing.values()]

    @cached_property
    def latest(self) -> Simulation | None:
        return self.revision.simulations.order_by("pk").last()

    @cached_property
    def added(self) -> list[Added]:
        if not self.standing or self.latest is None:
            return [Added(step, None, None) for step in self.standing.values()]
        runs = {run.key: run for run in self.latest.runs.filter(key__in=self.standing)}
        refused = {key_of(each.case): each.reason for each in self.latest.result.refused}
        return [Added(step, runs.get(key), refused.get(key)) for key, step in self.standing.items()]

    @property
    def pending(self) -> int:
        return sum(each.pending for each in self.added)

    @property
    def withdrawn(self) -> list[ScopeStep]:
        return [step for step in self.steps if step.action == Action.CASE_WITHDRAWN]

    @property
    def settled(self) -> ScopeStep | None:
        return self.steps[-1] if self.steps and self.steps[-1].settles else None

    def obstacles(self) -> Iterator[Message]:
        """To signing the review, apart from the ticks."""
        if self.pending:
            yield msg("Added cases that a designer has yet to run: {count}.", count=self.pending)
        if failed := sum(each.failed for each in self.added):
            yield msg(
                "Added cases that gave an error or could not be run: {count}. Return the revision, "
                "or withdraw a case that is itself at fault.",
                count=failed,
            )
        if self.latest and self._standard_fails(self.latest):
            yield msg("The standard scope has a run with an error. Return the revision.")

    def _standard_fails(self, latest: Simulation) -> bool:
        ever_added = {key_of(step.case) for step in self.steps if not step.settles}
        failed = {*latest.runs.filter(errors__gt=0).values_list("key", flat=True)}
        failed |= {key_of(each.case) for each in latest.result.refused}
        return bool(failed - ever_added)


def add_case(user: User, revision: Revision, case: Case) -> None:
    """The scope must then be settled again."""
    with trail.acting_on(user, revision, Role.REVIEWER):
        require_turn(user, revision, Role.REVIEWER)
        if key_of(case) in Scope(revision).standing:
            return
        design = derive(plan_of(revision))
        route = route_of(design.layout, case)
        if route is None:
            raise Refusal(msg("The plan has no route called “{name}”.", name=case.route))
        Choices(design, route).require_runnable(case)
        if case in standard_cases(design.plan):
            raise Refusal(msg("This case is part of the standard scope, and has been run."))
        record(user, revision, Action.CASE_ADDED, case=case.data())
        ticking.set_ticks(user, revision, {TICK: False})


def withdraw_case(user: User, revision: Revision, key: str, reason: str) -> None:
    """What has been enclosed of its runs stays. The scope must then be settled again."""
    with trail.acting_on(user, revision, Role.REVIEWER):
        require_turn(user, revision, Role.REVIEWER)
        reason, scope = texts.paragraph(reason, msg("Reason")), Scope(revision)
        if step := scope.standing.get(key):
            record(user, revision, Action.CASE_WITHDRAWN, case=step.facts["case"], reason=reason)
            ticking.set_ticks(user, revision, {TICK: False})
        elif key not in {key_of(each.case) for each in scope.withdrawn}:
            raise Refusal(msg("The revision has no such added case."))


def settle(user: User, revision: Revision) -> None:
    """Part of the transaction that ticks the question."""
    scope = Scope(revision)
    if scope.settled and scope.settled.facts["user"] == user.pk:
        return
    added = [case.data() for case in scope.cases]
    record(user, revision, Action.SCOPE_SETTLED, simulated=bool(scope.latest), added=added)


def record(user: User, revision: Revision, action: AuditEntry.Action, /, **facts: Any) -> None:
    facts = {"user": user.pk, "person": audit.person(user)} | facts
    ScopeStep.objects.create(revision=revision, action=action, facts=facts)
    trail.write(user, revision, (action, facts))


def simulated(simulation: Simulation) -> trail.Step:
    """Its hash covers all that the reviewer is shown, and all that signing is decided by."""
    head = Simulation.objects.filter(pk=simulation.pk).values_list(
        *("user", "person", "standard", "run_count", "refused_count", "summary", "particulars"),
        *("errors", "warnings", "unjudged"),
    )
    runs = simulation.runs.order_by("number").values_list(
        "number", "key", "route", "errors", "warnings", "unjudged", "digest"
    )
    documents = sorted(simulation.documents.values_list("name", "digest"))
    facts = {"runs": simulation.run_count, "errors": simulation.errors}
    return Action.SIMULATED, facts | {"hash": hash_of([list(head), list(runs), documents])}


def steps_of(revision: Revision) -> Iterator[trail.Step]:
    yield from map(simulated, revision.simulations.defer("summary"))
    for step in revision.scope_steps.all():
        yield step.action, step.facts  # type: ignore[misc]
