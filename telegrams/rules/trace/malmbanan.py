"""The operating description of system E2 on Malmbanan, section by section."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Regulation, Requirement

_STAFF = msg("It instructs drivers and dispatchers, and asks nothing of a balise.")
_RBC = msg("It describes what the RBC or the train does, and asks nothing of a balise.")

REGULATION = Regulation(
    "Malmbanan",
    msg(
        "Chapters 3 to 5 of the operating description of system E2. It is written for one line, "
        "so its rules hold only where the plan uses what it describes."
    ),
    (
        Requirement("Malmbanan/3.1", msg("Information that the train is clear"), outside=_RBC),
        Requirement(
            "Malmbanan/3.2",
            msg("A route is not released under a train far from its last group"),
            reviewer=msg(
                "Does a train that stops short of a board have a position group within about "
                "200 m behind it?"
            ),
        ),
        Requirement("Malmbanan/3.3", msg("The junction with Inlandsbanan"), outside=_STAFF),
        Requirement("Malmbanan/3.4", msg("Track without a contact line"), outside=_STAFF),
        Requirement("Malmbanan/3.5", msg("Odometry faults"), outside=_STAFF),
        Requirement("Malmbanan/3.6", msg("The RBC refuses a session"), outside=_STAFF),
        Requirement(
            "Malmbanan/3.7",
            msg("Stop if in staff responsible, and its balise lists"),
            product=msg(
                "The balise list of each route is derived, and can be simulated. The RBC's own "
                "data and its 60 m limit without a list are not in the plan."
            ),
            checked_by=("0630/7.13", "0630/7.13:version", "BV/balise-list:sr"),
        ),
        Requirement("Malmbanan/3.8", msg("A trip in spite of override"), outside=_STAFF),
        Requirement("Malmbanan/3.9", msg("On sight before a line board"), outside=_RBC),
        Requirement("Malmbanan/3.10", msg("Wrong text messages"), outside=_RBC),
        Requirement(
            "Malmbanan/4.1",
            msg("From shunting to a train movement, at a route signal"),
            product=msg(
                "A short PSA_LTO gives the level 1 authority of 4.1.2.2. The route signal itself "
                "is not in the plan."
            ),
            checked_by=("0630/8.1.2.2:authority", "0630/8.1.2.2:group"),
        ),
        Requirement("Malmbanan/4.2", msg("Reversing"), outside=_RBC),
        Requirement(
            "Malmbanan/5.1",
            msg("Shunting areas with a balise list"),
            product=msg(
                "The balise list of each shunting area is derived, and can be simulated. The 60 m "
                "in which the RBC gives no list are not in the plan."
            ),
            checked_by=(
                "0630/7.11:balise-list",
                "BV/balise-list:guard",
                "BV/balise-list:limits",
                "BV/balise-list:rbc",
                "BV/balise-list:way-out",
            ),
        ),
        Requirement(
            "Malmbanan/5.2",
            msg("Stop if in shunting at a system border"),
            product=msg("Either LTO can stop shunting outbound and inbound, as an option."),
            reviewer=msg(
                "Where the line requires it, is shunting stopped both ways at every system border?"
            ),
            checked_by=("0630/7.12",),
        ),
        Requirement("Malmbanan/5.3", msg("Shunting under D protection"), outside=_STAFF),
        Requirement("Malmbanan/5.4", msg("ETCS train numbers"), outside=_STAFF),
    ),
)
