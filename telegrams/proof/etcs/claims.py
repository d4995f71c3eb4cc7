"""What must hold for every ETCS train."""

from telegrams.messages import Message, msg
from telegrams.proof.answers import Property

ALL: list[Property] = []


def _claim(
    rule: str,
    title: Message,
    abroad: str | None = None,
    waivable: bool = True,
    advice: bool = False,
) -> Property:
    ALL.append(Property(rule, title, abroad, waivable, advice=advice))
    return ALL[-1]


LEVEL = _claim("0630/7.6:level", msg("A train's level is that of its track"), "BV/etcs-level")
POSITION = _claim("0630/7.6.1:board", msg("The group at a board is a position group"))
RESET = _claim("0630/7.3.5:side", msg("A reset names the level of its own side of the border"))
ENTRY_ANNOUNCED = _claim("0630/7.3.1:border", msg("Every entry into E2/E3 is announced"))
EXIT_ANNOUNCED = _claim("0630/7.3.2:border", msg("Every exit from E2/E3 is announced"))
ENTRY_DISTANCE = _claim(
    "0630/7.3.1:distance", msg("The announced distance leads to an LTO_e2/3"), "BV/etcs-entry"
)
EXIT_DISTANCE = _claim(
    "0630/7.3.2:distance", msg("The announced distance leads to an LTO_stm/e1"), "BV/etcs-exit"
)
ENTRY_TIME = _claim(
    "0630/7.3.1:acknowledgement", msg("The driver has 8 to 25 s to acknowledge E2/E3")
)
EXIT_TIME = _claim(
    "0630/7.3.2:acknowledgement", msg("The driver has 8 to 25 s to acknowledge the other system")
)
CANCELLED = _claim(
    "0630/7.3.5:branch", msg("An announcement is carried out or cancelled"), "BV/etcs-branch"
)

RE_PASSED = _claim("0630/7.4.1:border", msg("Every train passes an RE before the border"))
PSA_RE_PASSED = _claim("0630/8.1:border", msg("Every train passes a PSA_RE before the PSA_LTO"))
SESSION = _claim("0630/7.4.1:session", msg("A train has a session when it needs one"))
RIGHT_RBC = _claim("0630/7.4.1:area", msg("A train changes RBC only by a handover"))
TAIL = _claim("0630/7.4.2:distance", msg("A train keeps its session until its tail is out"))

VALUES = _claim("0630/7.2:border", msg("Every train gets the national values before the border"))
COUNTRY = _claim("0630/7.2:country", msg("The national values hold where the train goes"))
KILOMETRE = _claim(
    "0630/7.8:display", msg("A train shows the kilometre of where it is"), advice=True
)
METAL = _claim("0630/7.7:announced", msg("Every train is told of a metal mass before it"))
COVER = _claim("0630/9.2:laid", msg("A cover is laid before a train meets its groups"))

BOARD = _claim("0630/7.13", msg("Every board stops a train in staff responsible"))
SHUNTING = _claim("0630/7.11:group", msg("A shunting limit stops shunting outbound"))
LISTED = _claim("BV/balise-list:guard", msg("Each limit of a shunting area has a group that trips"))
END_POINT = _claim("0624/11:board", msg("Every board has the protection of an end point"))

AUTHORITY = _claim(
    "0630/8.1.2.2:end", msg("An authority ends at a signal point, with its danger point")
)
TIMER = _claim("0630/8.1.2.2:time", msg("The timer of an authority can be met"))
SPEEDS = _claim("BV/etcs-speed", msg("No packet allows more speed than the track"), waivable=False)
GRADIENTS = _claim(
    "BV/etcs-gradient", msg("No packet gives a better gradient than the track"), waivable=False
)
BRAKING = _claim("BV/etcs-braking", msg("Every lower speed and every stop leaves room to brake"))
RESTRICTION = _claim("BV/etcs-restriction", msg("A train keeps a restriction until it is past it"))
