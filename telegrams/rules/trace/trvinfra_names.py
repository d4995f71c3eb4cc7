"""TRVINFRA-00301 on designations."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Requirement
from telegrams.rules.trace.trvinfra_coders import MOUNTING

_NUMBERING = msg("Is the numbering systematic, by these clauses or by the plant's own system?")
NOT_HELD = msg("The plan holds no such object.")

DESIGNATIONS = (
    Requirement("K161683", msg("Unique designations")),
    Requirement(
        "K161684",
        msg("Marking with signature and designation"),
        product=msg("Groups and signal points are named by place and designation."),
        outside=MOUNTING,
    ),
    Requirement(
        "K161685",
        msg("An existing plant keeps its system"),
        product=msg(
            "Findings on designations are warnings, and numbers below three digits are accepted."
        ),
        reviewer=_NUMBERING,
    ),
    Requirement(
        "K161688",
        msg("Rising signal numbers"),
        reviewer=msg("Do the numbers also rise from left to right?"),
    ),
    Requirement("K161689", msg("Three-digit signal numbers"), reviewer=_NUMBERING),
    Requirement("K161690", msg("Borders between interlockings"), outside=NOT_HELD),
    Requirement("K161691", msg("Fictive signals"), outside=NOT_HELD),
    Requirement("K161692", msg("Gaps in the number series"), reviewer=_NUMBERING),
    Requirement("K161693", msg("Number series by kind of signal"), reviewer=_NUMBERING),
    Requirement("K161695", msg("A board at the border between stations"), outside=NOT_HELD),
    Requirement("K161697", msg("Designations of block signals"), reviewer=_NUMBERING),
    Requirement("K161711", msg("Designations of equipment rooms")),
    Requirement("K161733", msg("Groups at signals")),
    Requirement(
        "K161734",
        msg("Several groups at one signal"),
        product=msg("K161683 refuses two groups with one designation."),
    ),
    Requirement("K161735", msg("Repeater groups")),
    Requirement("K161736", msg("Groups at the board “försignalbaliser”")),
    Requirement("K161738", msg("Linking groups")),
    Requirement("K161740", msg("Groups that raise the speed after points")),
    Requirement("K161742", msg("Groups at warning boards and speed boards")),
    Requirement("K161744", msg("Landslide groups")),
    Requirement("K161746", msg("Other groups")),
)
