"""The simulate command."""

import json
import sys
from pathlib import Path
from typing import Any, get_args

import click

from apps.site.cli.plans import JSON, PLAN, load_plan, report, unusable
from telegrams.codefiles.content import EXTENSIONS
from telegrams.codefiles.envelope import LARGEST_FILE
from telegrams.messages import msg
from telegrams.plan.validation import InvalidPlan, validated
from telegrams.simulation import simulator
from telegrams.simulation.case import Case, Level, Mode
from telegrams.simulation.documents import Particulars, documents, event_line
from telegrams.simulation.run import Run, Simulation
from telegrams.simulation.scope import standard_cases

_FOLDER = click.Path(file_okay=False, path_type=Path)


def _pairs(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[tuple[str, str]]:
    """Split at the last equals sign, since a name may hold one."""
    pairs = [text.rpartition("=") for text in texts]
    if not all(name and value for name, _, value in pairs):
        raise click.BadParameter(str(msg("Write a name, an equals sign and a value.")))
    return [(name, value) for name, _, value in pairs]


@click.command()
@PLAN
@click.option("--route", metavar="NAME", help="The route to drive.")
@click.option("--all", "everything", is_flag=True, help="Drive the standard scope: all routes.")
@click.option("--mode", type=click.Choice(get_args(Mode)), help="[default: FS]")
@click.option("--level", type=click.Choice(get_args(Level)), help="At the start. [default: NTC]")
@click.option("--train", metavar="NAME", help="[default: the fastest]")
@click.option("--aspect", "aspects", multiple=True, callback=_pairs, metavar="GROUP=ASPECT")
@click.option("--fault", "faults", multiple=True, callback=_pairs, metavar="CODER=1..5")
@click.option("--cut-off", multiple=True, metavar="CODER", help="The same as fault 5.")
@click.option("--lost", multiple=True, callback=_pairs, metavar="GROUP=BALISE")
@click.option("--dead", multiple=True, callback=_pairs, metavar="GROUP=BALISE")
@click.option("--override", multiple=True, metavar="GROUP", help="Pass it with override.")
@click.option("--listed", "balise_list", multiple=True, metavar="GROUP", help="The balise list.")
@click.option("--shunting-area", metavar="NAME", help="Use its balise list.")
@click.option("--route-list", is_flag=True, help="In SR, use the route's balise list.")
@click.option("--unregistered", is_flag=True, help="Start outside the radio network.")
@click.option("--no-radio", is_flag=True, help="The train can open no session.")
@click.option("--cover", "covers", multiple=True, callback=_pairs, metavar="COVER=laid|lifted")
@click.option(
    "--files",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Read the code files in this folder instead of making them.",
)
@click.option("--out", type=_FOLDER, help="Write track files, logs, protocol and report here.")
@click.option("--by", default="", metavar="NAME", help="Who runs the simulation.")
@click.option("--assignment", default="", help="For the report.")
@click.option("--equipment", default="", help="For the report: the ATC equipment's version.")
@click.option("--limits", default="", help="For the report: what is left out.")
@click.option("--statement", default="", help="For the report.")
@JSON
def simulate(
    plan: Path,
    everything: bool,
    files: Path | None,
    out: Path | None,
    by: str,
    as_json: bool,
    **options: Any,
) -> None:
    """Drive a route by the code files of a plan, and print what happens."""
    texts = {key: options.pop(key) for key in ("assignment", "equipment", "limits", "statement")}
    given = {key: value for key, value in options.items() if value}
    if everything == ("route" in given) or (everything and given):
        raise click.UsageError(str(msg("Give either --route with its conditions, or --all.")))
    loaded = load_plan(plan)
    cases = standard_cases(loaded) if everything else [_case(given)]
    simulation = simulator.simulate(loaded, cases, _read(files) if files else None)
    for refused in simulation.refused:
        click.echo(f"{plan}: {refused.reason}", err=True)
    if not simulation.runs:
        if not cases:
            click.echo(f"{plan}: {msg('The plan has no routes.')}", err=True)
        sys.exit(2)
    if out:
        with unusable(out):
            out.mkdir(parents=True, exist_ok=True)
            written = documents(loaded, simulation, Particulars(by, **texts))
            for name, content in written.items():
                (out / name).write_bytes(content)
    for run in simulation.runs:
        _print(run, simulation, as_json)
    for gap in simulation.gaps if everything else ():
        click.echo(str(gap), err=True)
    sys.exit(1 if simulation.has_errors or simulation.refused else 0)


def _case(given: dict[str, Any]) -> Case:
    balises: dict[str, dict[str, list[str]]] = {"dead": {}, "lost": {}}
    for key, by_group in balises.items():
        for group, balise in given.get(key, ()):
            by_group.setdefault(group, []).append(balise)
    codes = {str(code): code for code in range(10)}
    data = given | {
        "aspects": dict(given.get("aspects", ())),
        "faults": {coder: codes.get(code, code) for coder, code in given.get("faults", ())},
        **balises,
        "registered": "unregistered" not in given,
        "radio": "no_radio" not in given,
        "covers": dict(given.get("covers", ())),
    }
    data.pop("no_radio", None)
    data.pop("unregistered", None)
    try:
        return validated(Case, data)
    except InvalidPlan as invalid:
        raise click.UsageError(str(invalid)) from None


def _read(folder: Path) -> dict[str, bytes]:
    files = {}
    with unusable(folder):
        for path in folder.iterdir():
            if path.suffix[1:] in EXTENSIONS and path.is_file():
                with path.open("rb") as file:
                    files[path.name] = file.read(LARGEST_FILE + 1)
    return files


def _print(run: Run, simulation: Simulation, as_json: bool) -> None:
    findings = [*simulation.findings, *run.findings]
    if as_json:
        keys = {"result", "stopped_at", "level", "session", "mode", "rbc"}
        data = run.model_dump(include=keys) | {
            "route": run.case.route,
            "train": run.train.name,
            "findings": [finding.data() for finding in findings],
            "events": [event.data() for event in run.events],
        }
        click.echo(json.dumps(data))
        return
    for event in run.events:
        if event.severity is None:
            click.echo(event_line(event))
    report(findings, as_json)
    click.echo(f"{run.case.route}: {run.outcome}")
