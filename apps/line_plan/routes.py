"""What the line plan lights and tells of a chosen route."""

from typing import Any, NamedTuple

from telegrams.derive.design import Design
from telegrams.derive.signals.route_table import RouteRow
from telegrams.diagram.lit_routes import LitRoute, choices, lit_route
from telegrams.messages import Message, Refusal, msg
from telegrams.network.graph import Heading
from telegrams.network.network import Network, per_network
from telegrams.simulation.simulator import plain_run


class ChosenRoute(NamedTuple):
    name: str
    lit: LitRoute
    row: RouteRow | None
    run: Message
    """Where the supervised speed comes from, or why there is none."""


def chosen_route(design: Design, name: str) -> ChosenRoute | None:
    network, known = design.network, _known(design.network)
    if name not in known and (choice := choices(network).get(name)):
        speeds, told = _supervised(design, name)
        row = RouteRow(network, choice.found) if choice.found else None
        known[name] = ChosenRoute(name, lit_route(network, choice, speeds), row, told)
    return known.get(name)


@per_network
def _known(network: Network) -> dict[str, ChosenRoute]:
    return {}


def _supervised(design: Design, name: str) -> tuple[list[tuple[Heading, Any]], Message]:
    try:
        course, run = plain_run(design, name)
    except Refusal as refusal:
        return [], msg("No supervised speed is drawn. {reason}", reason=refusal.message)
    if not course.places:
        return [], msg("No balise group lies on it, so no supervised speed is drawn.")
    speeds = [(course.path.heading_at(round(at * 1000)), top) for at, _, top in run.trace.points]
    return speeds, msg(
        "The supervised speed is that of a simulated run with {train}, from level {level}: "
        "{outcome}.",
        train=run.train.name,
        level=run.case.level,
        outcome=run.outcome,
    )
