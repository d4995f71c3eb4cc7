"""TRVINFRA-00301 on joints, track circuits, blocking stretches and their numbers."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Requirement

_BLOCKS = msg(
    "Does the interlocking block each throw by the track circuits that are needed? The "
    "plan does not hold how far the blades reach."
)
_DEFLECTING = msg(
    "Points that could turn a vehicle away are not taken to do so. What is lacking beyond"
    " them is a warning."
)
_ORDER = msg(
    "Is the numbering of points, derailers, level crossings and track circuits systematic, "
    "in order with gaps or by the plant's own system?"
)

SEPARATION = (
    Requirement("K161207", msg("Joints at the fouling point")),
    Requirement("K161209", msg("Signals and boards at their joints")),
    Requirement(
        "K161210",
        msg("The joint is the point of reference"),
        product=msg(
            "Protection and blocking stretches are measured from the joint of a signal point "
            "that has one."
        ),
        reviewer=msg(
            "Do the distances that are typed in count from the joint, and not from the board?"
        ),
    ),
    Requirement("K161212", msg("The joint at a buffer stop")),
    Requirement(
        "K161214",
        msg("The joint at a locally operated derailer"),
        reviewer=msg("Is the gap from such a derailer to its joint smaller than a wheel needs?"),
    ),
    Requirement("K161215", msg("The joint at a centrally operated derailer")),
    Requirement(
        "K161217",
        msg("Joints in the outer rail of a curve"),
        outside=msg("The plan holds neither curves nor which rail a joint lies in."),
    ),
    Requirement(
        "K161235",
        msg("Feed and relays at the ends"),
        reviewer=msg("Is every branch of a track circuit checked, by a relay or in series?"),
    ),
    Requirement("K161236", msg("Feeding a short track circuit")),
    Requirement(
        "K161237",
        msg("Feeding a long track circuit"),
        outside=msg("The rules for one that only works a level crossing are in another document."),
    ),
    Requirement(
        "K161240",
        msg("The extent of a track circuit"),
        product=msg("It is measured lengthwise, and held against the 200 m."),
    ),
    Requirement(
        "K161241",
        msg("The total length of a track circuit"),
        product=msg("All branches are added up, and held against the 2,500 m."),
    ),
    Requirement(
        "K161243",
        msg("Relays that drop in the wrong order"),
        reviewer=msg(
            "Is every track circuit either longer than the widest axle spacing, or guarded for it?"
        ),
    ),
    Requirement("K161245", msg("The longest track circuit")),
    Requirement("K161246", msg("From feed to relay")),
    Requirement("K161247", msg("The longest track circuit with one relay")),
)

BLOCKING = (
    Requirement("K161291", msg("The shortest blocking stretch")),
    Requirement("K161294", msg("The blocking stretch of points"), reviewer=_BLOCKS),
    Requirement("K161296", msg("Its length before the points")),
    Requirement(
        "K161297",
        msg("Points that are thrown in sequence"),
        product=msg("K161296 uses the throw time that is entered for the points."),
        reviewer=msg(
            "Have points that are thrown after others, or by another drive, their whole throw time?"
        ),
    ),
    Requirement(
        "K161298",
        msg("A signal ends the blocking stretch"),
        product=msg("K161296 ends each way at a signal point that faces the points."),
    ),
    Requirement("K161299", msg("Deflecting points end the blocking stretch"), product=_DEFLECTING),
    Requirement(
        "K161302", msg("The blocking stretch of a derailer"), product=_DEFLECTING, reviewer=_BLOCKS
    ),
)

NUMBERS = (
    Requirement("K161700", msg("Three-digit numbers of points")),
    Requirement("K161701", msg("The numbering of points"), reviewer=_ORDER),
    Requirement("K161703", msg("Odd and even points")),
    Requirement("K161704", msg("Points and level crossings differ in number")),
    Requirement("K161705", msg("A number for each track of a level crossing"), reviewer=_ORDER),
    Requirement(
        "K161706",
        msg("The number by which a level crossing is worked"),
        outside=msg("A matter of the control system, which the plan does not hold."),
    ),
    Requirement("K161708", msg("Designations of track circuits"), reviewer=_ORDER),
)
