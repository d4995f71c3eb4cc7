"""Runs cases on a plan. The code files are made and read once, for all of them."""

from collections.abc import Callable, Mapping, Sequence

from telegrams.derive.design import NOWHERE, Design, Elsewhere, derive
from telegrams.findings import Severity
from telegrams.hashing import hash_of
from telegrams.messages import Refusal, msg
from telegrams.plan.model import Plan
from telegrams.plan.serials import numbered
from telegrams.reports import proof_summary
from telegrams.rules.engine import check
from telegrams.simulation.case import Case
from telegrams.simulation.course import Course
from telegrams.simulation.driving import drive
from telegrams.simulation.routes import route_called
from telegrams.simulation.run import Refused, Run, Simulation
from telegrams.simulation.scope import gaps
from telegrams.simulation.staging import stage
from telegrams.simulation.trackside import Programme, generate, programmes

_PREPARING = 0.4
"""The share of the progress before the first run."""


def plan_hash(plan: Plan) -> str:
    """A simulation is stale when this differs from its `plan_hash`."""
    return hash_of(numbered(plan).data())


def simulate(
    plan: Plan,
    cases: Sequence[Case],
    files: Mapping[str, bytes] | None = None,
    elsewhere: Elsewhere = NOWHERE,
    progress: Callable[[float], None] = lambda _: None,
) -> Simulation:
    """Without `files`, each group gets those that can be made, even if the plan has errors.

    A case that cannot be run is listed as refused, and the others still run.
    """
    design = derive(plan, elsewhere)
    findings = check(design, lambda share: progress(_PREPARING * share / 2))
    courses = {name: _course(design, name) for name in dict.fromkeys(c.route for c in cases)}
    programmed = _programmed(design, [c for c in courses.values() if isinstance(c, Course)], files)
    runs: list[Run] = []
    refused: list[Refused] = []
    for done, case in enumerate(cases, 1):
        course = courses[case.route]
        try:
            if isinstance(course, Refusal):
                raise course
            staged = stage(case, course, programmed)
        except Refusal as refusal:
            refused.append(Refused(case=case, reason=refusal.message))
        else:
            runs.append(drive(staged, design))
        progress(_PREPARING + (1 - _PREPARING) * done / len(cases))
    return Simulation(
        plan_hash=plan_hash(plan),
        findings=tuple(
            each
            for each in findings
            if each.severity is Severity.ERROR or each.rule == "BV/national-rules"
        ),
        gaps=tuple(gaps(design.layout, runs)),
        runs=tuple(runs),
        refused=tuple(refused),
        proof=tuple(each for each in findings if each.rule in proof_summary.RULES),
    )


def _course(design: Design, name: str) -> Course | Refusal:
    route = route_called(design.layout, name)
    if route is None:
        return Refusal(msg("The plan has no route called “{name}”.", name=name))
    try:
        return Course(design.layout, route)
    except Refusal as refusal:
        return refusal


def _programmed(
    design: Design, courses: list[Course], files: Mapping[str, bytes] | None
) -> dict[int, Programme]:
    """Only the groups that a run can meet."""
    met = {id(p.group) for course in courses for p in (*course.places, course.behind) if p}
    codings = [coding for coding in design.codings if id(coding.group) in met]
    uncoded = Programme(problem=msg("No telegram could be derived."))
    found = programmes(codings, generate(codings) if files is None else files)
    return dict.fromkeys(met, uncoded) | found
