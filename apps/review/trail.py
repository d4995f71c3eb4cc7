"""Each step in a revision's life is an entry in the facility's sealed audit trail.

The facts of an entry are made from the row it tells of, here and nowhere else, so that
`integrity.py` can make them again and compare.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from apps.accounts.models import Role, User
from apps.facilities import audit, keyring
from apps.facilities.access import require
from apps.facilities.models import AuditEntry, Facility
from apps.facilities.seals import instant
from apps.review.models import Comment, Enclosure, Package, Release, Revision, Signature

log = logging.getLogger(__name__)

SECTION = "revisions"

Action = AuditEntry.Action
Step = tuple[AuditEntry.Action, dict[str, Any]]


@contextmanager
def acting(user: User, facility: Facility, *roles: Role) -> Iterator[None]:
    """One step: all or nothing, and never at the same time as another in the facility."""
    with transaction.atomic():
        facility.lock()
        require(user, facility, *roles)
        keyring.own_keys()  # Also a step that writes no entry, such as a tick, is refused.
        yield


@contextmanager
def acting_on(user: User, revision: Revision, *roles: Role) -> Iterator[None]:
    with acting(user, revision.facility, *roles):
        revision.refresh_from_db(fields=["state"])
        yield


def write(user: User, revision: Revision, step: Step) -> None:
    action, facts = step
    audit.record(
        user, revision.facility, [audit.Event(action, SECTION, str(revision), None, facts)]
    )
    told = (revision.facility_id, revision.number, action.value, user.username, revision.digest)
    transaction.on_commit(lambda: log.info("Facility %s, revision %s: %s by %s, hash %s", *told))


def submitted(revision: Revision) -> Step:
    return Action.SUBMITTED, {"hash": revision.digest, "description": revision.description}


def enclosed(row: Enclosure) -> Step:
    return Action.ENCLOSED, {"name": row.name, "hash": row.content_id, "author": row.author_id}


def commented(row: Comment) -> Step:
    facts = {"text": row.text, "user": row.user_id, "person": row.person, "time": instant(row.time)}
    facts |= {"point": f"{row.subject} {row.point}"} if row.point else {}
    action = Action.RETURNED if row.returns else Action.COMMENTED
    return action, facts | ({"file": row.file} if row.file else {})


def signed(row: Signature) -> Step:
    action = Action.APPROVED if row.role == Role.APPROVER else Action.REVIEWED
    return action, {"hash": row.digest, "proof": row.proof}


def closed(revision: Revision) -> Step:
    """Recalled or outdated."""
    return Action(revision.state), {"hash": revision.digest}


def packed(row: Package) -> Step:
    return Action.PACKED, {"manifest": row.manifest_id, "signature": row.signature}


def put_in_service(row: Release) -> Step:
    facts = {"time": row.in_service_since and instant(row.in_service_since)}
    return Action.IN_SERVICE, facts | ({"replaced": str(row.replaced)} if row.replaced else {})


def superseded(row: Release) -> Step:
    return Action.SUPERSEDED, {"hash": row.revision.digest}
