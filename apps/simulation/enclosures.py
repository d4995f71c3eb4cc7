"""The simulation's part in a review. Whoever ran it is barred as the author of its enclosures."""

from collections.abc import Collection, Iterable, Mapping

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString

from apps.accounts.models import Role, User
from apps.review import trail
from apps.review.enclosures import Chore, Contribution, Contributor, contributor
from apps.review.models import Revision
from apps.simulation import revisions
from apps.simulation.models import Run, ScopeStep
from apps.simulation.scope import TICK, Action, Scope, settle, steps_of
from apps.simulation.storing import warnings_of
from telegrams.build import Progress
from telegrams.findings import Finding
from telegrams.messages import Message, joined, msg
from telegrams.plan.model import Plan


@contributor
class Simulating(Contributor):
    def contribute(
        self, revision: Revision, plan: Plan, files: Mapping[str, bytes], progress: Progress
    ) -> Contribution:
        return revisions.at_submission(revision, plan, files, progress)

    def panel(self, request: HttpRequest, revision: Revision) -> SafeString:
        context = {"revision": revision, "scope": Scope(revision), "nothing": revisions.NOTHING}
        return render_to_string("simulation/panel.html", context, request)

    def warnings(self, revision: Revision) -> Iterable[Finding]:
        """Those of the run at submission are frozen, if the revision has an agenda."""
        simulations = list(revision.simulations.order_by("pk").values_list("pk", flat=True))
        if len(simulations) <= (revision.agenda is not None):
            return ()
        runs = Run.objects.filter(simulation=simulations[-1], warnings__gt=0).order_by("number")
        return warnings_of(run.result for run in runs)

    def ticked(self, user: User, revision: Revision, points: Collection[tuple[str, str]]) -> None:
        if TICK in points:
            settle(user, revision)

    def missing(self, revision: Revision) -> Message | None:
        scope = Scope(revision)
        reasons = list(scope.obstacles())
        if not scope.settled:
            reasons.append(msg("The scope of the simulation is not settled."))
        return joined(reasons, " ") if reasons else None

    def steps(self, revision: Revision) -> Iterable[trail.Step]:
        return steps_of(revision)

    def chores(self, user: User) -> dict[int, Chore]:
        extended = Revision.objects.filter(
            state=Revision.State.SUBMITTED,
            facility__in=user.memberships.filter(role=Role.DESIGNER).values("facility"),
            pk__in=ScopeStep.objects.filter(action=Action.CASE_ADDED).values("revision"),
        )
        return {
            each.pk: Chore(
                msg("Run the added cases"),
                reverse("revision_simulation", args=[each.facility_id, each.number]),
            )
            for each in extended.defer("questions")
            if Scope(each).pending
        }
