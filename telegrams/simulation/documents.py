"""The documents of K161198 and K161199, in the reader's language."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib.metadata import version

from telegrams.findings import Finding, Severity
from telegrams.messages import Message, joined, msg
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.printouts.document import (
    NATIONAL_RULES_OFF,
    Block,
    Document,
    Heading,
    Paragraph,
    Signature,
    Table,
    TitleBlock,
    Value,
    Values,
    mono,
)
from telegrams.printouts.pdf import pdf
from telegrams.reports.check_report import COLUMNS, SEVERITIES, counts_of, row_of
from telegrams.reports.proof_summary import ProofSummary
from telegrams.reports.repeats import GatheredFinding, gathered
from telegrams.simulation.case import train_text
from telegrams.simulation.closer_look import closer_look
from telegrams.simulation.journey import NOT_JUDGED
from telegrams.simulation.printed_chart import printed_chart
from telegrams.simulation.run import Event, Run, Simulation

PROTOCOL, REPORT = "simulation-protocol.pdf", "simulation-report.pdf"

LIMITS = (
    msg(
        "The train is a point. It brakes after its delay, at a constant rate adjusted for the "
        "gradient. This is not the algorithm of any on-board equipment. Under ETCS, a train with "
        "brake data keeps to the curves of Subset-026 instead."
    ),
    msg(
        "The ATC code tables are not those of a Swedish specification, and some km/h figures are "
        "unverified. The speeds of level crossings are not known."
    ),
    msg("The RBC is taken to grant the route. Interlocking, radio and odometry are not simulated."),
    msg("The simulation is an aid to the designer, and does not replace the safety review."),
)
UNSIGNED = Signature(msg("Simulated by"))
_NOT_STATED = msg("not stated")


@dataclass(frozen=True)
class Particulars:
    """What only people can say. Anything left empty is printed as not stated, or unsigned."""

    simulated_by: str = ""
    signature: Signature = UNSIGNED
    """Signs the protocol, and in it each run (K161198)."""
    people: tuple[tuple[str, Message | str], ...] = ()
    """Others who took part, each with what they did."""
    assignment: str = ""
    equipment: str = ""
    """The version of the ATC equipment that the design is for."""
    limits: str = ""
    statement: str = ""
    change_note: str = ""
    signed: Mapping[int, Signature] = field(default_factory=dict)
    """By run number from 1, where someone else signs for the run."""


def stem(number: int, run: Run) -> str:
    """Such as "run-001-Through-Hillared". The number keeps names apart."""
    plain = unicodedata.normalize("NFKD", run.case.route).encode("ascii", "ignore").decode()
    return "-".join([f"run-{number:03}", *re.findall("[A-Za-z0-9]+", plain[:40])])


def documents(
    plan: Plan, simulation: Simulation, particulars: Particulars | None = None
) -> dict[str, bytes]:
    """By file name: a track file and a log for each run, the protocol and the report."""
    given = particulars or Particulars()
    files = {}
    for number, run in enumerate(simulation.runs, 1):
        track, log_name = _names(number, run)
        files[track] = run.track_file.encode()
        files[log_name] = log(plan, run, track).encode()
    files[PROTOCOL] = pdf([protocol(plan, simulation, given)])
    files[REPORT] = pdf([report(plan, simulation, given)])
    return files


def event_line(event: Event) -> str:
    said = (event.severity and SEVERITIES[event.severity], event.group, event.message)
    return (
        f"{event.distance:9.1f} m {event.km:>10} {event.seconds:7.1f} s {event.speed:5.1f} km/h "
        f"{event.level:3} {event.mode}  {joined(filter(None, said), ': ')}"
    )


def log(plan: Plan, run: Run, track_name: str) -> str:
    head: list[tuple[Message, Message | str]] = [
        (msg("Facility"), plan.name),
        (msg("Route"), run.case.route),
        (msg("Train"), train_text(run.train)),
        (msg("Conditions"), run.case.conditions),
        (msg("Track file"), track_name),
        (msg("Result"), joined([run.outcome, counts_of(run.findings)], ". ")),
    ]
    lines = [f"{label}: {value}" for label, value in head]
    lines += [] if plan.national_rules else [str(NATIONAL_RULES_OFF)]
    return "\n".join([*lines, "", *map(event_line, run.events), ""])


def protocol(plan: Plan, simulation: Simulation, given: Particulars) -> Document:
    """Which routes were run and how, with their files, each signed (K161198, item 3), and
    the chart of each."""
    rows = []
    for number, run in enumerate(simulation.runs, 1):
        signed = given.signed.get(number, given.signature)
        rows.append(
            (
                str(number),
                run.case.route,
                joined([train_text(run.train), run.case.conditions, *_aspects(run)], "\n"),
                joined([run.outcome, counts_of(run.findings)], "\n"),
                mono("\n".join(_names(number, run))),
                f"{signed.name}\n{signed.time}",
            )
        )
    columns = (
        msg("Run"),
        msg("Route"),
        msg("Conditions"),
        msg("Result"),
        msg("Track file and log"),
        msg("Signature"),
    )
    blocks = [Table(columns, tuple(rows)), *_refused(simulation)]
    for number, run in enumerate(simulation.runs, 1):
        name = joined([run.case.route, run.train.name, run.case.conditions], "; ")
        blocks.append(Heading(msg("Run {number}: {name}", number=number, name=name)))
        blocks += printed_chart(run)
    title_block = _title(plan, given, PROTOCOL)
    return Document(msg("Test protocol"), title_block, tuple(blocks), landscape=True)


def report(plan: Plan, simulation: Simulation, given: Particulars) -> Document:
    """The headings are the seven items of K161199, in its order."""
    numbered = list(enumerate(simulation.runs, 1))
    people = [(given.simulated_by or _NOT_STATED, msg("Ran the simulation")), *given.people]
    blocks: list[Block] = [
        *ProofSummary.of(simulation.proof).blocks(),
        Heading(msg("1. Files")),
        Values(((msg("Test protocol"), mono(PROTOCOL)),)),
        Table(
            (msg("Run"), msg("Track file"), msg("Log")),
            tuple((str(n), *map(mono, _names(n, run))) for n, run in numbered),
        ),
        Heading(msg("2. People")),
        Table((msg("Name"), msg("Task")), tuple(people)),
        Heading(msg("3. Stretch and assignment")),
        Values(
            (
                (msg("Facility"), plan.name),
                (msg("Lines"), ", ".join(line.name for line in plan.lines)),
                (msg("Assignment"), given.assignment or _NOT_STATED),
            )
        ),
        Heading(msg("4. Versions")),
        Values(tuple(_versions(plan, simulation, given))),
        Heading(msg("5. Scope")),
        Table(
            (msg("Run"), msg("Route"), msg("Train"), msg("Conditions"), msg("Result")),
            tuple(
                (str(n), run.case.route, run.train.name, run.case.conditions, run.outcome)
                for n, run in numbered
            ),
        ),
        *map(Paragraph, dict.fromkeys(train_text(run.train) for run in simulation.runs)),
        *_refused(simulation),
        *_closer_look(plan),
        Heading(msg("6. Limits")),
        *([Paragraph(given.limits)] if given.limits else []),
        *map(Paragraph, (*simulation.gaps, *LIMITS)),
        *_findings(simulation, judged=False),
        Heading(msg("7. Statement")),
        Paragraph(verdict(simulation)),
        Values(((msg("Statement"), given.statement or _NOT_STATED),)),
        *_findings(simulation, judged=True),
    ]
    return Document(msg("Simulation report"), _title(plan, given, REPORT), tuple(blocks))


def counter_example(finding: Finding, run: Run, title_block: TitleBlock) -> Document:
    """A refutation's story, with the chart and the log of the run that shows it."""
    blocks: list[Block] = [
        Table(COLUMNS, (row_of(GatheredFinding((finding,))),)),
        Paragraph(joined([run.case.route, train_text(run.train), run.case.conditions], "; ")),
        *printed_chart(run),
        Table(
            ("m", "km", "km/h", msg("Balise group"), msg("Event")),
            tuple(
                (f"{e.distance:.0f}", e.km, f"{e.speed:.0f}", e.group or "", e.message)
                for e in run.events
            ),
        ),
        *map(Paragraph, LIMITS),
    ]
    title = msg("Counter-example: {object}", object=finding.object)
    return Document(title, title_block, tuple(blocks), landscape=True)


