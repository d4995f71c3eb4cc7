"""The command that proposes groups, coders and code tables."""

import json
from itertools import groupby
from pathlib import Path

import click

from apps.site.cli.plans import JSON, PLAN, in_bulk, load_plan, report, save, unusable
from telegrams.derive.design import derive
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.plan.file import write_plan
from telegrams.plan.proposed import System
from telegrams.plan.validation import validated
from telegrams.proposal.accepting import accept
from telegrams.proposal.changes import ProposedChange, ProposedValue
from telegrams.proposal.etcs.choices import EtcsChoices
from telegrams.proposal.proposing import propose as make_proposal
from telegrams.rules.engine import check

_SIGNS = {"add": "+", "change": "~", "remove": "-"}


@click.command()
@PLAN
@click.option("--system", required=True, type=click.Choice(["atc", "etcs"]))
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--only", multiple=True, metavar="ID", help="Make only this change, and its needs.")
@click.option("--take", multiple=True, metavar="ID", help="Also make this offered change.")
@click.option(
    "--border",
    "borders",
    multiple=True,
    type=(str, str, click.Choice(["rising", "falling"])),
    metavar="TRACK KM INBOUND",
    help="ERTMS: a new system border, and the direction towards E2/E3.",
)
@click.option("--replace-atc", is_flag=True, help="ERTMS: take E2/E3 into service where ATC is.")
@JSON
@in_bulk()
def propose(
    plan: Path,
    system: System,
    out: Path,
    only: tuple[str, ...],
    take: tuple[str, ...],
    borders: tuple[tuple[str, str, str], ...],
    replace_atc: bool,
    as_json: bool,
) -> None:
    """Write the plan with the groups, coders and code tables that its layout calls for.

    Earlier proposals are brought up to date. A difference from what was typed is only offered.
    The new plan is checked: it is written in any case, and its errors give exit status 1.
    """
    before = load_plan(plan)
    with unusable(plan):
        chosen = [{"track": track, "km": km, "inbound": way} for track, km, way in borders]
        choices = validated(EtcsChoices, {"borders": chosen, "replace_atc": replace_atc})
        proposal = make_proposal(before, system, choices)
        ids = [*(only or (change.id for change in proposal.ordinary)), *take]
        after = accept(before, proposal, ids)
    with unusable(out):
        save(write_plan(after), out)
    made = {change.id for change in proposal.with_needs(ids)}
    for change in proposal.changes:
        if as_json:
            click.echo(json.dumps(change.data() | {"made": change.id in made}))
        else:
            _show(change, change.id in made)
    if not as_json:
        left = len(proposal.changes) - len(made)
        click.echo(str(msg("Changes made: {made}. Not made: {left}.", made=len(made), left=left)))
    errors = [each for each in check(derive(after)) if each.severity is Severity.ERROR]
    if proposal.notes or errors:
        report([*proposal.notes, *errors], as_json)
    raise SystemExit(1 if errors else 0)


def _show(change: ProposedChange, made: bool) -> None:
    click.echo(
        f"{_SIGNS[change.action] if made else '?'} {change.label} [{change.id}]: {change.why}"
    )
    if change.offered and not made:
        click.echo(
            "    " + str(msg("What was typed stays. --take {id} replaces it.", id=change.id))
        )
    for reason, values in groupby(change.values if change.after else (), lambda v: v.reason):
        click.echo("    " + "; ".join(map(_value, values)))
        if reason != change.why:
            click.echo(f"        {reason}")


def _value(value: ProposedValue) -> str:
    if value.before is None:
        return f"{value.field} {value.after}"
    return f"{value.field} {value.before} -> {'-' if value.after is None else value.after}"
