"""Every packet that a balise may send, declared once."""

from telegrams.etcs import blocks
from telegrams.etcs.blocks import GROUP, HEAD, KNOWN_GROUP, KNOWN_RBC, LEVEL, VOLTAGE, profile
from telegrams.etcs.faults import shown
from telegrams.etcs.nodes import (
    Body,
    Layout,
    Part,
    Rest,
    Var,
    one_or_more,
    option,
    run,
    when,
    zero_or_more,
)
from telegrams.etcs.versions import ALL, V1, V2, V3, known_version, since
from telegrams.messages import Message, Refusal, msg

END = 255

PACKETS: dict[str, dict[int, Layout]] = {version: {} for version in ALL}
"""By version, then by rising packet number."""


def layout_of(version: str, number: object) -> Layout:
    layouts = PACKETS[known_version(version)]
    if isinstance(number, int) and not isinstance(number, bool):
        if number in layouts:
            return layouts[number]
        if others := tuple(other for other in ALL if number in PACKETS[other]):
            raise Refusal(
                msg(
                    "Packet {number} does not exist in version {version}, only in {others}",
                    number=number,
                    version=version,
                    others=others,
                )
            )
    raise Refusal(
        msg("NID_PACKET: {value} is not a packet that a balise may send", value=shown(number))
    )


def _packet(
    number: int,
    versions: tuple[str, ...],
    title: Message,
    *parts: Part,
    head: Body = HEAD,
) -> None:
    layout = Layout(number, versions, title, run(head, *parts))
    for version in versions:
        PACKETS[version][number] = layout


_V1_1 = ("1.1",)
_FROM_1_1 = since("1.1")
_FROM_2 = since("2.0")

