"""What the installation's trail says of its restores, and which numbers they have made ambiguous.

A restore forgets the revisions that came after the backup, so their numbers are given out again.
Nobody can know how many there were, and so every later number stays ambiguous for good.
"""

from collections.abc import Mapping
from typing import Any

from django.db.models import Max, QuerySet

from apps.accounts import history
from apps.facilities import audit, witness
from apps.facilities.models import AuditEntry
from apps.review.models import Revision

SECTION = "backup"


def restores() -> QuerySet[AuditEntry]:
    return audit.installation_trail().filter(section=SECTION, action=AuditEntry.Action.RESTORED)


def restore_event(label: str, limits: Mapping[int, int], **facts: Any) -> audit.Event:
    """`limits` has, by facility, the highest number that is certain, where more is known."""
    highest = Revision.objects.order_by().values_list("facility").annotate(Max("number"))
    certain = {str(pk): min(number, limits.get(pk, number)) for pk, number in highest}
    return audit.Event(
        AuditEntry.Action.RESTORED, SECTION, label, after=facts | {"revisions": certain}
    )


def certain_up_to(facts: Any, facility: int) -> int:
    """Return the highest number that one restore, by its entry's facts, left unambiguous."""
    try:
        return int(facts["revisions"][str(facility)])
    except (KeyError, TypeError, ValueError):
        return 0


def is_ambiguous(facility: int, number: int) -> bool:
    """Whether a revision that a restore has taken away may have had this number too."""
    told = restores().values_list("after", flat=True)
    return any(number > certain_up_to(facts, facility) for facts in told)


def has_gone_back(facility: int) -> bool:
    """Whether the database lacks witnessed entries, as after a restore with other tools."""
    return bool(witness.lost_lines(facility))


def note_going_back(facility: int, number: int) -> None:
    """Put such a restore on record before a number is given out that may have been used."""
    if not is_ambiguous(facility, number):
        event = restore_event("audit-witness", {})
        audit.record_installation(None, [event], by=history.SERVER)
