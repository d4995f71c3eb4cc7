"""What an imported list or a proposal left open has been filled in."""

from collections.abc import Iterator

from telegrams.atc.tables import CROSSING_CATEGORIES
from telegrams.derive.design import Design
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.plan.etcs import STAND_IN_DIGITS, STAND_IN_NID_C
from telegrams.plan.values import UNKNOWN
from telegrams.rules.registry import rule


@rule("BV/placeholder", msg("An ATC group's type and place are filled in"))
def filled_in(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        for key in ("type", "place"):
            if getattr(group, key) == UNKNOWN:
                yield error(group, key, msg("This still stands as “?”. Fill it in."))


@rule("BV/placeholder:crossing", msg("A proposed level crossing group has the crossing's own code"))
def crossing_coded(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        if not group.proposed or group.kind != "OTV":
            continue
        for index, row in enumerate(group.rows):
            words = row.telegrams.get("A")
            if words and (words.y, words.z) == (min(CROSSING_CATEGORIES), 0):
                message = msg(
                    "The lowest code of category V1 is the proposal's stand-in. Enter the "
                    "crossing's own category and speed, or accept these in the review."
                )
                yield warning(group, f"rows.{index}.telegrams.A", message)


@rule("BV/placeholder:etcs", msg("A proposal's stand-ins have given way to allotted identities"))
def allotted(design: Design) -> Iterator[Remark]:
    plan = design.plan
    if plan.etcs is None or not any(group.proposed for group in plan.etcs_groups):
        return
    for item, field, name, value, stand_in in (
        (plan, "etcs.nid_c", "NID_C", plan.etcs.nid_c, STAND_IN_NID_C),
        (plan, "etcs.radio_network", "NID_MN", plan.etcs.radio_network, STAND_IN_DIGITS),
        *((rbc, "phone", "NID_RADIO", rbc.phone, STAND_IN_DIGITS) for rbc in plan.rbcs),
    ):
        if value == stand_in:
            message = msg(
                "{name} {value} is the proposal's stand-in. Enter the allotted identities before "
                "any balise is programmed.",
                name=name,
                value=str(stand_in),
            )
            yield warning(item, field, message)
