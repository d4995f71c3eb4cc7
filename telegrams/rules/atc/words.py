"""The words of a group make a valid message, and the aspects that must exist do."""

from collections.abc import Iterator

from telegrams.atc import tables
from telegrams.atc.meanings import describe
from telegrams.atc.reading import MessageKind, kind_of, read
from telegrams.atc.tables import NO_MESSAGE, Status
from telegrams.atc.words import BaliseName
from telegrams.derive.design import Design, per_design
from telegrams.derive.error_telegrams import ErrorTableRow, duty
from telegrams.findings import Remark, Severity, error, warning
from telegrams.messages import msg
from telegrams.rules.atc.states import OrdinaryState, states, states_by_group
from telegrams.rules.registry import rule

_OWN_X: dict[BaliseName, int] = {
    "P": tables.PREFIX_X,
    "C": tables.GRADIENT_X,
    "N": tables.NUMBER_X,
}
_KINDS = {
    "HS": {MessageKind.SIGNAL},
    "FS": {MessageKind.SIGNAL},
    "RFsi": {MessageKind.SIGNAL},
    "FFsi": {MessageKind.SIGNAL},
    "LB": {MessageKind.SIGNAL},
    "SH": {MessageKind.INCREASE},
    "OT": {MessageKind.WARNING, MessageKind.CROSSING},
    "HT": {MessageKind.BOARD},
    "OTV": {MessageKind.CROSSING},
    "BSK": {MessageKind.LANDSLIDE_STOP},
    "FSK": {MessageKind.LANDSLIDE_DISTANT},
}
_MAIN = (ErrorTableRow.MAIN, ErrorTableRow.LANDSLIDE_STOP)
_DISTANT = (ErrorTableRow.DISTANT, ErrorTableRow.LANDSLIDE_DISTANT)
_X_OF_A = {
    ErrorTableRow.MAIN: tables.SIGNAL_X,
    ErrorTableRow.DISTANT: tables.SIGNAL_X,
    ErrorTableRow.LEVEL_CROSSING: tables.WARNING_X,
    ErrorTableRow.LANDSLIDE_STOP: (tables.SPECIAL_X,),
    ErrorTableRow.LANDSLIDE_DISTANT: (tables.SPECIAL_X,),
}


@rule("K161145", msg("A main signal can say stop, and a distant signal expect stop"))
def restrictive_aspect(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        readings = [read({"A": words}) for words in group.ordinary("A")]
        found = duty(group, "A")
        if not readings:
            continue
        if found in _MAIN:
            if not any(reading.stop for reading in readings):
                yield error(group, "rows", msg("No aspect of the group says stop."))
        elif found in _DISTANT and not any(reading.expect_stop for reading in readings):
            yield error(group, "rows", msg("No aspect of the group says expect stop."))


@per_design
def _with_duty(design: Design) -> list[tuple[OrdinaryState, ErrorTableRow]]:
    """Each state, with the duty of its group's A balise."""
    duties = ((own, duty(group, "A")) for group, own in states_by_group(design))
    return [(state, found) for own, found in duties for state in own]


@rule("BV/words:category", msg("Each balise has an X word that fits its place in the group"))
def categories(design: Design) -> Iterator[Remark]:
    for state, of_a in _with_duty(design):
        for name, words in state.sent.items():
            if found := _wrong_category(state, of_a, name):
                severity, wanted = found
                message = msg(
                    "Balise {name} has X = {x}, where {wanted} belongs.",
                    name=name,
                    x=words.x,
                    wanted="/".join(map(str, wanted)),
                )
                yield state.remark(severity, name, message)


def _wrong_category(
    state: OrdinaryState, of_a: ErrorTableRow, name: BaliseName
) -> tuple[Severity, tuple[int, ...]] | None:
    """An error where the table of K161158 shows the X word; else the evidence is Norwegian."""
    kind = state.reading.kind
    severity, wanted = Severity.WARNING, tuple[int, ...]()
    if name in _OWN_X:
        severity, wanted = Severity.WARNING if name == "N" else Severity.ERROR, (_OWN_X[name],)
    elif name == "A" and of_a in _X_OF_A:
        severity, wanted = Severity.ERROR, _X_OF_A[of_a]
    elif name == "A":
        misplaced = state.sent["A"].x in (tables.PREFIX_X, tables.DISTANCE_X, tables.GRADIENT_X)
        severity = Severity.ERROR if misplaced else Severity.WARNING
        wanted = (1, 2, 3, 4, 5, 6, 7, 10, 11, 13)
    elif kind is MessageKind.SIGNAL:
        severity, wanted = Severity.ERROR, (tables.DISTANCE_X,)
    elif kind is MessageKind.INCREASE:
        wanted = (tables.DISTANCE_X,)
    elif kind in (MessageKind.WARNING, MessageKind.CROSSING):
        wanted = (tables.DISTANCE_X, tables.GRADIENT_X)
    elif kind is MessageKind.BOARD:
        wanted = tables.BOARD_X
    return (severity, wanted) if wanted and state.sent[name].x not in wanted else None


@rule("BV/words:distance", msg("B and C together give a distance"))
def distance_words(design: Design) -> Iterator[Remark]:
    for state in states(design):
        b = state.sent.get("B")
        if b and "C" in state.sent and b.x == tables.DISTANCE_X and b.z != 0:
            message = msg("With a C balise, BZ must be 0: CY takes its place in the distance.")
            yield state.remark(Severity.ERROR, "B", message)


@rule("BV/words:balise-error", msg("No ordinary telegram gives a balise error"))
def no_balise_error(design: Design) -> Iterator[Remark]:
    """A row may signal one on purpose with Y = 15. A missing distance is never meant."""
    for state in states(design):
        for name in () if state.reading.stop else state.reading.balise_errors:
            balise, words = state.group.balise(name), state.sent[name]
            meant = balise and not balise.fixed and words.y == tables.BALISE_ERROR
            message = msg(
                "Balise {name} sends {words}, which gives a balise error.",
                name=name,
                words=str(words),
            )
            yield state.remark(Severity.WARNING if meant else Severity.ERROR, name, message)


@rule("BV/words:unknown", msg("The words of a group have a known meaning"))
def known_codes(design: Design) -> Iterator[Remark]:
    """N has no known table, nor has P at a board, so a finding there would tell nothing."""
    for state in states(design):
        for name, meaning in describe(state.sent).items():
            judged = name in ("A", "B", "C") or (name == "P" and state.reading.displacement)
            if judged and meaning.status is Status.UNKNOWN:
                message = msg(
                    "The meaning of {words} in balise {name} is not known, so it is not checked.",
                    words=str(state.sent[name]),
                    name=name,
                )
                yield state.remark(Severity.WARNING, name, message)


@rule("BV/words:type", msg("A group sends the kind of message that its type names"))
def fits_type(design: Design) -> Iterator[Remark]:
    for group, own in states_by_group(design):
        for state in own if group.kind in _KINDS else ():
            a = state.sent["A"]
            fits = kind_of(a) in _KINDS[group.kind]
            if fits and state.reading.kind is MessageKind.SIGNAL:
                fits = (a.y != NO_MESSAGE) == (group.kind == "HS")
                fits = fits and (group.kind != "LB" or state.reading.linking)
            if not fits and a.y != tables.BALISE_ERROR:
                message = msg(
                    "The type is {type}, but balise A sends {words}: {meaning}.",
                    type=group.type,
                    words=str(a),
                    meaning=describe(state.sent)["A"].text,
                )
                yield warning(group, "type", message)
                break
