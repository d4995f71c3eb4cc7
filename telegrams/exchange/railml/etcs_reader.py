"""Reads a Eurobalise group.

A group with neither roles nor packets is built as an empty telegram. So a new group gets a line
among its packets that is no packet and stops the build, unless the file says that it is empty.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import ElementFault, Node, RailmlReport
from telegrams.exchange.railml.members import Member, MemberGroup
from telegrams.exchange.railml.merging import Data, Found
from telegrams.exchange.railml.net_elements import SLACK
from telegrams.exchange.railml.placing import place
from telegrams.exchange.railml.topology import Topology
from telegrams.messages import msg
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import metres
from telegrams.plan.validation import validated

UNKNOWN_CONTENTS = msg(
    "UNKNOWN contents from railML: enter roles or packets, then remove this line"
)


def read_etcs(group: MemberGroup, topology: Topology, provisional: Iterator[int]) -> Found:
    node, spot = group.node, group.spot(topology)
    found = Found(node, "", {})
    _identify(found, node, provisional)
    if (count := group.count()) is None:
        found.assume(msg("The file does not give the number of balises. Two are assumed."))
    else:
        found.stated["balises"] = count
    members, gap = _in_order(group, spot.facing), None
    if members and (first := members[0].spot):
        steps = [(b.position or 0) - (a.position or 0) for a, b in pairwise(members)]
        facing = spot.facing or (-1 if sum(steps) < 0 else int(sum(steps) > 0))
        if any(step * facing < 0 for step in steps):
            raise ElementFault(
                node, msg("The order of the balises is against the group's direction.")
            )
        spot, gap = replace(first, facing=facing), _gap(node, members, steps)
    place(found, spot)
    if not _is_empty(group):
        found.assume(
            msg(
                "What new Eurobalise groups send is unknown. So that none is built as an empty "
                "telegram, each has a line among its packets that stops the build. Enter its roles "
                "or packets and remove that line."
            ),
            packets=[str(UNKNOWN_CONTENTS)],
        )
    else:
        found.assume(msg("The file says that these groups send no packets, so they are empty."))
    found.finish = partial(_finish, group, gap, topology.report)
    return found


def _identify(found: Found, node: Node, provisional: Iterator[int]) -> None:
    name = node.entry(terms.NAME) or node.name
    if identity := node.first("isEurobaliseGroup"):
        if (nid_bg := identity.whole("groupID")) is None:
            raise identity.bad("groupID", msg("a whole number, 0 or more"))
        found.stated["nid_bg"], found.identity = nid_bg, (nid_bg,)
        if (linked := identity.flag("isLinked")) is not None:
            found.stated["linked"] = linked
        else:
            found.assume(msg("The file does not say whether they are linked. That is assumed."))
        if not node.entry(terms.NAME) and name.isdigit():
            name = ""
    else:
        name = name or node.label
        found.assume(
            msg(
                "The file gives no NID_BG. They are read as Eurobalise groups with provisional "
                "numbers from {first}, which lie outside its range and stop the build.",
                first=terms.FIRST_PROVISIONAL,
            ),
            nid_bg=next(provisional),
        )
    found.label = name or str(found.stated["nid_bg"])
    if name:
        found.stated["name"] = name


def _in_order(group: MemberGroup, facing: int) -> list[Member]:
    """By N_PIG, or as a train meets them. Nothing if that or their places are unknown."""
    marks = [each.node.first("isEurobalise") for each in group.members]
    numbers = [mark.whole("positionInGroup") if mark else None for mark in marks]
    known = sorted(number for number in numbers if number is not None)
    if known and known != list(range(len(numbers))):
        raise ElementFault(
            group.node, msg("positionInGroup must number the balises 0, 1, 2 and so on, once each.")
        )
    if not group.positions or not (known or facing):
        return []
    keys = numbers if known else [facing * position for position in group.positions]
    order = sorted(range(len(keys)), key=lambda index: keys[index] or 0)
    return [group.members[index] for index in order]


def _gap(node: Node, members: list[Member], steps: list[int]) -> int | None:
    """The stated distance settles places that differ from it only by rounding."""
    gaps = {abs(step) for step in steps}
    stated = {each.node.number("distanceToPredecessorBaliseWithinGroup") for each in members[1:]}
    if len(stated) == 1 and (distance := stated.pop()) is not None:
        exact = round(distance * 1000)
        if gaps and all(abs(gap - exact) <= SLACK for gap in gaps):
            return exact
    if len(gaps) > 1:
        raise ElementFault(
            node,
            msg(
                "The balises lie {gaps} m apart, but a group has one spacing in a plan.",
                gaps=tuple(metres(abs(step)) for step in steps[:8]),
            ),
        )
    return next(iter(gaps), None)


def _is_empty(group: MemberGroup) -> bool:
    functions = group.node.all("functionalType")
    directions = {each.get("mileageDirection") for each in functions}
    return (
        {each.get("value") for each in functions} == {terms.EMPTY}
        and ("" in directions or directions == set(terms.MILEAGE.values()))
        and not any(each.controlled for each in group.members)
    )


def _finish(
    group: MemberGroup, gap: int | None, report: RailmlReport, data: Data, old: EtcsGroup | None
) -> None:
    if gap is not None and gap != validated(EtcsGroup, data).gap:
        data["spacing"] = metres(gap)
    types = {each.controlled for each in group.members} - {None}
    if old and types and any(types) != bool(old.coder):
        report.note(terms.OTHER_TYPE, old.label)
