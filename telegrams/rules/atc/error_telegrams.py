"""The error and default telegrams: the table of K161158 with its notes, and those of K161160."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from telegrams.atc.reading import MessageKind, distance_of, kind_of
from telegrams.atc.restrictive import Restrictiveness
from telegrams.atc.tables import CROSSING_AT_MOST_80, GRADIENT_X, SIGNAL_X
from telegrams.atc.words import CODER_FAULTS, BaliseName, ErrorCode, Xyz
from telegrams.derive.atc import fault_telegrams
from telegrams.derive.coding import AtcCoding
from telegrams.derive.design import Design, per_design
from telegrams.derive.error_telegrams import (
    ErrorTableRow,
    duty,
    prescribed_error,
    prescribed_ocs950_default,
    signal_x,
)
from telegrams.derive.failsafe import Failure, Prescribed, failures, is_balise_error, may_repeat
from telegrams.findings import Remark, Severity, error, warning
from telegrams.messages import Message, msg
from telegrams.plan.atc import AtcBalise, AtcGroup, Coder
from telegrams.rules.atc.failsafe import SEVERITY, complete
from telegrams.rules.registry import rule

_BINDING = (
    ErrorTableRow.MAIN,
    ErrorTableRow.DISTANT,
    ErrorTableRow.LANDSLIDE_STOP,
    ErrorTableRow.LANDSLIDE_DISTANT,
)


@dataclass(frozen=True)
class Given:
    """An error or default telegram that the designer entered, with what it sends on each fault."""

    group: AtcGroup
    coder: Coder
    name: BaliseName
    field: str
    text: str
    sent: dict[ErrorCode, Xyz]

    @cached_property
    def prescribed(self) -> bool:
        table = Prescribed(self.group, self.coder)
        return all(table.allows(self.name, fault, words) for fault, words in self.sent.items())

    @property
    def balise_error(self) -> bool:
        return all(is_balise_error(words, fault) for fault, words in self.sent.items())

    @property
    def words(self) -> Xyz:
        return max(self.sent.values())


def _switchable(design: Design) -> Iterator[tuple[AtcCoding, Coder, int, AtcBalise]]:
    for coding in design.atc:
        for index, balise in enumerate(coding.group.balises):
            if coding.coder and not balise.fixed:
                yield coding, coding.coder, index, balise


def _given(design: Design, *, ocs950: bool = False) -> Iterator[Given]:
    return (given for given in _all_given(design) if (given.coder.type == "OCS950") == ocs950)


@per_design
def _all_given(design: Design) -> list[Given]:
    """What is derived follows the tables already."""
    found = []
    for coding, coder, index, balise in _switchable(design):
        for key, entered, faults in (
            ("error", balise.error, CODER_FAULTS if coder.has_inputs else ()),
            ("default", balise.default, (ErrorCode.DEFAULT,)),
        ):
            if entered and faults:
                sent = {fault: entered.on(fault) for fault in faults}
                field = f"balises.{index}.{key}"
                found.append(Given(coding.group, coder, balise.name, field, str(entered), sent))
    return found


def _must_be(given: Given, wanted: object) -> Message:
    return msg(
        "On a fault, balise {name} sends {given}. The table prescribes {wanted}.",
        name=given.name,
        given=given.text,
        wanted=str(wanted),
    )


def _only_x_differs(given: Given, wanted: dict[ErrorCode, Xyz]) -> bool:
    """That is for the rule on X words to report."""
    return all((w.y, w.z) == (wanted[f].y, wanted[f].z) for f, w in given.sent.items())


@rule("K161158:table", msg("The error telegrams of an A balise follow the table"))
def a_follows_table(design: Design) -> Iterator[Remark]:
    for given in _given(design):
        if given.name != "A" or given.prescribed:
            continue
        found = duty(given.group, given.name)
        if found in _BINDING and (wanted := prescribed_error(given.group, given.name)):
            if not _only_x_differs(given, {fault: wanted.on(fault) for fault in ErrorCode}):
                yield error(given.group, given.field, _must_be(given, wanted))
        elif found is ErrorTableRow.LEVEL_CROSSING and not all(
            kind_of(words) is MessageKind.CROSSING and words.z <= CROSSING_AT_MOST_80
            for words in given.sent.values()
        ):
            yield error(given.group, given.field, _must_be(given, "2/6, 12–14, 0–6"))


def _wrong_x(given: Given) -> Iterator[Remark]:
    group, x = given.group, given.words.x
    allowed = {words.x for words in group.ordinary(given.name)}
    if wanted := prescribed_error(group, given.name):
        allowed = {wanted.x}
    if allowed & set(SIGNAL_X):
        allowed = (allowed - set(SIGNAL_X)) | {1, signal_x(group)}
    if x == 4 and allowed == {1}:
        message = msg("A row has AX = 1, so the telegrams sent on a fault must have it too.")
        yield error(group, given.field, message)
    elif allowed and x not in allowed:
        message = msg(
            "On a fault, balise {name} sends X = {x}. It must be {allowed}.",
            name=given.name,
            x=x,
            allowed="/".join(map(str, sorted(allowed))),
        )
        yield error(group, given.field, message)


@rule("K161158:x-word", msg("Error telegrams keep the X word, and AX = 1 if any row has it"))
def x_word(design: Design) -> Iterator[Remark]:
    for given in _given(design):
        yield from _wrong_x(given)


@rule("K161158:repeater", msg("A repeating group gives a balise error only after analysis"))
def repeater_analysis(design: Design) -> Iterator[Remark]:
    for given in _given(design):
        group = given.group
        if given.name == "A" and given.balise_error and may_repeat(group) and not group.analysis:
            message = msg(
                "A balise error on a fault is allowed only at a repeating group, after an analysis "
                "of the sighting among other things. Refer to that analysis."
            )
            yield warning(group, "analysis", message)


@rule("K161158:by-14", msg("A B balise with BY = 14 in its rows follows the table"))
def by_14(design: Design) -> Iterator[Remark]:
    for given in _given(design):
        found = duty(given.group, given.name)
        kinds = {words.y == 14 for words in given.group.ordinary(given.name)}
        binding = (found is ErrorTableRow.DISTANCE and kinds == {True, False}) or (
            found is ErrorTableRow.DISTANCE_WITH_GRADIENT and True in kinds
        )
        if binding and not given.prescribed:
            wanted = prescribed_error(given.group, given.name)
            yield error(given.group, given.field, _must_be(given, wanted))


@rule("K161158:alike", msg("The five error telegrams differ only in the error code"))
def five_alike(design: Design) -> Iterator[Remark]:
    for coding, coder, index, balise in _switchable(design):
        coded = balise.error or prescribed_error(coding.group, balise.name)
        if not (coder.has_inputs and balise.default and coded):
            continue
        if balise.default.on(ErrorCode.DEFAULT) != coded.on(ErrorCode.DEFAULT):
            message = msg(
                "Balise {name} has the error telegram {error} but the default {default}. They may "
                "differ only in the error code.",
                name=balise.name,
                error=str(coded),
                default=str(balise.default),
            )
            yield error(coding.group, f"balises.{index}.default", message)


@rule("K161158:restrictive", msg("No error telegram is less restrictive than a row"), firm=True)
def restrictive(design: Design) -> Iterator[Remark]:
    return _less_restrictive(design, ocs950=False)


@rule("K161160:restrictive", msg("No OCS950 default is less restrictive than a row"), firm=True)
def ocs950_restrictive(design: Design) -> Iterator[Remark]:
    """K161158 exempts the OCS950 from its table only, not from item 2."""
    return _less_restrictive(design, ocs950=True)


def _less_restrictive(design: Design, *, ocs950: bool) -> Iterator[Remark]:
    """One finding for each field, about its worst case."""
    for coding in design.atc:
        group, coder = coding.group, coding.coder
        if coder is None or (coder.type == "OCS950") != ocs950:
            continue
        if all(balise.fixed for balise in group.balises):
            continue
        worst: dict[str, Remark] = {}
        for failure in failures(group, coder):
            if failure.verdict.outcome is Restrictiveness.PROVEN or not complete(group, failure):
                continue
            remark = _remark(group, coder, failure)
            known = worst.setdefault(remark.field, remark)
            if (known.severity, remark.severity) == (Severity.WARNING, Severity.ERROR):
                worst[remark.field] = remark
        yield from worst.values()


def _remark(group: AtcGroup, coder: Coder, failure: Failure) -> Remark:
    fault = failure.fault
    words = fault_telegrams(group, coder, fault)
    struck = [failure.alone] if failure.alone else list(words)
    prescribed = Prescribed(group, coder).among(fault, words)
    own = [name for name in struck if name not in prescribed]
    name = next(iter(own or struck))
    index, balise = next(each for each in enumerate(group.balises) if each[1].name == name)
    key = (
        "default"
        if fault is ErrorCode.DEFAULT and (balise.default or not coder.has_inputs)
        else "error"
    )
    aspect = group.rows[failure.row].aspect
    if failure.alone:
        message = msg(
            "If balise {name} alone loses contact with the coder, it sends {words} in {aspect}. "
            "{reason}",
            name=name,
            words=str(words[name]),
            aspect=aspect,
            reason=failure.verdict.reason,
        )
    else:
        message = msg(
            "On fault {code}, the group sends {words} in place of {aspect}. {reason}",
            code=int(fault),
            words="; ".join(f"{each} {xyz}" for each, xyz in words.items()),
            aspect=aspect,
            reason=failure.verdict.reason,
        )
    # What a table prescribes is not refused, but the reviewer is told.
    severity = SEVERITY[failure.verdict.outcome] if own else Severity.WARNING
    return Remark(severity, group, f"balises.{index}.{key}", message)


@rule("K161160:x-word", msg("An OCS950 default keeps the X word, and AX = 1 if any row has it"))
def ocs950_x_word(design: Design) -> Iterator[Remark]:
    for given in _given(design, ocs950=True):
        yield from _wrong_x(given)


@rule("K161160", msg("The default telegrams under an OCS950 follow its tables"))
def ocs950_tables(design: Design) -> Iterator[Remark]:
    for given in _given(design, ocs950=True):
        wanted = prescribed_ocs950_default(given.group, given.name)
        if wanted is None or _only_x_differs(given, {ErrorCode.DEFAULT: wanted}):
            continue
        if not _nearer_or_steeper(given, wanted):
            yield error(given.group, given.field, _must_be(given, wanted))


def _nearer_or_steeper(given: Given, wanted: Xyz) -> bool:
    """Notes 2 to 4 give the longest distance and the gentlest fall that are allowed."""
    group = given.group
    if given.name not in ("B", "C") or duty(group, "A") is not ErrorTableRow.DISTANT:
        return False
    sent = group.sent() | fault_telegrams(group, given.coder, ErrorCode.DEFAULT)
    coded = distance_of(sent.get("B"), sent.get("C"))
    limit = distance_of(
        prescribed_ocs950_default(group, "B"),
        prescribed_ocs950_default(group, "C") if group.balise("C") else None,
    )
    steep = given.words.x != GRADIENT_X or given.words.z <= wanted.z
    return bool(coded and limit and coded.value <= limit.value and steep)
