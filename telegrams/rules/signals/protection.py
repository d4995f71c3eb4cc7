"""Skyddsavstånd and skyddssträcka: TDOK 2013:0624, chapters 8 to 10."""

from collections.abc import Iterator

from telegrams.derive.design import Design, per_design
from telegrams.derive.signals.protection import Assessment, assess
from telegrams.derive.signals.rows import ProtectionOutcome, ProtectionRow
from telegrams.derive.signals.surroundings import in_layout
from telegrams.findings import Remark, error, info, warning
from telegrams.messages import Message, joined, msg
from telegrams.plan.signals import SignalPoint
from telegrams.rules.registry import rule

_SUPERVISED_SPEED = 10


@per_design
def assessed(design: Design) -> list[tuple[SignalPoint, Assessment]]:
    return [
        (point, assessment)
        for point in design.plan.signal_points
        if (assessment := assess(in_layout(design.network, point), design.plan.etcs))
    ]


@rule("0624/9", msg("The protection distances are long enough"))
def distances(design: Design) -> Iterator[Remark]:
    for point, assessment in assessed(design):
        for row in assessment.distances:
            if row.outcome is ProtectionOutcome.SHORT:
                yield error(point, row.field, _shortfall(row))
        speed = assessment.protection.release_speed or 0
        if assessment.protection.approach == "Kör 40/10" and speed > _SUPERVISED_SPEED:
            message = msg(
                "The shorter lengths of Kör 40/10 rest on supervision to 10 km/h, but the release "
                "speed is {speed} km/h.",
                speed=speed,
            )
            yield error(point, "protection.release_speed", message)


@rule("0624/10", msg("The protection stretch is long enough"))
def stretches(design: Design) -> Iterator[Remark]:
    for point, assessment in assessed(design):
        for row in assessment.stretches:
            if row.outcome is ProtectionOutcome.SHORT:
                yield (warning if row.by_analogy else error)(point, row.field, _shortfall(row))
            elif row.outcome is ProtectionOutcome.UNKNOWN:
                message = msg(
                    "{subject}: {required} m is required, and no length is given.",
                    subject=row.subject,
                    required=row.required or 0,
                )
                yield warning(point, row.field, _with_note(message, row))


@rule("0624/8.2", msg("A waived protection distance meets all five conditions"))
def waiver(design: Design) -> Iterator[Remark]:
    for point, assessment in assessed(design):
        decision = assessment.protection.waiver
        if decision is None:
            continue
        if assessment.protection.approach != "shunting route":
            message = msg("The waiver has no effect: 8.2 concerns only shunting routes.")
            yield warning(point, "protection.waiver", message)
            continue
        outcomes = {row.outcome for row in assessment.distances}
        for condition in assessment.conditions:
            if not condition.met:
                message = msg(
                    "The waiver does not hold, since condition {number} is not shown to be met: "
                    "{condition}",
                    number=condition.number,
                    condition=condition.text,
                )
                remark = error if ProtectionOutcome.SHORT in outcomes else warning
                yield remark(point, condition.field, message)
        if ProtectionOutcome.WAIVED in outcomes:
            message = msg(
                "The protection distance is under 100 m, by decision {reference}.",
                reference=decision.reference,
            )
            yield info(point, "protection.waiver", message)


def _shortfall(row: ProtectionRow) -> Message:
    message = msg(
        "{subject}: {required} m is required, and {available} m is available.",
        subject=row.subject,
        required=row.required or 0,
        available=row.available or 0,
    )
    return _with_note(message, row)


def _with_note(message: Message, row: ProtectionRow) -> Message:
    return joined((message, row.note), " ") if row.note else message
