"""The danger point and release speed that Balisverk proposes for a signal point."""

from dataclasses import dataclass

from apps.accounts.models import User
from apps.facilities import editing
from apps.facilities.models import Facility
from apps.facilities.rows import Row
from telegrams.derive.signals.protection import Proposal, assess
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import Etcs
from telegrams.plan.signals import SignalPoint
from telegrams.plan.validation import validated


@dataclass(frozen=True)
class Proposed:
    """`point` has both values. It is None if no release speed can be proposed."""

    danger_point: Proposal
    release_speed: Proposal
    point: SignalPoint | None


def proposed(point: SignalPoint, etcs: Etcs | None) -> Proposed | None:
    """The release speed is the one that goes with the proposed danger point, not the stored."""
    now = assess(point, etcs)
    if now is None or now.danger_point is None:
        return None
    moved = _with(point, danger_point=now.danger_point.value)
    then = assess(moved, etcs)
    if then is None or then.release_speed is None:
        return None
    speed = then.release_speed.value
    taken = None if speed is None else _with(moved, release_speed=speed)
    return Proposed(now.danger_point, then.release_speed, taken)


def take_proposal(user: User, facility: Facility, row: Row, version: int) -> None:
    """`version` is that of the row on the page that showed the proposal."""
    proposal = proposed(row.item(), facility.settings().etcs)
    if proposal is None or proposal.point is None:
        raise Refusal(msg("There is no proposal to take. Nothing was saved."))
    editing.change_item(user, facility, row.pk, version, proposal.point)


def _with(point: SignalPoint, **values: object) -> SignalPoint:
    data = point.data()
    return validated(SignalPoint, data | {"protection": data["protection"] | values})
