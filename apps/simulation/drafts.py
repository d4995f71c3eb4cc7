"""Simulating the draft."""

from collections.abc import Sequence

from django.utils.translation import get_language

from apps.accounts.models import Role, User
from apps.facilities import audit
from apps.facilities.access import require
from apps.facilities.drafts import elsewhere, labels_of, load_plan
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.models import Facility
from apps.jobs.kinds import Store
from apps.jobs.models import Job
from apps.jobs.queue import start_job
from apps.jobs.tasks import store_findings
from apps.simulation.models import Simulation
from apps.simulation.prefaces import preface_of
from apps.simulation.storing import UnstoredSimulation
from telegrams.build import Progress
from telegrams.messages import Refusal, msg, speaking
from telegrams.simulation.case import Case
from telegrams.simulation.documents import Particulars, documents
from telegrams.simulation.routes import standard_routes
from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import simulate

KIND = "simulate"

KEPT = 20
"""Of the standard scope, and as many of chosen cases."""


def has_routes(facility: Facility) -> bool:
    return bool(labels_of(facility, "routes") or standard_routes(kept_draft(facility).layout))


def start(user: User, facility: Facility, cases: Sequence[Case] = ()) -> Job:
    """Without cases, the standard scope. The documents get the caller's language."""
    require(user, facility, Role.DESIGNER)
    if not any(case.legs for case in cases) and not has_routes(facility):
        raise Refusal(msg("The plan has no routes, so there is nothing to simulate."))
    given = [case.data() for case in cases]
    # With the user among the parameters, nobody is handed a waiting job in another's name.
    return start_job(user, facility, KIND, cases=given, language=get_language(), by=user.pk)


def work(job: Job, progress: Progress) -> Store:
    facility, plan = job.facility, load_plan(job.facility)
    chosen = [Case.model_validate(each) for each in job.parameters["cases"]]
    result = simulate(
        plan,
        chosen or standard_cases(plan),
        elsewhere=elsewhere(facility),
        progress=lambda share: progress(0.9 * share),
    )
    texts = preface_of(job.user, facility, facility.version)
    with speaking(job.parameters["language"]):
        given = Particulars(
            audit.person(job.user),
            assignment=str(msg("Unreviewed draft, version {number}", number=facility.version)),
            equipment=texts.get("equipment", ""),
            limits=texts.get("limits", ""),
            statement=texts.get("statement", ""),
        )
        outcome = UnstoredSimulation(result, documents(plan, result, given), texts)

    def store() -> None:
        store_findings(job, outcome.findings)
        outcome.store(job, facility.version, standard=not chosen)
        alike = facility.simulations.filter(revision=None, standard=not chosen).order_by("-pk")
        Simulation.objects.filter(pk__in=list(alike.values_list("pk", flat=True)[KEPT:])).delete()

    return store
