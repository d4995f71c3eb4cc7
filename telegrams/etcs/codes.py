"""The variables that name something: identities, categories and characters."""

from telegrams.etcs.bcd import SHORT_NUMBER, bcd
from telegrams.etcs.terms import Reading, Term, amount
from telegrams.etcs.versions import V1, V2, V3, VERSION_NAMES
from telegrams.messages import Message, msg, verbatim


def _listed(*meanings: Message | str) -> dict[int, Message]:
    """Meanings for 0, 1, 2 and so on. A string is a designation that needs no translation."""
    return {
        raw: verbatim(meaning) if isinstance(meaning, str) else meaning
        for raw, meaning in enumerate(meanings)
    }


def _bit_set(*names: str) -> Reading:
    return lambda raw: verbatim(tuple(name for bit, name in enumerate(names) if raw >> bit & 1))


def _cant(millimetres: int) -> Message:
    return msg("cant deficiency {size} mm", size=millimetres)


def _character(raw: int) -> Message:
    character = bytes([raw]).decode("latin-1")
    return verbatim(f"“{character}”") if character.isprintable() else msg("not a printed character")


_AXLE_LOADS = ("A", "HS17", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "D4XL", "E4", "E5")
_PLATFORM_HEIGHTS = "200 300–380 550 580 680 685 730 760 840 900 915 920 960 1100"

_LEVELS_V3 = (msg("level 0"), msg("level NTC"), msg("level 1"), msg("level 2"))
_LEVELS = (*_LEVELS_V3, msg("level 3"))
_ANY_LEVEL = msg("no level condition")

_ON_SIGHT = msg("on sight")
_LIMITED = msg("limited supervision")
# All versions' codes. Which of them a version may send is in the variable table.
_TEXT_MODES = {
    0: msg("full supervision"),
    1: _ON_SIGHT,
    2: msg("staff responsible"),
    3: msg("automatic driving"),
    4: msg("unfitted"),
    5: msg("supervised manoeuvre"),
    6: msg("stand by"),
    7: msg("trip mode"),
    8: msg("post trip"),
    12: _LIMITED,
    14: msg("reversing mode"),
    15: msg("no mode condition"),
}

_CONDITIONS_FROM_3 = (
    msg("powerless: lower the pantograph"),
    msg("radio hole"),
    msg("air tightness"),
    msg("no regenerative brake"),
    msg("no eddy current service brake"),
    msg("no magnetic shoe brake"),
    msg("powerless: main switch off"),
)
_CONDITIONS_V1 = _listed(
    msg("no stopping: tunnel"),
    msg("no stopping: bridge"),
    msg("no stopping: other reason"),
    *_CONDITIONS_FROM_3,
)
_CONDITIONS = _listed(
    msg("no stopping"),
    msg("tunnel stopping area"),
    msg("sound the horn"),
    *_CONDITIONS_FROM_3,
    msg("no eddy current emergency brake"),
)

_VOLTAGES = _listed(
    msg("not electrified"),
    "AC 25 kV 50 Hz",
    msg("AC 15 kV 16.7 Hz"),
    "DC 3 kV",
    msg("DC 1.5 kV"),
    "DC 600/750 V",
)
_TRACTIONS = {
    traction: _VOLTAGES[voltage]
    for voltage, tractions in enumerate(
        (
            (0,),
            (2, 3, 7, 8, 26, 31, 34),
            (11, 12, 13, 15, 41, 42, 43, 44, 45, 46),
            (1, 32, 33),
            (5, 6),
        )
    )
    for traction in tractions
}

_TRAINS = (msg("freight train in P"), msg("freight train in G"), msg("passenger train"))
_CATEGORIES_V1 = _listed(
    *map(_cant, (275, 80, 100, 130, 150, 165, 180, 225, 300)), *_TRAINS, _cant(245), _cant(210)
)

