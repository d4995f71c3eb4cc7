"""Runs cases on a plan. The code files are made and read once, for all of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from telegrams.derive.design import NOWHERE, Design, Elsewhere, derive
from telegrams.findings import Finding, Severity
from telegrams.hashing import hash_of
from telegrams.messages import Refusal, msg
from telegrams.plan.model import Plan
from telegrams.plan.serials import numbered
from telegrams.reports import proof_summary
from telegrams.rules.engine import check
from telegrams.rules.registry import all_rules
from telegrams.simulation.case import Case
from telegrams.simulation.course import Course
from telegrams.simulation.driving import drive
from telegrams.simulation.routes import route_of
from telegrams.simulation.run import Refused, Run, Simulation
from telegrams.simulation.scope import gaps, standard_level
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
    ways = {(case.route, case.legs): case for case in cases}
    courses = {way: _course(design, case) for way, case in ways.items()}
    programmed = _programmed(design, [c for c in courses.values() if isinstance(c, Course)], files)
    runs: list[Run] = []
    refused: list[Refused] = []
    for done, case in enumerate(cases, 1):
        course = courses[case.route, case.legs]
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
        runs=tuple(_dispensed(run, design.plan, findings) for run in runs),
        refused=tuple(refused),
        proof=tuple(each for each in findings if each.rule in proof_summary.RULES),
    )


def run_case(
    design: Design, findings: Sequence[Finding], case: Case, files: Mapping[str, bytes] | None
) -> Run:
    """One run on a design whose check gave `findings`. Refuses a case that cannot be run."""
    course = _course(design, case)
    if isinstance(course, Refusal):
        raise course
    run = drive(stage(case, course, _programmed(design, [course], files)), design)
    return _dispensed(run, design.plan, findings)


def plain_run(design: Design, route: str) -> tuple[Course, Run]:
    """The fastest train along one route, in the level of its start. The plan is not checked."""
    course = _course(design, Case(route=route))
    if isinstance(course, Refusal):
        raise course
    case = Case(route=route, level=standard_level(design.layout, course.route))
    return course, drive(stage(case, course, _programmed(design, [course], None)), design)


def _dispensed(run: Run, plan: Plan, findings: Sequence[Finding]) -> Run:
    """What a dispensation has waived in the check is a warning in a run too."""
    cells = {(each.rule, each.object) for each in plan.dispensations}
    if not any((each.rule, each.object) in cells for each in run.findings):
        return run
    cells -= {(each.rule, each.object) for each in findings if each.severity is Severity.ERROR}
    cells &= {(each.rule, each.object) for each in findings}
    cells = {cell for cell in cells if any(r.id == cell[0] and r.waivable for r in all_rules())}
    waived = [
        f for f in run.findings if (f.rule, f.object) in cells and f.severity is Severity.ERROR
    ]
    said = {(each.object, each.message) for each in waived}
    warning = {"severity": Severity.WARNING}
    return run.model_copy(
        update={
            "findings": tuple(
                replace(f, severity=Severity.WARNING) if f in waived else f for f in run.findings
            ),
            "events": tuple(
                e.model_copy(update=warning) if (e.group, e.message) in said else e
                for e in run.events
            ),
        }
    )


def _course(design: Design, case: Case) -> Course | Refusal:
    route = route_of(design.layout, case)
    if route is None:
        return Refusal(msg("The plan has no route called “{name}”.", name=case.route))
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
