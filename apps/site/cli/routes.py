"""The command that lists the train routes of a layout."""

import json
from pathlib import Path

import click

from apps.site.cli.plans import JSON, PLAN, in_bulk, load_plan
from telegrams.derive.signals.route_table import RouteRow, route_rows
from telegrams.messages import joined, msg
from telegrams.network.network import network_of
from telegrams.network.routes import train_routes
from telegrams.plan.layout import Layout


@click.command()
@PLAN
@JSON
@click.option("--forbidden", is_flag=True, help="List the forbidden routes too.")
@in_bulk()
def routes(plan: Path, as_json: bool, forbidden: bool) -> None:
    """Print every train route that the layout gives, with its conflicts and protection."""
    network = network_of(Layout(load_plan(plan)))
    rows = route_rows(network, forbidden)
    for row in rows:
        click.echo(json.dumps(row.data()) if as_json else _text(row))
    for remark in (*network.faults, *train_routes(network).remarks):
        click.echo(f"{plan}: {remark.item.label}: {remark.message}", err=True)
    if not as_json:
        click.echo(str(msg("Train routes: {count}.", count=len(rows))))


def _text(row: RouteRow) -> str:
    route = row.route
    lines = [joined([row.length_text, row.speed_text])]
    if route.forbidden:
        lines.append(msg("Forbidden: {name}", name=route.forbidden.name))
    if route.settings:
        lines.append(msg("Points: {points}", points=row.points))
    if row.required:
        lines.append(row.required)
    if row.sr_list and row.sr_list.passed:
        groups = tuple(group.label for group in row.sr_list.passed)
        lines.append(msg("Balise list in SR: {groups}", groups=groups))
    if row.conflicts:
        lines.append(msg("Conflicts: {routes}", routes=row.conflicts_text))
    return "\n    ".join([route.name, *map(str, lines)])