def verdict(simulation: Simulation) -> Message:
    runs = simulation.runs
    return msg(
        "Runs: {runs}. Completed: {completed}. With errors: {failed}. Cases that could not be "
        "run: {refused}. Errors in the plan: {errors}.",
        runs=len(runs),
        completed=sum(run.result == "completed" for run in runs),
        failed=sum(run.has_errors for run in runs),
        refused=len(simulation.refused),
        errors=sum(each.severity is Severity.ERROR for each in simulation.findings),
    )


def _names(number: int, run: Run) -> tuple[str, str]:
    return f"{stem(number, run)}.track.txt", f"{stem(number, run)}.log.txt"


def _title(plan: Plan, given: Particulars, name: str) -> TitleBlock:
    block = TitleBlock.of(plan, given.change_note).for_files(name)
    return replace(block, signatures=(given.signature,))


def _aspects(run: Run) -> Iterator[str]:
    shown = (mark for mark in run.trace.groups if mark.facing or mark.system == "ETCS")
    return (f"{mark.group}: {mark.aspect}" for mark in shown if mark.state not in ("fixed", ""))


def _versions(
    plan: Plan, simulation: Simulation, given: Particulars
) -> Iterator[tuple[Message, Value]]:
    yield msg("ATC equipment"), given.equipment or _NOT_STATED
    coders = {" ".join(filter(None, (coder.type, coder.revision))) for coder in plan.coders}
    if coders:
        yield msg("Coders"), ", ".join(sorted(coders))
    if plan.etcs:
        yield msg("ETCS version"), plan.etcs.version
    yield msg("Simulator"), f"Balisverk {version('balisverk')}"
    yield msg("SHA-256 of the plan"), mono(simulation.plan_hash)


