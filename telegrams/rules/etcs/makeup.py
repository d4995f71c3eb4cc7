"""How many balises a group has, and that its telegrams fit them."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.etcs.groups import MOST_BALISES
from telegrams.etcs.telegram import LONG_BITS
from telegrams.findings import Remark, error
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
