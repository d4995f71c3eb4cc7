"""The header, and the runs of variables that several packets share."""

from telegrams.etcs.nodes import (
    Barred,
    Body,
    Part,
    Repeat,
    Var,
    one_or_more,
    option,
    run,
    when,
)
from telegrams.messages import Message, msg

KNOWN_GROUP = Var(
    "NID_BG", Barred(16383, msg("16383 means an unknown group, which only packet 5 may name"))
)
KNOWN_RBC = Var(
    "NID_RBC",
    Barred(16383, msg("16383 means the last known RBC, which only a session order may name")),
)
SUITABILITY_V1 = Var(
    "Q_SUITABILITY", Barred(0, msg("0 (loading gauge) is forbidden in packet 70 of version 1"))
)

HEADER: tuple[Var, ...] = (
    Var("Q_UPDOWN"),
    Var("M_VERSION"),
    Var("Q_MEDIA"),
    Var("N_PIG"),
    Var("N_TOTAL"),
    Var("M_DUP"),
    Var("M_MCOUNT"),
    Var("NID_C"),
    KNOWN_GROUP,
    Var("Q_LINK"),
)

HEAD = run("NID_PACKET Q_DIR L_PACKET")
COUNTRY = option("Q_NEWCOUNTRY", "NID_C")
GROUP = run(COUNTRY, KNOWN_GROUP)
LEVEL = run("M_LEVELTR", when("M_LEVELTR", 1, "NID_NTC"))
SECTION_TIMER = option("Q_SECTIONTIMER", "T_SECTIONTIMER D_SECTIONTIMERSTOPLOC")
MODE = run("D_MAMODE M_MAMODE V_MAMODE L_MAMODE L_ACKMAMODE")

# Every value but 0, the spare ones too, so that a bad voltage can be read past and named.
VOLTAGE = run("M_VOLTAGE", when("M_VOLTAGE", tuple(range(1, 16)), "NID_CTRACTION"))

NATIONAL_COMMON = run(
    "V_NVALLOWOVTRP V_NVSUPOVTRP D_NVOVTRP T_NVOVTRP D_NVPOTRP",
    "M_NVCONTACT T_NVCONTACT M_NVDERUN D_NVSTFF Q_NVDRIVER_ADHES",
)
NATIONAL_FACTORS = option(
    "Q_NVKINT",
    one_or_more(
        "Q_NVKVINTSET",
        when("Q_NVKVINTSET", 1, "A_NVP12 A_NVP23"),
        one_or_more(
            "V_NVKVINT M_NVKVINT",
            when("Q_NVKVINTSET", 1, Var("M_NVKVINT", note=msg("for deceleration above A_NVP23"))),
        ),
    ),
    one_or_more("L_NVKRINT M_NVKRINT"),
    "M_NVKTINT",
)


def profile(*element: Part) -> Body:
    """Either a list of such elements, or the point from which the train forgets its list."""
    return run(
        "Q_SCALE",
        option("Q_TRACKINIT", "D_TRACKINIT"),
        when("Q_TRACKINIT", 0, one_or_more(*element)),
    )


def suitability(axle_load: str) -> Body:
    return profile(
        "D_SUITABILITY Q_SUITABILITY",
        when("Q_SUITABILITY", 0, "M_LINEGAUGE"),
        when("Q_SUITABILITY", 1, axle_load),
        when("Q_SUITABILITY", 2, VOLTAGE),
    )


def _text_state(note: Message) -> Body:
    return run(
        Var("M_MODETEXTDISPLAY", note=note),
        Var("M_LEVELTEXTDISPLAY", note=note),
        when("M_LEVELTEXTDISPLAY", 1, Var("NID_NTC", note=note)),
    )


TEXT_CONDITIONS = run(
    "Q_SCALE Q_TEXTCLASS Q_TEXTDISPLAY D_TEXTDISPLAY",
    _text_state(msg("start condition")),
    "L_TEXTDISPLAY T_TEXTDISPLAY",
    _text_state(msg("end condition")),
    "Q_TEXTCONFIRM",
)
TEXT_ACKNOWLEDGEMENT = when(
    "Q_TEXTCONFIRM",
    (1, 2, 3),
    "Q_CONFTEXTDISPLAY",
    option("Q_TEXTREPORT", "NID_TEXTMESSAGE NID_C", KNOWN_RBC),
)
TEXT_STRING = Repeat(run("X_TEXT"), count=Var("L_TEXT"))
