"""A shunting area, or a route in staff responsible, can be supervised with one balise list."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.signals.balise_list import MOST_GROUPS, BaliseList, balise_list
from telegrams.derive.signals.extent import extent_of, ways_out
from telegrams.derive.signals.sr_list import sr_list_of
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.network.routes import train_routes
from telegrams.plan.signals import ShuntingArea
from telegrams.rules.registry import rule


@rule("BV/balise-list:limits", msg("The limits of a shunting area enclose it"))
def limits_enclose(design: Design) -> Iterator[Remark]:
    for _, listing in _lists(design):
        yield from listing.faults


@rule("BV/balise-list:way-out", msg("Every way out of a shunting area has a limit"))
def ways_out_have_limits(design: Design) -> Iterator[Remark]:
    for area in design.plan.shunting_areas:
        for place in ways_out(extent_of(area, design.layout)):
            message = msg(
                "A movement can leave the area at {km} on track {track} and meet no limit. It is "
                "not tripped until it passes a group that is not on the list. Add a limit, or "
                "the buffer stop if the track ends.",
                km=str(design.network.address(place)),
                track=place.track,
            )
            yield warning(area, "limits", message)


@rule(
    "0630/7.11:balise-list",
    msg("A balise list holds at most 15 groups"),
    abroad="040/4.3.2.1:balise-list",
)
def list_length(design: Design) -> Iterator[Remark]:
    for area, listing in _lists(design):
        if len(listing.passed) > MOST_GROUPS:
            message = msg(
                "The balise list needs {n} groups and holds 15. Divide the area, or stop shunting "
                "with packet 132 instead.",
                n=len(listing.passed),
            )
            yield error(area, "limits", message)


@rule("BV/balise-list:rbc", msg("A shunting area lies under one RBC"))
def one_rbc(design: Design) -> Iterator[Remark]:
    for area, listing in _lists(design):
        if listing.borders:
            message = msg(
                "The area crosses the RBC border at {groups}. Divide it there.",
                groups=tuple(group.label for group in listing.borders),
            )
            yield error(area, "limits", message)
        elif len(listing.rbcs) > 1:
            message = msg(
                "The area crosses an RBC border: its groups belong to {rbcs}.", rbcs=listing.rbcs
            )
            yield error(area, "limits", message)


@rule("BV/balise-list:sr", msg("A route's balise list in staff responsible holds its groups"))
def sr_list_length(design: Design) -> Iterator[Remark]:
    if len(design.plan.etcs_groups) <= MOST_GROUPS or not design.plan.signal_points:
        return
    for route in train_routes(design.network).allowed:
        listing = sr_list_of(design.network, route) if route.exit else None
        if listing and route.entry and len(listing.passed) > MOST_GROUPS:
            message = msg(
                "In staff responsible, the route {route} needs a balise list of {n} groups, and "
                "one holds 15.",
                route=route.name,
                n=len(listing.passed),
            )
            yield warning(route.entry, "km", message)


def _lists(design: Design) -> Iterator[tuple[ShuntingArea, BaliseList]]:
    return ((area, balise_list(area, design.layout)) for area in design.plan.shunting_areas)
