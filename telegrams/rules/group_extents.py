"""All balises of a group lie on track that every train over the group runs on."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.etcs.groups import MOST_BALISES
from telegrams.derive.placing import places
from telegrams.findings import Remark, warning
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading
from telegrams.network.meetings import has_points
from telegrams.network.walking import straight_on
from telegrams.plan.km import millimetres
from telegrams.plan.model import Plan
from telegrams.plan.track import Placed
from telegrams.rules.registry import rule


@rule("BV/layout:group", msg("A group reaches past neither points nor a buffer stop"))
def on_plain_track(design: Design) -> Iterator[Remark]:
    """A warning, since the places of the further balises may be assumed."""
    if not (has_points(design.plan) or design.plan.buffer_stops):
        return
    for group, offsets in _offsets(design.plan):
        if start := design.network.heading(group):
            for heading, reach in ((start, max(offsets)), (start.turned(), -min(offsets))):
                if reach > 0 and reach >= heading.left:
                    yield from (warning(group, "km", each) for each in _in_the_way(heading, reach))


def _offsets(plan: Plan) -> Iterator[tuple[Placed, list[int]]]:
    """Millimetres from each group's km, in its direction."""
    for atc in plan.atc_groups:
        yield atc, [0, *map(millimetres, places(atc).values())]
    for etcs in plan.etcs_groups:
        if 1 < etcs.balises <= MOST_BALISES:
            yield etcs, [0, etcs.gap * (etcs.balises - 1)]


def _in_the_way(start: Heading, reach: int) -> Iterator[Message]:
    """A balise at the very toe lies on the toe side."""
    way = straight_on(start, reach + 1)
    for distance, passage in way.passages():
        parts = any(distance < reach or not each.facing for each in passage.settings)
        if parts and (points := passage.node.item):
            yield msg(
                "Its balises lie on both sides of {points}, so a train on the other leg may read "
                "only some of them.",
                points=points.label,
            )
    if way.length < reach and (end := way.end_node) and end.kind == "buffer stop" and end.item:
        yield msg("Its balises reach beyond the buffer stop {stop}.", stop=end.item.label)
