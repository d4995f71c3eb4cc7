"""The variables that measure something: units and special values."""

from decimal import Decimal

from telegrams.etcs.terms import Term, amount, steps_of
from telegrams.etcs.versions import ALL, V1, V2, V3, since
from telegrams.messages import Message, msg, verbatim

_SPEED = steps_of("5", "km/h")
_SECONDS = steps_of("1", "s")
_METRES = steps_of("1", "m")
_PER_MILLE = steps_of("1", "‰")
_DECELERATION = steps_of("0.05", "m/s²")

_UNLIMITED = msg("unlimited")
_UNKNOWN = msg("not known")
_NO_CONDITION = msg("no such condition")
_PROFILE_ENDS = msg("the profile ends here")
_NATIONAL = msg("the national value")
_NO_POSITION = msg("stop computing the position")
_RELEASE = {126: msg("computed by the train"), 127: _NATIONAL}

_NO_CAP = {
    raw: msg("{meaning} (SRS 3.3.0 and 3.4.0 read {old})", meaning=meaning, old=_DECELERATION(raw))
    for raw, meaning in (
        (61, msg("no cap, show target information")),
        (62, msg("no cap, show time to indication")),
        (63, msg("no cap")),
    )
}


def _distance(
    name: str, description: Message, top: Message | None = None, versions: tuple[str, ...] = ALL
) -> Term:
    """`top` is what 32767 means, where that is not a distance."""
    return Term(name, description, {32767: top} if top else {}, scaled=True, versions=versions)


def _incremental(name: str, target: Message) -> Term:
    return _distance(
        name,
        msg("Distance to {target}, from the previous one or the location reference", target=target),
    )


def _speed(name: str, description: Message, versions: tuple[str, ...] = ALL) -> Term:
    return Term(name, description, read=_SPEED, versions=versions)


def _timer(name: str, description: Message) -> Term:
    return Term(name, description, {1023: _UNLIMITED}, _SECONDS)


def _adhesion_cap(name: str, trains: Message) -> Term:
    description = msg("Highest deceleration on slippery rail, {trains}", trains=trains)
    return Term(name, description, _NO_CAP, _DECELERATION)


def _train_length(raw: int) -> Message:
    return amount((0, 25, 50, 75, 100, 150)[raw] if raw < 6 else (raw - 4) * 100, "m")


def _kilometre(raw: int) -> Message:
    return verbatim(f"km {raw // 1000}+{raw % 1000:03}")


def _confidence(raw: int) -> Message:
    return amount(100 - Decimal(100).scaleb(-raw) if raw else 50, "%")


_VALID_FROM = msg("Distance to where the national values apply")
_KILOMETRE = msg("Track kilometre of the reference point")