def _closer_look(plan: Plan) -> Iterator[Block]:
    if plan.atc_groups:
        rows = tuple(
            (title, route, ", ".join(groups))
            for title, routes in closer_look(Layout(plan))
            for route, groups in routes.items() or [(msg("none"), [])]
        )
        columns = (msg("Cause"), msg("Route"), msg("Groups"))
        yield Table(columns, rows, msg("To consider for a closer simulation (K161190)"))


def _refused(simulation: Simulation) -> Iterator[Block]:
    if simulation.refused:
        yield Table(
            (msg("Route"), msg("Conditions"), msg("Cause")),
            tuple((e.case.route, e.case.conditions, e.reason) for e in simulation.refused),
            msg("Cases that could not be run"),
        )


def _findings(simulation: Simulation, judged: bool) -> Iterator[Block]:
    """Each finding once, with the runs that gave it."""
    runs: dict[Finding, list[int]] = {}
    sources = [simulation.findings, *(run.findings for run in simulation.runs)]
    for number, findings in enumerate(sources):
        for each in findings:
            if (each.rule != NOT_JUDGED) == judged:
                runs.setdefault(replace(each, field="", fingerprint=""), []).append(number)
    order = list(Severity)
    rows = []
    for entry in gathered(sorted(runs, key=lambda each: order.index(each.severity))):
        numbers = sorted({number for each in entry.findings for number in runs[each] if number})
        rows.append((*row_of(entry), ", ".join(map(str, numbers))))
    if rows:
        caption = msg("Findings") if judged else msg("What could not be judged")
        yield Table((*COLUMNS, msg("Run")), tuple(rows), caption)
