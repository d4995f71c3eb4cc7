"""What an imported list left open has been filled in."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.findings import Remark, error
from telegrams.messages import msg
from telegrams.plan.values import UNKNOWN
from telegrams.rules.registry import rule


@rule("BV/placeholder", msg("An ATC group's type and place are filled in"))
def filled_in(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        for key in ("type", "place"):
            if getattr(group, key) == UNKNOWN:
                yield error(group, key, msg("This still stands as “?”. Fill it in."))
