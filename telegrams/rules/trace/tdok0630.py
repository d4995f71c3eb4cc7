"""TDOK 2013:0630, section by section."""

from telegrams.messages import msg
from telegrams.rules.trace.requirements import Regulation, Requirement

_IN_SUBSECTIONS = msg("The requirements stand in its subsections.")
_FROM_ROLES = msg("The packets are derived from the group's roles.")
_ON_KNOWN_TRACK = msg(
    "The packet is derived only for a group that has the role. The proof follows only the tracks "
    "and connections that the plan has, and names what it cannot judge."
)

REGULATION = Regulation(
    "TDOK 2013:0630",
    msg("Chapters 6 to 9 of version 3.0: what each Eurobalise group holds in system E2 and E3."),
    (
        Requirement(
            "0630/6",
            msg("Conditions and limits"),
            product=msg(
                "Only a TAF, an LTA, an LTO or a shunting limit can be switchable. The distances "
                "of TDOK 2013:0626 and 2013:0629 are not known, and no sleeping unit is modelled."
            ),
            reviewer=msg(
                "Are the groups placed as TDOK 2013:0626 and TDOK 2013:0629 require, and does the "
                "input of each switchable LTA or LTO follow the route over the border?"
            ),
        ),
        Requirement("0630/7", msg("Data in the balise"), outside=_IN_SUBSECTIONS),
        Requirement(
            "0630/7.1",
            msg("Identity, linking, duplication and direction"),
            reviewer=msg("Has Trafikverket assigned this NID_C and these NID_BG?"),
        ),
        Requirement(
            "0630/7.2",
            msg("Packet 3: national values"),
            product=_FROM_ROLES,
            reviewer=msg(
                "Are the plan's national values Trafikverket's, and has the first group from "
                "every workshop the role Workshop?"
            ),
        ),
        Requirement("0630/7.3", msg("Packet 41: level transition"), outside=_IN_SUBSECTIONS),
        Requirement(
            "0630/7.3.1",
            msg("Announcement of E2/E3"),
            product=_ON_KNOWN_TRACK,
            reviewer=msg(
                "Has the plan every way into E2/E3, and does an ATC group with a permanent stop "
                "catch a train that stays in ATC STM?"
            ),
        ),
        Requirement(
            "0630/7.3.2",
            msg("Announcement of the other system"),
            product=_ON_KNOWN_TRACK,
            reviewer=msg("Has the plan every way out of E2/E3, with its real line speeds?"),
        ),
        Requirement(
            "0630/7.3.3",
            msg("Immediate order to E2/E3"),
            product=_ON_KNOWN_TRACK,
            reviewer=msg(
                "Does each LTO_e2/3 lie where the drawings put the system border? The plan knows "
                "the border only from its groups."
            ),
        ),
        Requirement(
            "0630/7.3.4",
            msg("Immediate order to the other system"),
            product=_FROM_ROLES,
            reviewer=msg("Is E2/E3 the second choice where the border lies at a station limit?"),
        ),
        Requirement(
            "0630/7.3.5",
            msg("Reset of an announced transition"),
            product=_ON_KNOWN_TRACK,
            reviewer=msg(
                "Has the plan every track that turns off between an announcement and its border, "
                "and is the level of each LTD the one in force there?"
            ),
        ),
        Requirement("0630/7.4", msg("Packet 42: session management"), outside=_IN_SUBSECTIONS),
        Requirement(
            "0630/7.4.1",
            msg("Connection to the RBC"),
            product=_FROM_ROLES,
            reviewer=msg(
                "Are the RBCs' identities and numbers right, and is there a reason for each "
                "LTA_stm/e1 that does not connect outbound?"
            ),
        ),
        Requirement("0630/7.4.2", msg("Disconnection from the RBC"), product=_FROM_ROLES),
        Requirement("0630/7.5", msg("Packet 45: radio network"), product=_FROM_ROLES),
        Requirement("0630/7.6", msg("Packet 46: conditional level transition")),
        Requirement(
            "0630/7.6.1",
            msg("Conditional order to E2/E3"),
            product=msg(
                "The packet is derived only for a group that has the role. Version 1 leaves it out "
                "where the group sends packet 41 the same way."
            ),
            reviewer=msg(
                "Does a train that starts in the wrong level soon meet a position group, on every "
                "track of E2/E3? No rule limits the distance between them."
            ),
        ),
        Requirement(
            "0630/7.6.2",
            msg("Conditional order to the other system"),
            product=_FROM_ROLES,
            reviewer=msg("Is there an extra group just before each LTA_e2/3 that needs one?"),
        ),
        Requirement(
            "0630/7.7",
            msg("Packet 67: big metal masses"),
            product=msg("The last group before each marked metal mass announces it."),
            reviewer=msg(
                "Is every disturbing object marked, and does a risk analysis support any placing "
                "rule that is set aside there?"
            ),
        ),
        Requirement(
            "0630/7.8",
            msg("Packet 79: geographical position"),
            product=msg("The role Km derives the references from the line's kilometres."),
            reviewer=msg(
                "Do the groups at the system border and at each station's exit give the "
                "kilometres up to the next station?"
            ),
        ),
        Requirement(
            "0630/7.9",
            msg("Packet 90: track ahead free"),
            product=_FROM_ROLES,
            reviewer=msg(
                "Is the input of each cTAF on only while the track to the border is free?"
            ),
        ),
        Requirement("0630/7.10", msg("Packet 131: RBC handover"), product=_FROM_ROLES),
        Requirement(
            "0630/7.11",
            msg("Packet 132: danger for shunting"),
            product=_FROM_ROLES,
            reviewer=msg(
                "Is shunting stopped wherever it could leave a station, or enter an ATC area by "
                "mistake?"
            ),
        ),
        Requirement(
            "0630/7.12", msg("Packet 135: stop shunting on desk opening"), product=_FROM_ROLES
        ),
        Requirement(
            "0630/7.13",
            msg("Packet 137: stop if in staff responsible"),
            product=msg("A group at a board gets the packet from where it lies."),
            reviewer=msg("Is every signal point board in the plan?"),
        ),
        Requirement(
            "0630/8",
            msg("Border of a PSA"),
            reviewer=msg("Has every PSA of category 2, and no other, a border to level 0?"),
        ),
        Requirement(
            "0630/8.1",
            msg("Border of a level 0 PSA"),
            reviewer=msg(
                "Is the connecting track rightly classed as short or long (TDOK 2013:0626)?"
            ),
        ),
        Requirement("0630/8.1.1", msg("Data in PSA_RE"), product=_FROM_ROLES),
        Requirement("0630/8.1.2", msg("Data in PSA_LTO"), product=_FROM_ROLES),
        Requirement("0630/8.1.2.1", msg("Long connecting track"), product=_FROM_ROLES),
        Requirement(
            "0630/8.1.2.2",
            msg("Short connecting track"),
            product=msg("The authority, its profiles and its linking are derived from the route."),
            reviewer=msg(
                "Is the input on only while the route is locked for full supervision, and is the "
                "timer the normal time to its end?"
            ),
        ),
        Requirement(
            "0630/9",
            msg("Virtual balise covers"),
            reviewer=msg("Do the plans for installation and commissioning describe every cover?"),
        ),
        Requirement(
            "0630/9.1",
            msg("Packet 0: cover marker"),
            product=msg("Every group in a cover gets its marker."),
            reviewer=msg("Is the code free on the lines that are not projected in Balisverk?"),
        ),
        Requirement(
            "0630/9.2",
            msg("Packet 6: cover order"),
            product=msg("The groups around a cover lay it inbound and lift it outbound."),
            reviewer=msg("Is the order repeated where vehicles stand for longer than it holds?"),
        ),
    ),
)
