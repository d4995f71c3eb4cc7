"""Changes to a facility as a whole: creating it, replacing its draft, copying and removing it."""

from collections.abc import Mapping

from django.db import transaction
from django.dispatch import Signal

from apps.accounts import history
from apps.accounts.models import Membership, Role, User
from apps.facilities import audit, serials
from apps.facilities.access import require, require_creator
from apps.facilities.drafts import items_of, load_plan
from apps.facilities.editing import Stale, changing
from apps.facilities.models import Facility, Upload
from apps.facilities.rows import BATCH, tables
from telegrams.plan.compare import paired
from telegrams.plan.file import read_plan
from telegrams.plan.model import Plan
from telegrams.plan.serials import numbered
from telegrams.plan.validation import validated

removing = Signal()
"""Sent with the locked `facility`. An application that still needs it raises Refusal."""


@transaction.atomic
def create_facility(user: User, plan: Plan) -> Facility:
    """Its creator becomes its designer."""
    require_creator(user)
    facility = Facility.objects.create(name=plan.name)
    Membership.objects.create(user=user, facility=facility, role=Role.DESIGNER)
    with changing(user, facility):
        facility.set_settings(plan.settings)
        audit.record(user, facility, [audit.edit(None, plan.settings)])
        store_plan(user, facility, numbered(plan))
    history.roles_set(user, user, facility, [], [Role.DESIGNER])
    return facility


def upload_plan(user: User, content: bytes) -> Facility:
    plan = read_plan(content)
    with transaction.atomic():
        facility = create_facility(user, plan)
        Upload.objects.create(facility=facility, content=content)
    return facility


def replace_plan(user: User, facility: Facility, version: int, plan: Plan) -> None:
    """Make the draft say what the plan says. `version` is the facility's when the user looked."""
    with changing(user, facility):
        if version != facility.version - 1:
            raise Stale(facility.settings(), facility.version - 1)
        before = load_plan(Facility.objects.get(pk=facility.pk))
        plan = serials.with_serials(facility, plan, before)
        if before.settings != plan.settings:
            facility.set_settings(plan.settings)
            audit.record(user, facility, [audit.edit(before.settings, plan.settings)])
        store_plan(user, facility, plan)
        serials.retire(facility, serials.gone(before, plan))


@transaction.atomic
def copy_facility(user: User, facility: Facility, name: str) -> Facility:
    """Dispensations were granted to the original, and stay there. Its editors follow."""
    require(user, facility)
    data = load_plan(facility).data() | {"name": name, "dispensations": []}
    copy = create_facility(user, validated(Plan, data))
    audit.record(user, copy, [audit.origin(facility, copy)])
    return copy


def remove_facility(user: User, facility: Facility) -> None:
    """It disappears from every page, but its draft and its history are kept."""
    with changing(user, facility):
        removing.send(Facility, facility=facility)
        facility.removed = True
        audit.record(user, facility, [audit.edit(facility.settings(), None)])


def store_plan(
    user: User, facility: Facility, plan: Plan, renames: Mapping[tuple[str, str], str] | None = None
) -> None:
    """Write the objects that differ, with their audit trail. Call it inside `changing`.
    `renames` gives the plan's label for a stored object, by its section and label."""
    facility.last_serials = plan.last_serials
    for section, table in tables().items():
        old, new = items_of(facility, section), plan.of(section)
        keys = {id(item): pk for pk, item in old.items()}
        positions = dict(table.objects.filter(facility=facility).values_list("pk", "position"))
        written, moved, dropped, events = [], [], [], []
        for position, (before, after) in enumerate(paired(list(old.values()), new, renames)):
            pk = keys.get(id(before))
            if before != after:
                events.append(audit.edit(before, after))
            if after is None:
                dropped.append(keys[id(before)])
            elif before != after:
                written.append((pk, position, after))
            elif positions[pk] != position:
                moved.append(table(**{"id": pk, "position": position}))
        table.drop(dropped)
        table.store(facility.pk, facility.version, written)
        table.objects.bulk_update(moved, ["position"], BATCH)
        audit.record(user, facility, events)
