"""The width of each variable and the raw values a balise may send, by system version."""

from dataclasses import dataclass

from telegrams.etcs.bcd import SHORT_NUMBER, bcd_problem
from telegrams.etcs.versions import ALL, V1, V2, V3, VERSIONS, since
from telegrams.messages import Message, msg


@dataclass(frozen=True, slots=True)
class Variable:
    """`valid` holds spans of raw values, both ends included. With `bcd`, so is any BCD number."""

    name: str
    width: int
    valid: tuple[tuple[int, int], ...]
    bcd: bool = False

    def problem(self, raw: int) -> Message | None:
        """Why a balise may not send this value, or None."""
        for low, high in self.valid:
            if low <= raw <= high:
                return None
        if self.bcd:
            return bcd_problem(raw, self.width)
        valid = tuple(f"{low}–{high}" if low < high else low for low, high in self.valid)
        return msg(
            "{value} is not a value a balise may send; the valid values are {valid}",
            value=raw,
            valid=valid,
        )


VARIABLES: dict[str, dict[str, Variable]] = {version: {} for version in ALL}
"""By version, then by name. Which of them a version uses follows from its packets."""


def _declare(
    names: str,
    width: int,
    *valid: int | tuple[int, int],
    versions: tuple[str, ...] = ALL,
    bcd: bool = False,
) -> None:
    """Without `valid` or `bcd`, every value that fits is valid."""
    spans = tuple((span, span) if isinstance(span, int) else span for span in valid)
    if not spans and not bcd:
        spans = ((0, (1 << width) - 1),)
    for name in names.split():
        variable = Variable(name, width, spans, bcd)
        for version in versions:
            VARIABLES[version][name] = variable


_declare("A_NVMAXREDADH1 A_NVMAXREDADH2 A_NVMAXREDADH3 A_NVP12 A_NVP23", 6)

_declare(
    """D_ADHESION D_AXLELOAD D_CURRENT D_DP D_ENDTIMERSTARTLOC D_GRADIENT D_INFILL D_LEVELTR D_LINK
    D_LOOP D_LX D_MAMODE D_NVOVTRP D_NVPOTRP D_NVROLL D_NVSTFF D_OL D_PBD D_PBDSR D_POSOFF D_RBCTR
    D_REVERSE D_SECTIONTIMERSTOPLOC D_STARTOL D_STARTREVERSE D_STATIC D_SUITABILITY D_TEXTDISPLAY
    D_TRACKCOND D_TRACKINIT D_TRACTION D_TSR D_VALIDNV""",
    15,
)

_declare("G_A G_PBDSR G_TSR", 8)

_declare(
    """L_ACKLEVELTR L_ACKMAMODE L_ADHESION L_AXLELOAD L_ENDSECTION L_LOOP L_LX L_MAMODE L_PBDSR
    L_REVERSEAREA L_SECTION L_STOPLX L_TEXTDISPLAY L_TRACKCOND L_TSR""",
    15,
)
_declare("L_NVKRINT", 5)
_declare("L_PACKET", 13)
_declare("L_TEXT", 8)

_declare("M_ADHESION M_NVDERUN", 1)
_declare("M_AXLELOAD", 7, (0, 80), 126)
_declare("M_AXLELOADCAT", 7, (0, 12))
_declare("M_CURRENT", 10, (0, 1000), 1023)
_declare("M_DUP M_NVCONTACT", 2, (0, 2))
_declare("M_LEVELTEXTDISPLAY", 3, (0, 5), versions=V1 + V2)
_declare("M_LEVELTEXTDISPLAY", 3, (0, 4), versions=V3)
_declare("M_LEVELTR", 3, (0, 4), versions=V1 + V2)
_declare("M_LEVELTR", 3, (0, 3), versions=V3)
_declare("M_LINEAXLELOADCAT", 16, (1, 8191))
_declare("M_LINEGAUGE", 8, (1, 15))
_declare("M_MAMODE", 2, (0, 1), versions=V1)
_declare("M_MAMODE", 2, (0, 2), versions=since("2.0"))
_declare("M_MCOUNT M_TRACTION", 8)
_declare("M_MODETEXTDISPLAY", 4, (0, 2), 4, (6, 8), (14, 15), versions=V1)
_declare("M_MODETEXTDISPLAY", 4, (0, 2), 4, (6, 8), 12, (14, 15), versions=("2.0", "2.1"))
_declare("M_MODETEXTDISPLAY", 4, (0, 4), (6, 8), 12, (14, 15), versions=("2.2",))
_declare("M_MODETEXTDISPLAY", 4, (0, 8), 12, (14, 15), versions=since("2.3"))
_declare("M_NVAVADH", 5, (0, 20))
_declare("M_NVEBCL", 4, (0, 9))
_declare("M_NVKRINT M_NVKTINT", 5)
_declare("M_NVKVINT", 7)
_declare("M_PLATFORM", 4, (0, 13))
_declare("M_POSITION", 20, versions=V1)
_declare("M_POSITION", 24, (0, 9_999_999), 16_777_215, versions=since("2.0"))
_declare("M_TRACKCOND", 4, (0, 9), versions=V1)
_declare("M_TRACKCOND", 4, (0, 10), versions=since("2.0"))
_declare("M_TRACKCONDBC", 4, (0, 10))
_declare("M_VERSION", 7, *VERSIONS.values())
_declare("M_VOLTAGE", 4, (0, 5))