_packet(0, _FROM_2, msg("Virtual balise cover marker"), "NID_VBCMK", head=run("NID_PACKET"))
_packet(2, _FROM_1_1, msg("System version order"), "M_VERSION")
_packet(
    3,
    V1,
    msg("National values"),
    "Q_SCALE D_VALIDNV",
    zero_or_more("NID_C"),
    "V_NVSHUNT V_NVSTFF V_NVONSIGHT V_NVUNFIT V_NVREL D_NVROLL Q_NVSBTSMPERM Q_NVEMRRLS",
    blocks.NATIONAL_COMMON,
)
_packet(
    3,
    _FROM_2,
    msg("National values"),
    "Q_SCALE D_VALIDNV",
    one_or_more("NID_C"),
    "V_NVSHUNT V_NVSTFF V_NVONSIGHT V_NVLIMSUPERV V_NVUNFIT V_NVREL D_NVROLL",
    "Q_NVSBTSMPERM Q_NVEMRRLS Q_NVGUIPERM Q_NVSBFBPERM Q_NVINHSMICPERM",
    blocks.NATIONAL_COMMON,
    "A_NVMAXREDADH1 A_NVMAXREDADH2 A_NVMAXREDADH3 Q_NVLOCACC M_NVAVADH M_NVEBCL",
    blocks.NATIONAL_FACTORS,
)
_packet(
    5,
    ALL,
    msg("Linking"),
    "Q_SCALE",
    one_or_more("D_LINK", blocks.COUNTRY, "NID_BG Q_LINKORIENTATION Q_LINKREACTION Q_LOCACC"),
)
_packet(
    6,
    _FROM_1_1,
    msg("Virtual balise cover order"),
    "Q_VBCO NID_VBCMK NID_C",
    when("Q_VBCO", 1, "T_VBC"),
)
_packet(
    12,
    ALL,
    msg("Level 1 movement authority"),
    "Q_SCALE V_MAIN V_EMA T_EMA",
    zero_or_more("L_SECTION", blocks.SECTION_TIMER),
    "L_ENDSECTION",
    blocks.SECTION_TIMER,
    option("Q_ENDTIMER", "T_ENDTIMER D_ENDTIMERSTARTLOC"),
    option("Q_DANGERPOINT", "D_DP V_RELEASEDP"),
    option("Q_OVERLAP", "D_STARTOL T_OL D_OL V_RELEASEOL"),
)
_packet(16, ALL, msg("Repositioning"), "Q_SCALE L_SECTION")
_packet(21, ALL, msg("Gradient profile"), "Q_SCALE", one_or_more("D_GRADIENT Q_GDIR G_A"))
_packet(
    27,
    V1,
    msg("Static speed profile"),
    "Q_SCALE",
    one_or_more("D_STATIC V_STATIC Q_FRONT", zero_or_more("NC_DIFF V_DIFF")),
)
_packet(
    27,
    _FROM_2,
    msg("Static speed profile"),
    "Q_SCALE",
    one_or_more(
        "D_STATIC V_STATIC Q_FRONT",
        zero_or_more(
            "Q_DIFF", when("Q_DIFF", 0, "NC_CDDIFF"), when("Q_DIFF", (1, 2), "NC_DIFF"), "V_DIFF"
        ),
    ),
)
_packet(
    31,
    since("2.3"),
    msg("RBC handover order, FRMCS"),
    "Q_SCALE D_RBCTR NID_C",
    KNOWN_RBC,
    "Q_SLEEPSESSION",
)
_packet(32, since("2.3"), msg("Session order, FRMCS"), "Q_RBC NID_C NID_RBC Q_SLEEPSESSION")
_packet(39, V1, msg("Change of traction system"), "Q_SCALE D_TRACTION M_TRACTION")
_packet(39, _FROM_2, msg("Change of traction system"), "Q_SCALE D_TRACTION", VOLTAGE)
_packet(40, _FROM_2, msg("Change of allowed current"), "Q_SCALE D_CURRENT M_CURRENT")
_packet(
    41, ALL, msg("Level transition order"), "Q_SCALE D_LEVELTR", one_or_more(LEVEL, "L_ACKLEVELTR")
)
_packet(42, ALL, msg("Session order"), "Q_RBC NID_C NID_RBC NID_RADIO Q_SLEEPSESSION")
_packet(44, V1, msg("Data for applications outside ETCS"), "NID_XUSER", Rest("DATA"))
_packet(
    44,
    _FROM_2,
    msg("Data for applications outside ETCS"),
    "NID_XUSER",
    when("NID_XUSER", 102, "NID_NTC"),
    Rest("DATA"),
)
_packet(45, V1 + V2, msg("Radio network registration"), "NID_MN")
_packet(
    45, V3, msg("Radio network order"), "Q_NETWORKTYPE", when("Q_NETWORKTYPE", (1, 2), "NID_MN")
)
_packet(46, ALL, msg("Conditional level transition order"), one_or_more(LEVEL))
_packet(49, ALL, msg("Groups that may be passed in shunting"), zero_or_more(GROUP))
_packet(
    51,
    V1,
    msg("Axle load speed profile"),
    "Q_SCALE Q_TRACKINIT",
    when(
        "Q_TRACKINIT",
        0,
        one_or_more("D_AXLELOAD L_AXLELOAD Q_FRONT", zero_or_more("M_AXLELOAD V_AXLELOAD")),
    ),
)
_packet(
    51,
    _FROM_2,
    msg("Axle load speed profile"),
    profile("D_AXLELOAD L_AXLELOAD Q_FRONT", zero_or_more("M_AXLELOADCAT V_AXLELOAD")),
)
_packet(
    52,
    _FROM_2,
    msg("Permitted braking distance"),
    profile("D_PBD Q_GDIR G_PBDSR Q_PBDSR D_PBDSR L_PBDSR"),
)
_packet(65, ALL, msg("Temporary speed restriction"), "Q_SCALE NID_TSR D_TSR L_TSR Q_FRONT V_TSR")
_packet(66, ALL, msg("Revocation of a temporary speed restriction"), "NID_TSR")
_packet(67, ALL, msg("Big metal masses"), "Q_SCALE", one_or_more("D_TRACKCOND L_TRACKCOND"))
_packet(68, ALL, msg("Track condition"), profile("D_TRACKCOND L_TRACKCOND M_TRACKCOND"))
_packet(
    69, _FROM_2, msg("Station platforms"), profile("D_TRACKCOND L_TRACKCOND M_PLATFORM Q_PLATFORM")
)
_packet(
    70,
    V1,
    msg("Route suitability"),
    profile(
        "D_SUITABILITY",
        blocks.SUITABILITY_V1,
        when("Q_SUITABILITY", 1, "M_AXLELOAD"),
        when("Q_SUITABILITY", 2, "M_TRACTION"),
    ),
)
_packet(70, V2, msg("Route suitability"), blocks.suitability("M_AXLELOADCAT"))
_packet(70, V3, msg("Route suitability"), blocks.suitability("M_LINEAXLELOADCAT"))
_packet(71, ALL, msg("Adhesion factor"), "Q_SCALE D_ADHESION L_ADHESION M_ADHESION")