QUANTITIES = (
    _adhesion_cap("A_NVMAXREDADH1", msg("passenger trains in P with adhesion-independent brakes")),
    _adhesion_cap("A_NVMAXREDADH2", msg("other passenger trains in P")),
    _adhesion_cap("A_NVMAXREDADH3", msg("freight trains")),
    Term("A_NVP12", msg("Lower pivot deceleration for Kv"), read=_DECELERATION),
    Term("A_NVP23", msg("Upper pivot deceleration for Kv"), read=_DECELERATION),
    _distance("D_ADHESION", msg("Distance to the adhesion area")),
    _incremental("D_AXLELOAD", msg("the axle load restriction")),
    _distance("D_CURRENT", msg("Distance to the change of allowed current")),
    _distance("D_DP", msg("Distance from the end of authority to the danger point")),
    _distance(
        "D_ENDTIMERSTARTLOC", msg("Distance from where the end section timer starts to the end")
    ),
    _incremental("D_GRADIENT", msg("the change of gradient")),
    _distance("D_INFILL", msg("Distance to where the radio infill order applies")),
    _distance("D_LEVELTR", msg("Distance to the level border"), msg("switch now")),
    _incremental("D_LINK", msg("the linked group")),
    _distance("D_LOOP", msg("Distance to the start of the loop"), _UNKNOWN),
    _distance("D_LX", msg("Distance to the level crossing")),
    _incremental("D_MAMODE", msg("the start of the mode area")),
    _distance("D_NVOVTRP", msg("Longest run under override")),
    _distance("D_NVPOTRP", msg("Longest reversing after a trip")),
    _distance("D_NVROLL", msg("Longest roll-away"), _UNLIMITED),
    _distance("D_NVSTFF", msg("Longest run in staff responsible"), _UNLIMITED),
    _distance("D_OL", msg("Distance from the end of authority to the end of the overlap")),
    _distance("D_PBD", msg("Permitted braking distance")),
    _incremental("D_PBDSR", msg("the start of the braking distance area")),
    _distance("D_POSOFF", msg("Distance from the named group to the kilometre reference point")),
    _distance("D_RBCTR", msg("Distance to the RBC border")),
    _distance("D_REVERSE", msg("Longest run in reversing mode"), _UNLIMITED),
    _distance(
        "D_SECTIONTIMERSTOPLOC", msg("Distance from the section's start to where its timer stops")
    ),
    _distance("D_STARTOL", msg("Distance from where the overlap timer starts to the end")),
    _distance("D_STARTREVERSE", msg("Distance to the reversing area")),
    _incremental("D_STATIC", msg("the change of speed")),
    _incremental("D_SUITABILITY", msg("the change of route suitability")),
    _distance("D_TEXTDISPLAY", msg("Distance to where the text is shown"), _NO_CONDITION),
    _incremental("D_TRACKCOND", msg("the start of the track condition")),
    _distance("D_TRACKINIT", msg("Distance to where the profile is cleared from")),
    _distance("D_TRACTION", msg("Distance to the change of traction system")),
    _distance("D_TSR", msg("Distance to the temporary speed restriction")),
    _distance("D_VALIDNV", _VALID_FROM, versions=V1),
    _distance("D_VALIDNV", _VALID_FROM, msg("apply now"), since("2.0")),
    Term("G_A", msg("Size of the gradient"), {255: _PROFILE_ENDS}, _PER_MILLE),
    Term("G_PBDSR", msg("Gradient for the braking distance"), read=_PER_MILLE),
    Term("G_TSR", msg("Default gradient for temporary speed restrictions"), read=_PER_MILLE),
    _distance("L_ACKLEVELTR", msg("Length of the acknowledgement zone before the level border")),
    _distance("L_ACKMAMODE", msg("Length of the acknowledgement zone before the mode area")),
    _distance("L_ADHESION", msg("Length of the adhesion area")),
    _distance("L_AXLELOAD", msg("Length of the axle load restriction")),
    _distance("L_ENDSECTION", msg("Length of the end section")),
    _distance("L_LOOP", msg("Length of the loop"), _UNKNOWN),
    _distance("L_LX", msg("Length of the level crossing")),
    _distance("L_MAMODE", msg("Length of the mode area"), _UNLIMITED),
    Term("L_NVKRINT", msg("Train length step for Kr"), read=_train_length),
    Term("L_PACKET", msg("Length of the packet"), read=lambda raw: msg("{size} bits", size=raw)),
    _distance("L_PBDSR", msg("Length of the braking distance area")),
    _distance("L_REVERSEAREA", msg("Length of the reversing area")),
    _distance("L_SECTION", msg("Length of the section")),
    _distance("L_STOPLX", msg("Length of the stopping zone before the level crossing")),
    Term("L_TEXT", msg("Number of characters in the text")),
    _distance("L_TEXTDISPLAY", msg("Length over which the text is shown"), _NO_CONDITION),
    _distance("L_TRACKCOND", msg("Length of the track condition")),
    _distance("L_TSR", msg("Length of the temporary speed restriction")),
    Term("M_AXLELOAD", msg("Axle load"), {126: msg("more than 40 t")}, steps_of("0.5", "t")),
    Term("M_CURRENT", msg("Allowed current"), {1023: _UNLIMITED}, steps_of("10", "A")),
    Term("M_NVAVADH", msg("Weighting of the available adhesion"), read=steps_of("0.05")),
    Term("M_NVEBCL", msg("Confidence level of the emergency brake"), read=_confidence),
    Term("M_NVKRINT", msg("Correction factor Kr, for train length"), read=steps_of("0.05")),
    Term("M_NVKTINT", msg("Correction factor Kt, for brake build-up time"), read=steps_of("0.05")),
    Term("M_NVKVINT", msg("Correction factor Kv, for speed"), read=steps_of("0.02")),
    Term("M_POSITION", _KILOMETRE, {1_048_575: _NO_POSITION}, _kilometre, versions=V1),
    Term("M_POSITION", _KILOMETRE, {16_777_215: _NO_POSITION}, _kilometre, versions=V2 + V3),
    Term("N_ITER", msg("Number of list elements that follow")),
    Term("Q_LOCACC", msg("Position tolerance of the group, plus or minus"), read=_METRES),
    Term("Q_NVLOCACC", msg("Default position tolerance of a group, plus or minus"), read=_METRES),
    _timer("T_EMA", msg("How long the target speed is valid")),
    _timer("T_ENDTIMER", msg("How long the end section is valid")),
    Term("T_LSSMA", msg("Delay before the lowest supervised speed is shown"), read=_SECONDS),
    Term("T_NVCONTACT", msg("Longest radio silence"), {255: _UNLIMITED}, _SECONDS),
    Term("T_NVOVTRP", msg("Longest time under override"), read=_SECONDS),
    _timer("T_OL", msg("How long the overlap is valid")),
    _timer("T_SECTIONTIMER", msg("How long the section is valid")),
    Term("T_TEXTDISPLAY", msg("How long the text is shown"), {1023: _NO_CONDITION}, _SECONDS),
    Term(
        "T_VBC",
        msg("How long the cover is valid"),
        {1: msg("1 day")},
        lambda raw: msg("{days} days", days=raw),
    ),
    _speed("V_AXLELOAD", msg("Speed for this axle load"), V1),
    _speed("V_AXLELOAD", msg("Speed for this axle load category and heavier ones"), V2),
    _speed("V_AXLELOAD", msg("Speed for this axle load category only"), V3),
    _speed("V_DIFF", msg("Speed for this train category")),
    _speed("V_EMA", msg("Speed at the end of the movement authority")),
    _speed("V_LX", msg("Speed over the unprotected level crossing")),
    Term("V_MAIN", msg("Signalled speed"), {0: msg("0 km/h: the train is tripped")}, _SPEED),
    Term("V_MAMODE", msg("Speed in the mode area"), {127: _NATIONAL}, _SPEED),
    _speed("V_NVALLOWOVTRP", msg("Highest speed for selecting override")),
    _speed("V_NVKVINT", msg("Speed step for Kv")),
    _speed("V_NVLIMSUPERV", msg("Speed in limited supervision")),
    _speed("V_NVONSIGHT", msg("Speed in on sight")),
    _speed("V_NVREL", msg("National release speed")),
    _speed("V_NVSHUNT", msg("Speed in shunting")),
    _speed("V_NVSTFF", msg("Speed in staff responsible")),
    _speed("V_NVSUPOVTRP", msg("Speed under override")),
    _speed("V_NVUNFIT", msg("Speed in unfitted")),
    Term("V_RELEASEDP", msg("Release speed for the danger point"), _RELEASE, _SPEED),
    Term("V_RELEASEOL", msg("Release speed for the overlap"), _RELEASE, _SPEED),
    _speed("V_REVERSE", msg("Speed in reversing mode")),
    Term("V_STATIC", msg("Basic static speed"), {127: _PROFILE_ENDS}, _SPEED),
    _speed("V_TSR", msg("Speed of the temporary speed restriction")),
)
