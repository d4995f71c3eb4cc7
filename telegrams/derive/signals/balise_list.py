"""The groups that a shunting movement may pass in an area, and those that trip it."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

from telegrams.derive.etcs.boards import FARTHEST, straddles
from telegrams.derive.signals.extent import ShuntingLimit, extent_of
from telegrams.etcs.telegram import Packet
from telegrams.etcs.text import parse_packet
from telegrams.findings import Remark
from telegrams.messages import Message, Refusal, msg
from telegrams.network.meetings import has_points
from telegrams.network.network import Network, network_of
from telegrams.network.objects import Passing
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.signals import ShuntingArea

MOST_GROUPS = 15


@dataclass(frozen=True)
class Guard:
    """What stops a movement at one limit.

    `beyond` is the millimetres past the limit to the farthest group that trips: 0 for groups at the
    limit, and None where the track has none further on.
    """

    limit: ShuntingLimit
    groups: tuple[EtcsGroup, ...]
    beyond: int | None


@dataclass(frozen=True)
class Trip:
    group: EtcsGroup
    reason: Message


@dataclass(frozen=True)
class BaliseList:
    """Every group that is not in `passed` trips. An area with faults has an empty list."""

    passed: tuple[EtcsGroup, ...] = ()
    guards: tuple[Guard, ...] = ()
    stopping: tuple[EtcsGroup, ...] = ()
    """Those of `passed` that trip all the same when they send "stop if in shunting"."""
    borders: tuple[EtcsGroup, ...] = ()
    """Those of `passed` that order a change of RBC."""
    rbcs: tuple[str, ...] = ()
    """The RBCs that the area's groups belong to."""
    faults: tuple[Remark, ...] = ()

    @property
    def tripping(self) -> tuple[Trip, ...]:
        """The groups that a movement meets at the limits, and those that can stop it inside."""
        at_limits = (Trip(group, _why(guard)) for guard in self.guards for group in guard.groups)
        reason = msg("Is on the list, but trips when it sends “stop if in shunting”.")
        return (*at_limits, *(Trip(group, reason) for group in self.stopping))


def balise_list(area: ShuntingArea, layout: Layout) -> BaliseList:
    extent = extent_of(area, layout)
    network = network_of(layout)
    met = (each.item for path in extent.paths for each in network.etcs_groups.on(path))
    inside = {id(group): group for group in sorted(met, key=lambda group: (group.track, group.km))}
    at_limits = [_before(limit, FARTHEST, network) for limit in extent.limits]
    guarding = {id(group) for groups in at_limits for group in groups}
    listed = {key: group for key, group in inside.items() if key not in guarding}
    passed = tuple(listed.values())
    guards = tuple(
        Guard(limit, groups, 0) if groups else _next_unlisted(limit, listed, network)
        for limit, groups in zip(extent.limits, at_limits, strict=True)
    )
    # A group level with a limit is as much the neighbour's, and a border group has two RBCs.
    edges = {id(group) for limit in extent.limits for group in _before(limit, 0, network)}
    first_rbc = next(iter(layout.rbcs), None)
    rbcs = (
        group.rbc or first_rbc
        for group in inside.values()
        if id(group) not in edges and not _is_border(group, layout)
    )
    return BaliseList(
        passed,
        guards,
        tuple(group for group in passed if _stops_shunting(group, layout)),
        tuple(group for group in passed if _is_border(group, layout)),
        tuple(dict.fromkeys(rbc for rbc in rbcs if rbc)),
        extent.faults,
    )


def _before(limit: ShuntingLimit, reach: int, network: Network) -> tuple[EtcsGroup, ...]:
    """The groups within reach before a limit, and those that straddle it."""
    near = network.etcs_groups.near(limit.heading, FARTHEST, FARTHEST)
    return tuple(each.item for each in near if -reach <= each.distance <= 0 or straddles(each))


def _next_unlisted(limit: ShuntingLimit, listed: Container[int], network: Network) -> Guard:
    """On every way beyond the limit that the layout's points give."""

    def unlisted(each: Passing[EtcsGroup]) -> bool:
        return id(each.item) not in listed

    found = network.etcs_groups.first(limit.heading, unlisted, branching=False)
    if found and has_points(network.plan):
        found = network.etcs_groups.first(limit.heading, unlisted)
    return Guard(limit, tuple(each.item for each in found), found[-1].distance if found else None)


def _why(guard: Guard) -> Message:
    name = guard.limit.point.label
    if guard.beyond == 0:
        return msg("Lies at the limit {name}.", name=name)
    return msg("Is the first group beyond the limit {name}.", name=name)


def _is_border(group: EtcsGroup, layout: Layout) -> bool:
    return any(role.role == "BBG" for role in group.roles) or any(
        packet.number == 131 for packet in _entered(group, layout)
    )


def _stops_shunting(group: EtcsGroup, layout: Layout) -> bool:
    return any(
        role.role == "SH_limit" or role.stop_shunting or role.stop_shunting_inbound
        for role in group.roles
    ) or any(
        packet.number == 132 and packet.value("Q_ASPECT") == 0 for packet in _entered(group, layout)
    )


def _entered(group: EtcsGroup, layout: Layout) -> Iterator[Packet]:
    """The hand-entered packets that can be read. Deriving reports the others."""
    if etcs := layout.plan.etcs:
        for text in group.packets:
            try:
                yield parse_packet(text, etcs.version)
            except Refusal:
                continue