_TEXT = run(blocks.TEXT_CONDITIONS, blocks.TEXT_ACKNOWLEDGEMENT)
_packet(72, V1, msg("Plain text"), blocks.TEXT_CONDITIONS, blocks.TEXT_STRING)
_packet(72, ("2.0", "2.1"), msg("Plain text"), _TEXT, blocks.TEXT_STRING)
_packet(73, since("2.2"), msg("Plain text"), _TEXT, blocks.TEXT_STRING)
_packet(74, since("2.2"), msg("Fixed text"), _TEXT, "Q_TEXT")
_packet(76, ("2.0", "2.1"), msg("Fixed text"), _TEXT, "Q_TEXT")

_packet(
    79,
    ALL,
    msg("Geographical position"),
    "Q_SCALE",
    one_or_more(GROUP, "D_POSOFF Q_MPOSITION M_POSITION"),
)
_packet(80, V1, msg("Mode profile"), "Q_SCALE", one_or_more(blocks.MODE))
_packet(80, _FROM_2, msg("Mode profile"), "Q_SCALE", one_or_more(blocks.MODE, "Q_MAMODE"))
_packet(
    88,
    _FROM_2,
    msg("Level crossing"),
    "Q_SCALE NID_LX D_LX L_LX",
    option("Q_LXSTATUS", "V_LX", option("Q_STOPLX", "L_STOPLX")),
)
_packet(90, ALL, msg("Track ahead free up to the level 2/3 border"), GROUP)
_packet(
    131,
    ALL,
    msg("RBC handover order"),
    "Q_SCALE D_RBCTR NID_C",
    KNOWN_RBC,
    "NID_RADIO Q_SLEEPSESSION",
)
_packet(132, ALL, msg("Danger for shunting"), "Q_ASPECT")
_packet(
    133,
    ALL,
    msg("Radio infill area"),
    "Q_SCALE Q_RIU",
    Var("NID_C", note=msg("of the radio infill unit")),
    "NID_RIU NID_RADIO D_INFILL",
    Var("NID_C", note=msg("of the group at the next main signal")),
    KNOWN_GROUP,
)
_packet(134, ALL, msg("Loop announcement"), "Q_SCALE NID_LOOP D_LOOP L_LOOP Q_LOOPDIR Q_SSCODE")
_packet(135, _FROM_1_1, msg("Stop shunting on desk opening"))
_packet(136, ALL, msg("Infill location reference"), GROUP)
_packet(137, ALL, msg("Stop if in staff responsible"), "Q_SRSTOP")
_packet(138, ALL, msg("Reversing area"), "Q_SCALE D_STARTREVERSE L_REVERSEAREA")
_packet(139, ALL, msg("Reversing supervision"), "Q_SCALE D_REVERSE V_REVERSE")
_packet(141, ALL, msg("Default gradient for temporary speed restrictions"), "Q_GDIR G_TSR")
_packet(145, _FROM_1_1, msg("No braking for a missed balise of this group"))
_packet(180, _FROM_2, msg("Display of the lowest supervised speed"), option("Q_LSSMA", "T_LSSMA"))
_packet(181, _FROM_2, msg("Limited supervision marker"))
_packet(200, _V1_1, msg("Virtual balise cover marker"), "NID_VBCMK")
_packet(
    203,
    _V1_1,
    msg("National values for braking curves"),
    "Q_NVGUIPERM Q_NVSBFBPERM Q_NVINHSMICPERM",
    "A_NVMAXREDADH1 A_NVMAXREDADH2 A_NVMAXREDADH3 M_NVAVADH M_NVEBCL",
    blocks.NATIONAL_FACTORS,
)
_packet(206, _V1_1, msg("Track condition"), profile("D_TRACKCOND L_TRACKCOND M_TRACKCONDBC"))
_packet(207, _V1_1, msg("Route suitability"), blocks.suitability("M_AXLELOADCAT"))
_packet(239, _V1_1, msg("Change of traction system"), "Q_SCALE D_TRACTION", VOLTAGE)
_packet(245, ("2.3",), msg("Radio network type"), "Q_NETWORKTYPE")
_packet(254, ALL, msg("Default telegram marker"))
_packet(END, ALL, msg("End of information"), head=run("NID_PACKET"))