_declare("N_ITER", 5)
_declare("N_PIG N_TOTAL", 3)
_declare("NC_CDDIFF", 4, (0, 10))
_declare("NC_DIFF", 4, (0, 13), versions=V1)
_declare("NC_DIFF", 4, (0, 2), versions=since("2.0"))

_declare("NID_BG NID_LOOP NID_RBC NID_RIU", 14)
_declare("NID_C NID_CTRACTION", 10)
_declare("NID_LX", 8, (0, 126))
_declare("NID_MN", 24, bcd=True)
_declare("NID_NTC NID_PACKET NID_TEXTMESSAGE", 8)
_declare("NID_RADIO", 64, SHORT_NUMBER, bcd=True)
_declare("NID_TSR", 8, (0, 126), 255)
_declare("NID_VBCMK", 6)
_declare("NID_XUSER", 9)

_declare(
    """Q_ASPECT Q_CONFTEXTDISPLAY Q_DANGERPOINT Q_ENDTIMER Q_FRONT Q_GDIR Q_LINK Q_LINKORIENTATION
    Q_LOOPDIR Q_LSSMA Q_LXSTATUS Q_MAMODE Q_MPOSITION Q_NEWCOUNTRY Q_NVDRIVER_ADHES Q_NVEMRRLS
    Q_NVGUIPERM Q_NVINHSMICPERM Q_NVKINT Q_NVSBFBPERM Q_NVSBTSMPERM Q_OVERLAP Q_PBDSR Q_RBC Q_RIU
    Q_SECTIONTIMER Q_SLEEPSESSION Q_SRSTOP Q_STOPLX Q_TEXTDISPLAY Q_TEXTREPORT Q_TRACKINIT
    Q_VBCO""",
    1,
)
_declare("Q_DIFF Q_DIR Q_LINKREACTION Q_NETWORKTYPE Q_PLATFORM Q_SCALE Q_SUITABILITY", 2, (0, 2))
_declare("Q_LOCACC Q_NVLOCACC", 6)
_declare("Q_MEDIA", 1, 0)
_declare("Q_NVKVINTSET Q_TEXTCLASS", 2, (0, 1))
_declare("Q_SSCODE", 4)
_declare("Q_TEXT", 8, (0, 1))
_declare("Q_TEXTCONFIRM", 2, (0, 2), versions=V1)
_declare("Q_TEXTCONFIRM", 2, versions=since("2.0"))
_declare("Q_UPDOWN", 1, 1)

_declare("T_EMA T_ENDTIMER T_OL T_SECTIONTIMER T_TEXTDISPLAY", 10)
_declare("T_LSSMA T_NVCONTACT T_NVOVTRP T_VBC", 8)

_declare(
    """V_AXLELOAD V_DIFF V_EMA V_LX V_MAIN V_NVALLOWOVTRP V_NVKVINT V_NVLIMSUPERV V_NVONSIGHT
    V_NVREL V_NVSHUNT V_NVSTFF V_NVSUPOVTRP V_NVUNFIT V_REVERSE V_TSR""",
    7,
    (0, 120),
)
_declare("V_MAMODE V_STATIC", 7, (0, 120), 127)
_declare("V_RELEASEDP V_RELEASEOL", 7, (0, 120), (126, 127))

_declare("X_TEXT", 8)
