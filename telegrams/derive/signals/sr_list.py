"""The groups that a train in staff responsible may pass on a route (Malmbanan 3.7)."""

from dataclasses import dataclass
from typing import Any

from telegrams.derive.etcs.boards import groups_at_board, is_board
from telegrams.network.graph import Heading
from telegrams.network.network import Network
from telegrams.network.path import Path
from telegrams.network.routes import TrainRoute
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.signals import SignalPoint


@dataclass(frozen=True)
class SrList:
    """Every group that is not in `passed` trips. `tripping` are the first that a train meets."""

    passed: tuple[EtcsGroup, ...]
    tripping: tuple[EtcsGroup, ...]

    def data(self, network: Network) -> dict[str, Any]:
        def named(groups: tuple[EtcsGroup, ...]) -> list[dict[str, Any]]:
            return [{"name": g.label, **network.layout.identity(g)._asdict()} for g in groups]

        return {"passed": named(self.passed), "tripping": named(self.tripping)}


def sr_list(network: Network, path: Path) -> SrList:
    """The groups at a board where the path begins and all along it, in running order, but not
    those at a board where it ends."""
    ending = {id(group): group for group in _at_board(network, path.end)}
    met = (*_at_board(network, path.start), *(each.item for each in network.etcs_groups.on(path)))
    passed = {id(group): group for group in met if id(group) not in ending}
    beyond = (
        () if ending else network.etcs_groups.first(path.end, lambda e: id(e.item) not in passed)
    )
    return SrList(tuple(passed.values()), (*ending.values(), *(each.item for each in beyond)))


def sr_list_of(network: Network, route: TrainRoute) -> SrList | None:
    """None unless the route begins at a board, since only there does an RBC give a list."""
    if network.plan.etcs and route.entry and is_board(network.layout, route.entry):
        return sr_list(network, route.path)
    return None


def _at_board(network: Network, place: Heading) -> list[EtcsGroup]:
    points: list[SignalPoint] = [
        point
        for _, point, direction in network.signal_points.near(place, 0, 0)
        if point.direction == direction and is_board(network.layout, point)
    ]
    return [each.item for point in points for each in groups_at_board(network.layout, point)]
