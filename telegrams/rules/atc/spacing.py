"""The order of a group's balises, and the room between balises and between groups.

The measures are Norwegian, so they give warnings.
"""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from telegrams.derive.design import Design
from telegrams.derive.placing import MARKER, offsets, places
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.network.objects import Passing
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import metres, millimetres
from telegrams.rules.registry import rule

# Metres
CLOSEST, FARTHEST = Decimal("2.35"), Decimal("3.5")
BETWEEN_GROUPS = Decimal("10.5")
TOUCHING = Decimal(1)
FROM_EUROBALISE = Decimal("2.6")
"""What Eurobalises of standard size need between them (Subset-036, 5.6.3)."""


def _field(group: AtcGroup, *names: str) -> str:
    """The offset of the first of these balises that has one given."""
    if MARKER in names:
        return "marker"
    index: dict[str, int] = {
        balise.name: n for n, balise in enumerate(group.balises) if balise.offset is not None
    }
    return next((f"balises.{index[n]}.offset" for n in names if n in index), "balises")


@rule("BV/balise-order", msg("A train meets the balises in the order P, A, B, C, N"))
def order(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        placed = offsets(group)
        if placed.get("A"):
            message = msg("Offsets are measured from balise A, so its own is 0.")
            yield error(group, _field(group, "A"), message)
        for (first, at), (second, then) in pairwise(placed.items()):
            if then <= at:
                message = msg(
                    "Balise {second} must lie after balise {first}.", first=first, second=second
                )
                # That N comes last is inferred.
                report = warning if second == "N" else error
                yield report(group, _field(group, second, first), message)


@rule("BV/balise-spacing", msg("The balises of a group lie 2.35 to 3.5 m apart"))
def spacing(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        placed = sorted(places(group).items(), key=lambda each: each[1])
        for (first, at), (second, then) in pairwise(placed):
            if MARKER in (first, second) and then - at < TOUCHING:
                other = second if first == MARKER else first
                yield error(group, "marker", msg("The markör lies on balise {name}.", name=other))
            elif not CLOSEST <= then - at <= FARTHEST:
                message = msg(
                    "Balises {first} and {second} lie {gap} m apart. Norwegian rules for the same "
                    "system ask for 2.35 to 3.5 m.",
                    first=first,
                    second=second,
                    gap=then - at,
                )
                yield warning(group, _field(group, second, first), message)


def _extent(passing: Passing[AtcGroup]) -> tuple[int, int, AtcGroup]:
    distance, group, direction = passing
    step = 1 if group.direction == direction else -1
    ends = [distance + step * millimetres(at) for at in places(group).values()]
    return min(ends, default=distance), max(ends, default=distance), group


@rule("BV/group-spacing", msg("ATC groups lie at least 10.5 m apart"))
def between_groups(design: Design) -> Iterator[Remark]:
    """Of two groups, the one that comes later in the plan gets the finding."""
    groups = design.plan.atc_groups
    order = {id(group): number for number, group in enumerate(groups)}
    longest = max((abs(at) for group in groups for at in places(group).values()), default=0)
    for path in (
        design.network.alignments(millimetres(2 * longest + BETWEEN_GROUPS)) if groups else ()
    ):
        extents = sorted(map(_extent, design.network.atc_groups.on(path)), key=lambda e: e[:2])
        if not extents:
            continue
        _, reach, before = extents[0]
        for start, end, met in extents[1:]:
            other, group = sorted((before, met), key=lambda each: order[id(each)])
            if start <= reach:
                message = msg("Its balises lie among those of {other}.", other=other.label)
                yield error(group, "km", message)
            elif (gap := metres(start - reach)) < BETWEEN_GROUPS:
                message = msg(
                    "It lies {gap} m from {other}. Norwegian rules for the same system ask for "
                    "10.5 m between groups.",
                    gap=gap,
                    other=other.label,
                )
                yield warning(group, "km", message)
            if end > reach:
                reach, before = end, met


@rule("BV/group-spacing:eurobalise", msg("No Eurobalise lies on or among ATC balises"))
def from_eurobalises(design: Design) -> Iterator[Remark]:
    network, others = design.network, design.plan.etcs_groups
    longest = max((each.gap * (each.balises - 1) for each in others), default=0)
    for group in design.plan.atc_groups if others else ():
        first, last, _ = _extent(Passing(0, group, group.direction))
        margin = longest + millimetres(FROM_EUROBALISE)
        near = network.etcs_groups.near(network.heading(group), margin - first, margin + last)
        for distance, other, direction in near:
            step = other.gap if other.direction == direction else -other.gap
            low, high = sorted((distance, distance + step * (other.balises - 1)))
            if (gap := metres(max(low - last, first - high))) < TOUCHING:
                message = msg("Its balises lie on or among those of {other}.", other=group.label)
                yield error(other, "km", message)
            elif gap < FROM_EUROBALISE:
                message = msg(
                    "It lies {gap} m from the ATC balises of {other}. Eurobalises of standard size "
                    "need 2.6 m between them.",
                    gap=gap,
                    other=group.label,
                )
                yield warning(other, "km", message)