CODES = (
    Term("DATA", msg("Data for the receiving application")),
    Term("M_ADHESION", msg("Adhesion"), _listed(msg("slippery rail"), msg("not slippery"))),
    Term("M_AXLELOADCAT", msg("Axle load category"), _listed(*_AXLE_LOADS)),
    Term(
        "M_DUP",
        msg("Duplicate balise"),
        _listed(
            msg("not a duplicate"),
            msg("copy of the next balise"),
            msg("copy of the previous balise"),
        ),
    ),
    Term(
        "M_LEVELTEXTDISPLAY",
        msg("Level for showing the text"),
        _listed(*_LEVELS, _ANY_LEVEL),
        versions=V1 + V2,
    ),
    Term(
        "M_LEVELTEXTDISPLAY",
        msg("Level for showing the text"),
        _listed(*_LEVELS_V3, _ANY_LEVEL),
        versions=V3,
    ),
    Term("M_LEVELTR", msg("Level to switch to"), _listed(*_LEVELS)),
    Term("M_LINEAXLELOADCAT", msg("Axle load categories allowed"), read=_bit_set(*_AXLE_LOADS)),
    Term("M_LINEGAUGE", msg("Loading gauges allowed"), read=_bit_set("G1", "GA", "GB", "GC")),
    Term("M_MAMODE", msg("Mode in the area"), _listed(_ON_SIGHT, msg("shunting mode"), _LIMITED)),
    Term(
        "M_MCOUNT",
        msg("Message counter"),
        {254: msg("matches no message"), 255: msg("matches every message")},
    ),
    Term("M_MODETEXTDISPLAY", msg("Mode for showing the text"), _TEXT_MODES),
    Term(
        "M_PLATFORM",
        msg("Platform height"),
        _listed(*(f"{height} mm" for height in _PLATFORM_HEIGHTS.split())),
    ),
    Term("M_TRACKCOND", msg("Kind of track condition"), _CONDITIONS_V1, versions=V1),
    Term("M_TRACKCOND", msg("Kind of track condition"), _CONDITIONS, versions=V2 + V3),
    Term("M_TRACKCONDBC", msg("Kind of track condition"), _CONDITIONS),
    Term("M_TRACTION", msg("Traction system"), _TRACTIONS, lambda _: msg("a national code")),
    Term(
        "M_VERSION",
        msg("System version"),
        {raw: verbatim(name) for raw, name in VERSION_NAMES.items()},
    ),
    Term("M_VOLTAGE", msg("Traction voltage"), _VOLTAGES),
    Term(
        "N_PIG",
        msg("Position in the group"),
        read=lambda raw: msg("balise number {number}", number=raw + 1),
    ),
    Term(
        "N_TOTAL",
        msg("Number of balises in the group, minus one"),
        {0: msg("1 balise")},
        lambda raw: msg("{count} balises", count=raw + 1),
    ),
    Term(
        "NC_CDDIFF",
        msg("Cant deficiency category"),
        _listed(
            *(amount(mm, "mm") for mm in (80, 100, 130, 150, 165, 180, 210, 225, 245, 275, 300))
        ),
    ),
    Term("NC_DIFF", msg("Train category"), _CATEGORIES_V1, versions=V1),
    Term("NC_DIFF", msg("Train category"), _listed(*_TRAINS), versions=V2 + V3),
    Term("NID_BG", msg("Identity of the balise group"), {16383: msg("unknown group")}),
    Term("NID_C", msg("Country or region")),
    Term("NID_CTRACTION", msg("National identity of the traction system")),
    Term("NID_LOOP", msg("Identity of the loop")),
    Term("NID_LX", msg("Identity of the level crossing")),
    Term(
        "NID_MN",
        msg("GSM-R network"),
        {bcd("901999", 24): verbatim("FRMCS (SRS 4.0.0)")},
        versions=V1,
    ),
    Term("NID_MN", msg("GSM-R network"), versions=V2 + V3),
    Term("NID_NTC", msg("National train control system")),
    Term("NID_PACKET", msg("Packet number")),
    Term("NID_RADIO", msg("Number to dial"), {SHORT_NUMBER: msg("the train's short number")}),
    Term("NID_RBC", msg("Identity of the RBC"), {16383: msg("the last known RBC")}),
    Term("NID_RIU", msg("Identity of the radio infill unit")),
    Term("NID_TEXTMESSAGE", msg("Identity of the text in the acknowledgement report")),
    Term(
        "NID_TSR",
        msg("Identity of the temporary speed restriction"),
        {255: msg("cannot be revoked")},
    ),
    Term("NID_VBCMK", msg("Marker of the virtual balise cover")),
    Term("NID_XUSER", msg("Receiving application"), versions=V1),
    Term(
        "NID_XUSER", msg("Receiving application"), {102: msg("a national system")}, versions=V2 + V3
    ),
    Term("X_TEXT", msg("Character, in ISO 8859-1"), read=_character),
)
