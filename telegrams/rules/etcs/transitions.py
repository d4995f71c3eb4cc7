"""Packets 41 and 46 under TDOK 2013:0630: priority lists, acknowledgement and distance."""

from collections import defaultdict
from collections.abc import Iterator

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.broadcast import SentPacket, broadcast, sending
from telegrams.derive.etcs.levels import ATC_STM
from telegrams.derive.etcs.roles import switches_level
from telegrams.etcs.contents import distance, immediate, levels, step
from telegrams.findings import Remark, error
from telegrams.messages import joined, msg
from telegrams.network.objects import Passing
from telegrams.plan.etcs import Etcs, EtcsGroup, RoleName
from telegrams.plan.values import Direction, opposite
from telegrams.rules.etcs.group_parts import cast, settings_and, transition
from telegrams.rules.etcs.hops import Hop, hops
from telegrams.rules.registry import rule

_LOOK_BEYOND = 5_000_000
"""How far past the announced place a border is still taken as the one that is meant."""


@rule("0630/7.3.1:levels", msg("E2/E3 is announced with ATC STM as second choice"))
def entry_announced_levels(design: Design) -> Iterator[Remark]:
    return _lists(design, "LTA_e2/3")


@rule("0630/7.3.2:levels", msg("The other system is announced with its own levels"))
def exit_announced_levels(design: Design) -> Iterator[Remark]:
    return _lists(design, "LTA_stm/e1")


@rule("0630/7.3.3:levels", msg("E2/E3 is ordered with ATC STM as second choice"))
def entry_levels(design: Design) -> Iterator[Remark]:
    return _lists(design, "LTO_e2/3")


@rule("0630/7.3.4:levels", msg("The other system is ordered with its levels, and E2/E3 at most"))
def exit_levels(design: Design) -> Iterator[Remark]:
    return _lists(design, "LTO_stm/e1")


@rule("0630/7.3.5:levels", msg("A reset names the level in force"))
def reset_levels(design: Design) -> Iterator[Remark]:
    return _lists(design, "LTD")


@rule("0630/8.1.2:levels", msg("An order into a PSA names only level 0"))
def psa_levels(design: Design) -> Iterator[Remark]:
    return _lists(design, "PSA_LTO")


@rule("0630/7.6", msg("A conditional transition lists E2/E3 or the other system"))
def conditional_levels(design: Design) -> Iterator[Remark]:
    for etcs, sent in settings_and(design, 46):
        allowed = [(etcs.level,), etcs.other_system]
        if levels(sent.packet) not in allowed:
            if cast(design).plays(sent.group, sent.direction, "PSA_LTO"):
                allowed = [("L2",), ("L1", "L2")]
            yield from _one_of(sent, allowed)


@rule("0630/7.3.2:position", msg("A position group between LTA_stm/e1 and the border announces it"))
def positions_announce(design: Design) -> Iterator[Remark]:
    air = broadcast(design)
    for _, sent in _orders(design)["LTA_stm/e1"]:
        for hop in _to_border(design, sent, "LTO_stm/e1"):
            for _, group, direction in hop.between():
                quiet = [not each.of(41) for each in air.passing(group, direction)]
                switched = any(map(switches_level, group.roles)) and not all(quiet)
                if any(quiet) and not switched and cast(design).plays(group, direction, "Pos"):
                    yield error(
                        group,
                        "roles",
                        msg(
                            "The group lies between an LTA_stm/e1 and its border, so it must "
                            "announce that border too."
                        ),
                    )


@rule("0630/7.3.5:place", msg("No LTD lies between an announcement and its border"))
def reset_off_the_way(design: Design) -> Iterator[Remark]:
    kinds: dict[RoleName, RoleName] = {"LTA_e2/3": "LTO_e2/3", "LTA_stm/e1": "LTO_stm/e1"}
    for announcing, ordering in kinds.items():
        for _, sent in _orders(design)[announcing]:
            stops = (stop for hop in _to_border(design, sent, ordering) for stop in hop.between())
            for _, group, direction in stops:
                for part in cast(design).plays(group, direction, "LTD"):
                    yield part.warning(
                        msg(
                            "It cancels the announcement in {group} for trains on their way to "
                            "the border.",
                            group=sent.group.label,
                        )
                    )


@rule("0630/7.6:order", msg("A group does not order a level that its role keeps trains out of"))
def order_against_role(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 41):
        if sent.by_hand and not sent.infill and immediate(sent.packet):
            level = levels(sent.packet)[0]
            for stay in sent.passage.of(46):
                if not stay.by_hand and level not in levels(stay.packet):
                    yield sent.error(
                        msg(
                            "It orders {level} at once, but the group's role keeps trains in "
                            "{levels}.",
                            level=level,
                            levels=levels(stay.packet),
                        )
                    )


@per_design
def _orders(design: Design) -> dict[RoleName, list[tuple[Etcs, SentPacket]]]:
    """Every packet 41 by the part it gives its group."""
    found: dict[RoleName, list[tuple[Etcs, SentPacket]]] = defaultdict(list)
    for etcs, sent in settings_and(design, 41):
        if not sent.infill:
            found[transition(design, etcs, sent)[0]].append((etcs, sent))
    return found


def _lists(design: Design, name: RoleName) -> Iterator[Remark]:
    for etcs, sent in _orders(design)[name]:
        level, other = etcs.level, etcs.other_system
        systems = [each for each in other if each.startswith("NTC")] or [ATC_STM]
        allowed: dict[RoleName, list[tuple[str, ...]]] = {
            "LTA_stm/e1": [other],
            "LTO_stm/e1": [other, (*other, level)],
            "LTD": [(each,) for each in (level, *other)],
            "PSA_LTO": [("L0",)],
        }
        yield from _one_of(sent, allowed.get(name, [(level, stm) for stm in systems]))


def _one_of(sent: SentPacket, allowed: list[tuple[str, ...]]) -> Iterator[Remark]:
    if (listed := levels(sent.packet)) not in allowed:
        yield sent.error(
            msg(
                "The priority list is {levels}; it must be {allowed}.",
                levels=listed,
                allowed=joined(allowed, " / "),
            )
        )


def _borders(design: Design, sent: SentPacket, name: RoleName) -> list[Passing[EtcsGroup]]:
    """The first border of this kind on each way ahead."""

    def is_border(stop: Passing[EtcsGroup]) -> bool:
        inbound: Direction = stop.direction if name == "LTO_e2/3" else opposite(stop.direction)
        return bool(cast(design).plays(stop.item, inbound, name))

    start = design.network.heading(sent.group, sent.direction)
    reach = distance(sent.packet, "D_LEVELTR") + _LOOK_BEYOND
    return design.network.etcs_groups.first(start, is_border, reach)


def _to_border(design: Design, sent: SentPacket, name: RoleName) -> list[Hop]:
    """The hops on which the announced distance, to within its rounding, ends at a border."""
    announced, rounding = distance(sent.packet, "D_LEVELTR"), max(step(sent.packet), 1000)
    targets = {stop.item.label: stop.item for stop in _borders(design, sent, name)}
    return [
        hop
        for target in targets.values()
        for hop in hops(design, sent.group, sent.direction, target, announced + rounding)
        if abs(hop.length - announced) < rounding
    ]
