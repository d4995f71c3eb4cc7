"""The variables that choose among a few alternatives."""

from decimal import Decimal

from telegrams.etcs.terms import Term, amount
from telegrams.messages import Message, msg, verbatim


def _choice(name: str, description: Message, *meanings: Message) -> Term:
    """The meanings of 0, 1, 2 and so on. Which a version may send is in the variable table."""
    return Term(name, description, dict(enumerate(meanings)))


_ALLOWED = (msg("not allowed"), msg("allowed"))
_FOLLOWS = (msg("not given"), msg("given below"))
_DIRECTIONS = (msg("reverse"), msg("nominal"))
_REACTIONS = (msg("train trip"), msg("service brake"), msg("no reaction"))
_SESSION = (msg("end the session"), msg("open a session"))
_STOP_OR_GO = (msg("stop the train"), msg("let the train pass"))

QUALIFIERS = (
    _choice("M_NVCONTACT", msg("Reaction to radio silence"), *_REACTIONS),
    _choice("M_NVDERUN", msg("Changing the driver's identity while moving"), *_ALLOWED),
    _choice("Q_ASPECT", msg("Order to a train in shunting"), *_STOP_OR_GO),
    _choice(
        "Q_CONFTEXTDISPLAY",
        msg("What removes the text"),
        msg("acknowledging always removes it"),
        msg("both acknowledging and the end condition are needed"),
    ),
    _choice("Q_DANGERPOINT", msg("Danger point"), *_FOLLOWS),
    _choice(
        "Q_DIFF",
        msg("Kind of train category"),
        msg("cant deficiency category"),
        msg("other category, replaces the cant deficiency speed"),
        msg("other category, does not replace the cant deficiency speed"),
    ),
    _choice(
        "Q_DIR", msg("Direction in which the packet applies"), *_DIRECTIONS, msg("both directions")
    ),
    _choice("Q_ENDTIMER", msg("End section timer"), *_FOLLOWS),
    _choice(
        "Q_FRONT",
        msg("How long the limit holds"),
        msg("until the train's rear has left"),
        msg("until the train's front has left"),
    ),
    _choice("Q_GDIR", msg("Direction of the gradient"), msg("downhill"), msg("uphill")),
    _choice("Q_LINK", msg("Whether the group is linked"), msg("unlinked"), msg("linked")),
    _choice(
        "Q_LINKORIENTATION", msg("Direction in which the linked group is passed"), *_DIRECTIONS
    ),
    _choice("Q_LINKREACTION", msg("Reaction to a linking fault"), *_REACTIONS),
    _choice(
        "Q_LOOPDIR",
        msg("Direction of the loop"),
        msg("opposite to the group's"),
        msg("the same as the group's"),
    ),
    _choice(
        "Q_LSSMA", msg("Display of the lowest supervised speed"), msg("hide it"), msg("show it")
    ),
    _choice("Q_LXSTATUS", msg("State of the level crossing"), msg("protected"), msg("unprotected")),
    _choice(
        "Q_MAMODE",
        msg("The start of the mode area"),
        msg("is not a supervised location"),
        msg("is a supervised location"),
    ),
    _choice("Q_MEDIA", msg("Kind of transmitter"), msg("a balise")),
    _choice(
        "Q_MPOSITION",
        msg("Kilometres in the named group's nominal direction"),
        msg("kilometres fall"),
        msg("kilometres rise"),
    ),
    _choice(
        "Q_NETWORKTYPE",
        msg("Radio network type"),
        verbatim("FRMCS"),
        verbatim("FRMCS + GSM-R"),
        verbatim("GSM-R"),
    ),
    _choice(
        "Q_NEWCOUNTRY",
        msg("Country or region of the named group"),
        msg("as the previous group in the packet, or else as the header"),
        _FOLLOWS[1],
    ),
    _choice("Q_NVDRIVER_ADHES", msg("The driver changing the adhesion factor"), *_ALLOWED),
    _choice(
        "Q_NVEMRRLS",
        msg("When the emergency brake is released"),
        msg("at standstill"),
        msg("once back under the permitted speed"),
    ),
    _choice("Q_NVGUIPERM", msg("Using the guidance curve"), *_ALLOWED),
    _choice("Q_NVINHSMICPERM", msg("Leaving out the compensation for speed inaccuracy"), *_ALLOWED),
    _choice("Q_NVKINT", msg("Correction factors"), *_FOLLOWS),
    _choice(
        "Q_NVKVINTSET",
        msg("Trains that this Kv set is for"),
        msg("freight trains"),
        msg("conventional passenger trains"),
    ),
    _choice("Q_NVSBFBPERM", msg("Using service brake feedback"), *_ALLOWED),
    _choice("Q_NVSBTSMPERM", msg("Using the service brake when braking to a target"), *_ALLOWED),
    _choice("Q_OVERLAP", msg("Overlap beyond the end of authority"), *_FOLLOWS),
    _choice(
        "Q_PBDSR",
        msg("Brake that must keep the braking distance"),
        msg("emergency brake"),
        msg("service brake"),
    ),
    _choice(
        "Q_PLATFORM",
        msg("Side of the platform, in the direction of travel"),
        msg("left side"),
        msg("right side"),
        msg("both sides"),
    ),
    _choice("Q_RBC", msg("Order for the RBC session"), *_SESSION),
    _choice("Q_RIU", msg("Order for the radio infill session"), *_SESSION),
    _choice(
        "Q_SCALE",
        msg("Unit of the packet's distances"),
        amount(Decimal("0.1"), "m"),
        amount(1, "m"),
        amount(10, "m"),
    ),
    _choice("Q_SECTIONTIMER", msg("Section timer"), *_FOLLOWS),
    _choice(
        "Q_SLEEPSESSION", msg("A sleeping unit"), msg("ignores the order"), msg("obeys the order")
    ),
    _choice("Q_SRSTOP", msg("Order to a train in staff responsible"), *_STOP_OR_GO),
    Term("Q_SSCODE", msg("Spreading code of the loop"), {15: msg("for tests only")}),
    _choice(
        "Q_STOPLX",
        msg("Stopping before the level crossing"),
        msg("need not stop"),
        msg("must stop"),
    ),
    _choice(
        "Q_SUITABILITY",
        msg("Kind of route suitability"),
        msg("loading gauge"),
        msg("axle load"),
        msg("traction system"),
    ),
    _choice("Q_TEXT", msg("Fixed text"), msg("level crossing unprotected"), msg("acknowledgement")),
    _choice("Q_TEXTCLASS", msg("Class of the text"), msg("auxiliary"), msg("important")),
    _choice(
        "Q_TEXTCONFIRM",
        msg("Acknowledgement of the text"),
        msg("no acknowledgement"),
        msg("must be acknowledged"),
        msg("service brake unless acknowledged by the end condition"),
        msg("emergency brake unless acknowledged by the end condition"),
    ),
    _choice(
        "Q_TEXTDISPLAY",
        msg("Conditions needed to start or end the text"),
        msg("any one of them"),
        msg("all of them"),
    ),
    _choice(
        "Q_TEXTREPORT",
        msg("Report of the acknowledgement"),
        msg("no report"),
        msg("report to the RBC"),
    ),
    _choice(
        "Q_TRACKINIT",
        msg("New or cleared profile"),
        msg("a profile follows"),
        msg("clear the profile"),
    ),
    Term("Q_UPDOWN", msg("Direction of transmission"), {1: msg("track to train")}),
    _choice(
        "Q_VBCO", msg("Virtual balise cover order"), msg("remove the cover"), msg("set the cover")
    ),
)
