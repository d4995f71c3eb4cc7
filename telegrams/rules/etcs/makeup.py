"""How a group is made up, and that its telegrams fit its balises."""

from collections.abc import Iterator

from telegrams.derive.coding import Occasion
from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import towards
from telegrams.derive.etcs.groups import MOST_BALISES
from telegrams.etcs.telegram import LONG_BITS
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.rules.registry import rule


@rule("026/3.4.1", msg("A group has 1 to 8 balises"))
def balise_count(design: Design) -> Iterator[Remark]:
    for group in design.plan.etcs_groups:
        if not 1 <= group.balises <= MOST_BALISES:
            yield error(
                group, "balises", msg("A group has 1 to 8 balises, not {n}.", n=group.balises)
            )


@rule("026/3.4.4.3.2", msg("An unlinked group has at least two balises"))
def unlinked_pair(design: Design) -> Iterator[Remark]:
    for group in design.plan.etcs_groups:
        if not group.linked and group.balises == 1:
            yield error(group, "balises", msg("An unlinked group needs at least two balises."))


@rule("036/4.3.1.2", msg("A telegram holds at most 830 bits"))
def telegram_size(design: Design) -> Iterator[Remark]:
    for coding in design.etcs:
        for emission in coding.emissions:
            telegram = emission.telegram
            if telegram.used_bits > LONG_BITS:
                sizes = tuple(
                    msg("packet {number}: {bits}", number=packet.number, bits=packet.bits)
                    for packet in telegram.packets
                )
                yield error(
                    coding.group,
                    "packets",
                    msg(
                        "The telegram needs {bits} bits and holds 830. Header and end take 58; "
                        "{sizes}.",
                        bits=telegram.used_bits,
                        sizes=sizes,
                    ),
                )


@rule("0630/6", msg("A group has two balises"))
def two_balises(design: Design) -> Iterator[Remark]:
    for group in design.plan.etcs_groups:
        if group.balises != 2 and 1 <= group.balises <= MOST_BALISES:
            yield error(group, "balises", msg("A group has two balises, not {n}.", n=group.balises))


@rule("0630/7.1:linked", msg("Every group is linked"))
def linked(design: Design) -> Iterator[Remark]:
    for group in design.plan.etcs_groups:
        if not group.linked:
            yield error(group, "linked", msg("Every group in the ERTMS area must be linked."))


@rule("0630/7.1:duplicates", msg("The fixed balises of a group carry the same packets"))
def fixed_alike(design: Design) -> Iterator[Remark]:
    for coding in design.etcs:
        fixed = [
            each.telegram.packets for each in coding.emissions if each.occasion is Occasion.FIXED
        ]
        if any(packets != fixed[0] for packets in fixed[1:]):
            yield error(coding.group, "balises", msg("The fixed balises carry different packets."))


@rule("0630/7.1:direction", msg("A group's nominal direction is the line's up direction"))
def faces_up(design: Design) -> Iterator[Remark]:
    layout = design.layout
    for group in design.plan.etcs_groups:
        track = layout.tracks.get(group.track)
        line = layout.lines.get(track.line) if track else None
        if line and group.direction != line.up_direction:
            yield warning(
                group,
                "direction",
                msg(
                    "The nominal direction should be the up direction of {line}, {direction}.",
                    line=line.name,
                    direction=towards(line.up_direction),
                ),
            )
