"""The order of a group's balises, and the room between balises and between groups.

The measures are Norwegian, so they give warnings.
"""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from telegrams.atc.words import BaliseName
from telegrams.derive.design import Design
from telegrams.derive.placing import offsets
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.network.objects import Passing
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import metres, millimetres
from telegrams.rules.registry import rule

# Metres
CLOSEST, FARTHEST = Decimal("2.35"), Decimal("3.5")
BETWEEN_GROUPS = Decimal("10.5")


def _field(group: AtcGroup, *names: BaliseName) -> str:
    """The offset of the first of these balises that has one given."""
    index = {balise.name: n for n, balise in enumerate(group.balises) if balise.offset is not None}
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
        placed = sorted(offsets(group).items(), key=lambda each: each[1])
        for (first, at), (second, then) in pairwise(placed):
            if not CLOSEST <= then - at <= FARTHEST:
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
    ends = [distance + step * millimetres(at) for at in offsets(group).values()]
    return min(ends, default=distance), max(ends, default=distance), group


@rule("BV/group-spacing", msg("ATC groups lie at least 10.5 m apart"))
def between_groups(design: Design) -> Iterator[Remark]:
    """Of two groups, the one that comes later in the plan gets the finding."""
    groups = design.plan.atc_groups
    order = {id(group): number for number, group in enumerate(groups)}
    longest = max((abs(at) for group in groups for at in offsets(group).values()), default=0)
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
