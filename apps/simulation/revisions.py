"""Simulating a revision from its own plan and files: at submission, and when cases are added."""

from collections.abc import Mapping

from django.utils import timezone

from apps.accounts.models import Role, User
from apps.facilities import audit
from apps.facilities.drafts import elsewhere
from apps.jobs.kinds import Store
from apps.jobs.models import Job
from apps.jobs.queue import start_job
from apps.jobs.tasks import store_findings
from apps.review import contents, papers, trail
from apps.review.enclosures import Contribution, enclose
from apps.review.frozen import file_hashes, plan_of
from apps.review.integrity import require_intact
from apps.review.models import Revision
from apps.simulation import scope as scoping
from apps.simulation.drafts import KIND
from apps.simulation.models import ScopeStep, key_of
from apps.simulation.prefaces import optional, preface_of
from apps.simulation.scope import QUESTION, Action, Scope
from apps.simulation.storing import UnstoredSimulation, findings_of, warnings_of, zipped
from telegrams.build import Progress
from telegrams.findings import Severity
from telegrams.messages import Refusal, joined, msg, speaking, verbatim
from telegrams.plan.model import Plan
from telegrams.printouts.document import Signature
from telegrams.release.checklists import Point
from telegrams.simulation.case import Case
from telegrams.simulation.documents import PROTOCOL, REPORT, UNSIGNED, Particulars, documents
from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import simulate

NOTHING = msg("Nothing was simulated, since the plan has no routes.")

_SETTLE = Point(
    QUESTION,
    msg("Is the scope of the simulation sufficient? Your answer settles it."),
    msg("K161191. The tab Simulation shows the runs, and lets you add cases."),
)
_ACCEPT_NOTHING = Point(
    QUESTION,
    joined([NOTHING, msg("Can this change do without a simulation?")], " "),
    msg("K161189 asks that every route is run. If this one should be, return the revision."),
)
_READ = Point(
    "simulation",
    msg(
        "Are the simulation's documents complete, with people, assignment, versions, limits and "
        "statement?"
    ),
    verbatim("K161199, K161200"),
)


def at_submission(
    revision: Revision, plan: Plan, files: Mapping[str, bytes], progress: Progress
) -> Contribution:
    """A fault in the standard scope stops the submission. One in an added case stops the signing,
    since only a reviewer can tell whether the case or the design is at fault."""
    job, language = revision.job, papers.language(revision)
    standard = standard_cases(plan)
    if not standard:
        text = f"{plan.name}, {revision.note}\n{NOTHING.render(language)}\n"
        return Contribution({"no-simulation.txt": text.encode()}, [_ACCEPT_NOTHING])
    keys = set(map(key_of, standard))
    carried = [step for step in _unfinished(revision) if key_of(step.case) not in keys]
    texts = preface_of(job.user, job.facility, revision.draft_version)
    cases = standard + [step.case for step in carried]
    outcome = _simulate(job, revision, plan, files, cases, texts, progress)
    for each in outcome.result.refused:
        if key_of(each.case) in keys:
            cause = joined([each.case.route, each.reason], ": ")
            raise Refusal(msg("Every route must be simulated (K161189). {cause}", cause=cause))
    runs = (run for run in outcome.result.runs if key_of(run.case) in keys)
    errors = [each for each in findings_of(runs) if each.severity is Severity.ERROR]

    def store() -> None:
        for step in carried:
            origin = {"carried_from": step.revision.number}
            scoping.record(job.user, revision, Action.CASE_ADDED, **step.facts | origin)
        _store(job, revision, outcome)

    rest = dict(outcome.files)
    enclosed = {name: rest.pop(name) for name in (REPORT, PROTOCOL)}
    enclosed["simulation-runs.zip"] = zipped(rest.items())
    return Contribution(enclosed, [_SETTLE], errors, store, warnings_of(outcome.result.runs), _READ)


def run_added(user: User, revision: Revision, statement: str = "") -> Job:
    """Runs the whole scope again, so that one report tells all. It bars the user from reviewing."""
    with trail.acting_on(user, revision, Role.DESIGNER):
        if not _wanted(revision):
            raise Refusal(msg("No added case waits to be run."))
        statement = optional(statement, msg("Statement"))
        return start_job(
            user, revision.facility, KIND, revision=revision.number, statement=statement, by=user.pk
        )


def work(job: Job, progress: Progress) -> Store:
    """Keeps nothing if the revision has moved on, or another job has run the cases meanwhile."""
    revision = job.facility.revisions.get(number=job.parameters["revision"])
    with trail.acting_on(job.user, revision, Role.DESIGNER):
        require_intact(revision)
        scope = Scope(revision)
    plan, hashes = plan_of(revision), file_hashes(revision)
    files = dict(zip(hashes, contents.fetch(hashes.values()), strict=True))
    texts = (scope.latest.particulars if scope.latest else {}) | {
        "statement": job.parameters["statement"]
    }
    cases = standard_cases(plan) + scope.cases
    outcome = _simulate(job, revision, plan, files, cases, texts, progress)

    def store() -> None:
        with trail.acting_on(job.user, revision, Role.DESIGNER):
            if not _wanted(revision) or Scope(revision).latest != scope.latest:
                return
            store_findings(job, outcome.findings)
            Job.objects.filter(pk=job.pk).update(draft_version=None)
            _store(job, revision, outcome)
            name = f"simulation-{revision.simulations.count()}.zip"
            enclose(job.user, revision, name, zipped(outcome.files.items()))

    return store


def _wanted(revision: Revision) -> bool:
    return revision.state == Revision.State.SUBMITTED and Scope(revision).pending > 0


def _unfinished(revision: Revision) -> list[ScopeStep]:
    """The cases of the last attempt at this change, which submitting again must not shake off."""
    attempts = revision.facility.revisions.filter(base=revision.base, simulations__isnull=False)
    last = attempts.order_by("number").last()
    return list(Scope(last).standing.values()) if last else []


def _simulate(
    job: Job,
    revision: Revision,
    plan: Plan,
    files: Mapping[str, bytes],
    cases: list[Case],
    texts: Mapping[str, str],
    progress: Progress,
) -> UnstoredSimulation:
    result = simulate(plan, cases, files, elsewhere(job.facility), lambda s: progress(0.9 * s))
    person, now = audit.person(job.user), f"{timezone.localtime():%Y-%m-%d %H:%M:%S %Z}"
    given = Particulars(
        person,
        Signature(UNSIGNED.role, person, now, result.plan_hash),
        assignment=f"{revision.note}, {revision.company}: {revision.description}",
        equipment=texts.get("equipment", ""),
        limits=texts.get("limits", ""),
        statement=texts.get("statement", ""),
        change_note=revision.note,
    )
    with speaking(papers.language(revision)):
        return UnstoredSimulation(result, documents(plan, result, given), texts)


def _store(job: Job, revision: Revision, outcome: UnstoredSimulation) -> None:
    simulation = outcome.store(job, revision.draft_version, standard=True, revision=revision)
    trail.write(job.user, revision, scoping.simulated(simulation))
