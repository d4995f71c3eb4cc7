"""TDOK 2013:0624, section by section."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Regulation, Requirement

REGULATION = Regulation(
    "TDOK 2013:0624",
    msg("Chapters 6 to 11 of version 4.0: protection beyond signal points."),
    (
        Requirement(
            "0624/6",
            msg("Principles for protection distances"),
            reviewer=msg(
                "Has every end point its protection entered, with the shortest distance to each "
                "conflict over all positions of the points, and beyond a derailer or stop lamp "
                "that is out of detection?"
            ),
        ),
        Requirement(
            "0624/6.1",
            msg("Protection distance for a simplified route"),
            outside=msg(
                "The interlocking sets it up at points that are out of detection. The plan holds "
                "no points."
            ),
        ),
        Requirement(
            "0624/7",
            msg("Principles for protection stretch and front protection"),
            product=msg(
                "On line-like track no stretch to a vehicle is required in system E2/E3, or where "
                "no vehicle stands in normal service."
            ),
            reviewer=msg(
                "Is track marked as line-like really so, and does the front protection lie beyond "
                "the protection stretch?"
            ),
        ),
        Requirement(
            "0624/7.1",
            msg("Kinds of front protection"),
            outside=msg("The objects that give front protection belong to the interlocking."),
        ),
        Requirement(
            "0624/8",
            msg("Required protection"),
            product=msg("A signal point's approach selects what 8.1, 8.2 or 8.3 requires."),
        ),
        Requirement(
            "0624/8.1",
            msg("Train routes, special routes and movements on the line"),
            product=msg("Their lengths are checked under chapters 9 and 10."),
            reviewer=msg("Does the front protection follow chapter 7?"),
        ),
        Requirement(
            "0624/8.2",
            msg("Shunting routes, and the waiver of their protection distance"),
            reviewer=msg(
                "Does the infrastructure manager's decision bear out the five conditions as "
                "entered, and does the front protection follow chapter 7?"
            ),
        ),
        Requirement(
            "0624/8.3",
            msg("Local release areas"),
            product=msg("The distances are checked under chapter 9, and no stretch is required."),
        ),
        Requirement(
            "0624/9",
            msg("Required protection distances"),
            reviewer=msg(
                "Do the distances agree with the drawing, and does that of a local release area "
                "reach past the fouling point of the protected track?"
            ),
        ),
        Requirement(
            "0624/10",
            msg("Required protection stretches"),
            reviewer=msg("Do the stretches agree with the drawing?"),
        ),
        Requirement(
            "0624/11",
            msg("The emergency brake curve's use of the protection"),
            product=msg("The longest danger point allowed is proposed."),
            reviewer=msg(
                "Can the emergency brake curves of two routes use the same track at the same time?"
            ),
        ),
        Requirement(
            "0624/11.1",
            msg("Release speed and danger point in system E"),
            product=msg("A release speed is proposed."),
            reviewer=msg("Is TDOK 2013:0270 followed within 100 m of a level crossing?"),
        ),
    ),
)
