"""The protection beyond one signal point, with its danger point and release speed."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from telegrams.derive.signals.rows import (
    ProtectionOutcome,
    ProtectionRow,
    distance_rows,
    stretch_rows,
)
from telegrams.derive.signals.waiver import Condition, conditions
from telegrams.messages import Message, msg
from telegrams.plan.etcs import Etcs
from telegrams.plan.signals import Approach, Protection, SignalPoint

FARTHEST_DANGER_POINT = 255
NEAR_DANGER_POINT = 10
NEAR_RELEASE_SPEED = 20
TOP_RELEASE_SPEED: dict[Approach, int] = {"FS 40": 40, "FS 15": 15}
"""For the approaches under full supervision, which are those that have a danger point."""

_NEAR_CROSSING = 100


@dataclass(frozen=True)
class Proposal:
    """Metres or km/h, and why. `value` is None where none can be proposed."""

    clause: str
    value: Decimal | int | None
    reasons: tuple[Message, ...]


@dataclass(frozen=True)
class Assessment:
    """`danger_point` is the longest allowed. Both proposals are None outside full supervision."""

    protection: Protection
    distances: tuple[ProtectionRow, ...]
    stretches: tuple[ProtectionRow, ...]
    conditions: tuple[Condition, ...]
    danger_point: Proposal | None
    release_speed: Proposal | None

    @property
    def rows(self) -> tuple[ProtectionRow, ...]:
        return self.distances + self.stretches


def assess(point: SignalPoint, etcs: Etcs | None = None) -> Assessment | None:
    """None for a signal point whose protection has not been entered."""
    if point.protection is None:
        return None
    return _assess(point.protection, etcs is not None and etcs.baseline_2)


@lru_cache(maxsize=1024)
def _assess(protection: Protection, baseline_2: bool) -> Assessment:
    distances = distance_rows(protection)
    stretches = stretch_rows(protection, baseline_2)
    danger_point = release_speed = None
    if protection.approach in TOP_RELEASE_SPEED:
        danger_point = _longest(distances, stretches)
        release_speed = _release_speed(protection, distances + stretches, danger_point.value)
    return Assessment(
        protection, distances, stretches, conditions(protection), danger_point, release_speed
    )


def danger_point_limit(rows: tuple[ProtectionRow, ...]) -> tuple[Decimal, Message]:
    """The nearest of the limits that are known, and what it is."""
    limits = [(Decimal(FARTHEST_DANGER_POINT), msg("Chapter 11 allows 255 m at most."))]
    limits += [
        (row.available, msg("{subject}: {metres} m.", subject=row.subject, metres=row.available))
        for row in rows
        if row.available is not None
    ]
    return min(limits, key=lambda limit: limit[0])


def crossing_caution(protection: Protection) -> Message | None:
    if protection.level_crossing is None or protection.level_crossing >= _NEAR_CROSSING:
        return None
    return msg(
        "A level crossing lies {metres} m away. Within 100 m the rules of TDOK 2013:0270 apply "
        "as well, and Balisverk does not check them.",
        metres=protection.level_crossing,
    )


def _longest(
    distances: tuple[ProtectionRow, ...], stretches: tuple[ProtectionRow, ...]
) -> Proposal:
    if any(row.available is None for row in stretches):
        reason = msg("The protection stretch is not given in full, so it is taken as 0 m.")
        return Proposal("0624/11", Decimal(0), (reason,))
    metres, reason = danger_point_limit(distances + stretches)
    return Proposal("0624/11", metres, (reason,))


def _release_speed(
    protection: Protection, rows: tuple[ProtectionRow, ...], longest: Decimal | int | None
) -> Proposal:
    speed, reason = _by_tables(protection, rows)
    reasons = [reason]
    if speed is not None and speed > NEAR_RELEASE_SPEED:
        if protection.danger_point is None:
            speed = NEAR_RELEASE_SPEED
            reasons.append(
                msg("No danger point is given, so it is taken as under 10 m, which gives 20 km/h.")
            )
        elif min(protection.danger_point, longest or 0) < NEAR_DANGER_POINT:
            speed = NEAR_RELEASE_SPEED
            reasons.append(msg("A danger point under 10 m gives 20 km/h."))
    if protection.level_crossing is None:
        reasons.append(msg("No level crossing is given. One within 100 m brings further rules."))
    elif caution := crossing_caution(protection):
        reasons.append(caution)
    return Proposal("0624/11.1", speed, tuple(reasons))


def _by_tables(
    protection: Protection, rows: tuple[ProtectionRow, ...]
) -> tuple[int | None, Message]:
    """The highest release speed, up to that of the approach, whose rows are shown to be met."""
    top = TOP_RELEASE_SPEED[protection.approach]
    if _suffice(rows):
        return top, msg("The protection suffices for {speed} km/h.", speed=top)
    for approach, speed in TOP_RELEASE_SPEED.items():
        slower = protection.model_copy(update={"approach": approach})
        if speed < top and _suffice(distance_rows(slower) + stretch_rows(slower, baseline_2=False)):
            return speed, msg(
                "The protection given suffices only for 15 km/h. Choose the approach FS 15, or "
                "give the lengths that 40 km/h requires."
            )
    return None, msg("The protection is too short even for 15 km/h.")


def _suffice(rows: tuple[ProtectionRow, ...]) -> bool:
    return not any(
        row.outcome in (ProtectionOutcome.SHORT, ProtectionOutcome.UNKNOWN) for row in rows
    )
