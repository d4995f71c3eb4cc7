"""The routes that can be simulated: the typed ones, and the train routes that the layout gives."""

from telegrams.network.network import Network, network_of, per_network
from telegrams.network.path import Path
from telegrams.network.routes import TrainRoute, gives_routes, train_routes
from telegrams.network.walking import straight_on
from telegrams.plan.layout import Layout
from telegrams.plan.track import Leg, Route
from telegrams.simulation.case import Case

_RUN_UP = 25_000
"""Before the entry signal, so that the train reads the groups that stand at it."""
_LONGEST_APPROACH = 10_000_000
_BEFORE_BORDER = ("RT", "RE", "LTA_e2/3", "aTAF", "cTAF", "LTA_stm/e1")
_BORDERS = ("LTO_e2/3", "LTO_stm/e1", "LTD")


def standard_routes(layout: Layout) -> dict[str, Route]:
    """By name, the typed ones first."""
    if gives_routes(layout.plan):
        found = _found(network_of(layout))
        return layout.routes | {n: route for n, route in found.items() if n not in layout.routes}
    return layout.routes


def route_called(layout: Layout, name: str) -> Route | None:
    """A typed route goes before a found one. A hyphen may stand for the dash in a found name."""
    if name in layout.routes:
        return layout.routes[name]
    found = _found(network_of(layout))
    return found.get(name) or found.get(name.replace(" - ", " – "))


@per_network
def _found(network: Network) -> dict[str, Route]:
    return {route.name: _as_typed(network, route) for route in train_routes(network).allowed}


def route_of(layout: Layout, case: Case) -> Route | None:
    if case.legs:
        return Route.model_construct(name=case.route, legs=case.legs, aspects={})
    return route_called(layout, case.route)


def legs_of(network: Network, path: Path) -> tuple[Leg, ...]:
    return tuple(
        Leg.model_construct(
            track=run.track,
            start=network.rulers[run.track].address(run.start),
            end=network.rulers[run.track].address(run.end),
        )
        for run in path.track_runs()
        if run.start != run.end
    )


def _as_typed(network: Network, route: TrainRoute) -> Route:
    legs = legs_of(network, _with_run_up(network, route.path))
    return Route.model_construct(name=route.name, legs=legs, aspects={})


def _with_run_up(network: Network, path: Path) -> Path:
    length = _RUN_UP + _into_approach(network, path)
    behind = network.known_part(straight_on(path.start.turned(), length))
    return behind.backwards().then(path)


def _into_approach(network: Network, path: Path) -> int:
    """How far back the first group lies that prepares for a system border on the path."""
    ahead = {role.role for each in network.etcs_groups.on(path) for role in each.item.roles}
    if ahead.isdisjoint((*_BEFORE_BORDER, *_BORDERS)):
        return 0
    found = 0
    behind = straight_on(path.start.turned(), _LONGEST_APPROACH)
    for distance, group, direction in network.etcs_groups.on(behind):
        for role in group.roles:
            inbound = role.inbound != direction
            if role.role.startswith("LTO") and distance > _RUN_UP:
                return found
            if role.role in _BEFORE_BORDER and inbound != (role.role == "LTA_stm/e1"):
                found = distance
    return found
