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
            product=msg(
                "The distance to other train routes is measured in every position of the points, "
                "and the routes within it are shut out. Kör 80 holds where no approach is given."
            ),
            reviewer=msg(
                "Are the distances to shunting routes, local release areas and the line entered, "
                "also beyond a derailer or stop lamp that is out of detection?"
            ),
        ),
        Requirement(
            "0624/6.1",
            msg("Protection distance for a simplified route"),
            outside=msg(
                "The interlocking sets it up at points that are out of detection. The plan holds "
                "no simplified routes."
            ),
        ),
        Requirement(
            "0624/7",
            msg("Principles for protection stretch and front protection"),
            product=msg(
                "On line-like track no stretch to a vehicle is required in system E2/E3, or where "
                "no vehicle stands in normal service. The route table gives the front protection."
            ),
            reviewer=msg(
                "Is track marked as line-like really so, with no platform or stabling, and can the "
                "front protection area be detected free?"
            ),
        ),
        Requirement(
            "0624/7.1",
            msg("Kinds of front protection"),
            product=msg("Signal points, points, derailers and buffer stops are found for it."),
            reviewer=msg(
                "Is each such signal free of a medgivandetavla, has each derailer blocks on both "
                "rails, and does the interlocking hold each object in its protecting position?"
            ),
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
            reviewer=msg("Does the interlocking follow the route table?"),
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
                "Do the typed distances agree with the drawing, and does that of a local release "
                "area reach past the fouling point of the protected track?"
            ),
        ),
        Requirement(
            "0624/10",
            msg("Required protection stretches"),
            reviewer=msg("Is every obstacle on a protection stretch entered in the plan?"),
        ),
        Requirement(
            "0624/11",
            msg("The emergency brake curve's use of the protection"),
            product=msg("The longest danger point allowed is proposed."),
            reviewer=msg("Does the plan hold every track and end point that a curve can meet?"),
        ),
        Requirement(
            "0624/11.1",
            msg("Release speed and danger point in system E"),
            product=msg("A release speed is proposed."),
            reviewer=msg("Is TDOK 2013:0270 followed within 100 m of a level crossing?"),
        ),
    ),
)
