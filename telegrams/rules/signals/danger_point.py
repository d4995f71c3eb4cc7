"""Danger point and release speed: TDOK 2013:0624, chapter 11."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.signals.protection import (
    NEAR_DANGER_POINT,
    NEAR_RELEASE_SPEED,
    TOP_RELEASE_SPEED,
    Assessment,
    crossing_caution,
    danger_point_limit,
)
from telegrams.derive.signals.rows import ProtectionOutcome
from telegrams.findings import Remark, error, info, warning
from telegrams.messages import msg
from telegrams.plan.signals import SignalPoint
from telegrams.rules.registry import rule
from telegrams.rules.signals.protection import assessed

_DANGER_POINT = "protection.danger_point"
_RELEASE_SPEED = "protection.release_speed"
_LEAST_STRETCH = 50


@rule("0624/11", msg("The danger point lies within the protection, and at most 255 m away"))
def danger_point(design: Design) -> Iterator[Remark]:
    for point, assessment in assessed(design):
        given = assessment.protection.danger_point
        limit, reason = danger_point_limit(assessment.rows)
        if given is None:
            if assessment.danger_point:
                message = msg("An end point under full supervision needs a danger point.")
                yield warning(point, _DANGER_POINT, message)
        elif given > limit:
            message = msg(
                "The danger point at {metres} m lies too far away. {reason}",
                metres=given,
                reason=reason,
            )
            yield error(point, _DANGER_POINT, message)
        elif any(row.available is None for row in assessment.stretches):
            if given:
                message = msg(
                    "The danger point must lie within the protection stretch, which is not given "
                    "in full."
                )
                yield warning(point, _DANGER_POINT, message)
        elif given < limit and assessment.danger_point:
            message = msg(
                "The danger point is to lie as far away as possible, and {metres} m is allowed.",
                metres=limit,
            )
            yield info(point, _DANGER_POINT, message)


@rule("0624/11.1", msg("The release speed suits the protection and the danger point"))
def release_speed(design: Design) -> Iterator[Remark]:
    for point, assessment in assessed(design):
        protection = assessment.protection
        top, speed = TOP_RELEASE_SPEED.get(protection.approach), protection.release_speed
        if top is None:
            continue
        if caution := crossing_caution(protection):
            yield warning(point, "protection.level_crossing", caution)
        if speed is None:
            message = msg("An end point under full supervision needs a release speed.")
            yield warning(point, _RELEASE_SPEED, message)
        elif speed > top:
            message = msg(
                "{approach} allows a release speed of {top} km/h at most, not {speed} km/h.",
                approach=protection.approach,
                top=top,
                speed=speed,
            )
            yield error(point, _RELEASE_SPEED, message)
        elif top > NEAR_RELEASE_SPEED and speed != NEAR_RELEASE_SPEED:
            yield from _near_danger_point(point, assessment, speed)


def _near_danger_point(point: SignalPoint, assessment: Assessment, speed: int) -> Iterator[Remark]:
    """A stretch under 50 m is outside 11.1, and an error under chapter 10."""
    if any(row.outcome is ProtectionOutcome.SHORT for row in assessment.stretches):
        return
    given = assessment.protection.danger_point
    too_high = speed > NEAR_RELEASE_SPEED
    if given is None and too_high:
        message = msg(
            "{speed} km/h needs a danger point at least 10 m away, and none is given.", speed=speed
        )
        yield warning(point, _RELEASE_SPEED, message)
    elif given is not None and given < NEAR_DANGER_POINT:
        message = msg(
            "With the danger point at {metres} m, under 10 m, the release speed is to be 20 km/h, "
            "not {speed} km/h.",
            metres=given,
            speed=speed,
        )
        yield (error if too_high or _must_be_20(assessment) else warning)(
            point, _RELEASE_SPEED, message
        )


def _must_be_20(assessment: Assessment) -> bool:
    """Less may be right where the stretch is unknown, or a level crossing has rules of its own."""
    long_enough = all((row.available or 0) >= _LEAST_STRETCH for row in assessment.stretches)
    return long_enough and not crossing_caution(assessment.protection)
