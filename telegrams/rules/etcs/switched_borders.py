"""An LTA or LTO that follows a condition from the other system (TDOK 2013:0630, chapter 6)."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.etcs.roles import switches_level
from telegrams.findings import Remark
from telegrams.messages import msg
from telegrams.rules.etcs.group_parts import playing
from telegrams.rules.registry import rule


@rule("0630/6:condition", msg("The condition of a switchable LTA or LTO is pointed out"))
def condition_unjudged(design: Design) -> Iterator[Remark]:
    for part, _ in playing(design, "LTA_e2/3", "LTA_stm/e1", "LTO_e2/3", "LTO_stm/e1"):
        if part.role and switches_level(part.role):
            yield part.warning(
                msg(
                    "The plan cannot show that the input is on exactly while a route leads over "
                    "the border. With it off, or the coder failed, a train gets no packet 41 here."
                )
            )


@rule("0630/6:announced", msg("A switchable LTO is not announced by a fixed LTA"))
def announcement_switched(design: Design) -> Iterator[Remark]:
    for part, _ in playing(design, "LTA_e2/3", "LTA_stm/e1"):
        border = design.layout.etcs_groups.get(part.border or "")
        if border is None or part.role is None or switches_level(part.role):
            continue
        order = part.name.replace("LTA", "LTO")
        if any(role.role == order and switches_level(role) for role in border.roles):
            yield part.warning(
                msg(
                    "The announcement is fixed, so a train changes level at {border} even while "
                    "that group holds its order back.",
                    border=border.label,
                )
            )
