"""Reads a facility's draft as a Plan."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import QuerySet

from apps.facilities.models import Facility, Upload
from apps.facilities.rows import tables
from telegrams.derive.design import Elsewhere
from telegrams.plan.file import read_stored_plan, write_plan
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.serials import numbered, place_key

T = TypeVar("T")


def items_of(facility: Facility, section: str) -> dict[int, Any]:
    table = tables()[section]
    return table.items(table.objects.filter(facility=facility))


def labels_of(facility: Facility, section: str) -> list[str]:
    rows = tables()[section].objects.filter(facility=facility).order_by("position")
    return list(rows.values_list("label", flat=True))


def load_plan(facility: Facility, sections: Iterable[str] = SECTIONS) -> Plan:
    """The draft at one instant, in a constant number of queries. Refreshes `facility`, whose
    `version` is then that of the plan."""
    sections = list(sections)
    return at_one_instant(facility, lambda: _read(facility, sections))


def at_one_instant(facility: Facility, read: Callable[[], T]) -> T:
    """Reads without a lock, and again under it if the draft was changed meanwhile."""
    facility.refresh_from_db()
    result = read()
    if Facility.objects.filter(pk=facility.pk, version=facility.version).exists():
        return result
    with transaction.atomic():
        facility.lock()
        return read()


def plan_file(facility: Facility) -> bytes:
    """The uploaded file itself while the tables say what it says, else a new one."""
    plan = load_plan(facility)
    upload = Upload.objects.filter(facility=facility).first()
    if upload and numbered(read_stored_plan(bytes(upload.content))) == plan:
        return bytes(upload.content)
    return write_plan(plan)


def elsewhere(facility: Facility) -> Elsewhere:
    others = Facility.objects.filter(removed=False).exclude(pk=facility.pk)
    table = tables()["covers"]
    covers = table.items(table.objects.filter(facility__in=others))
    rows: Any = tables()["atc_groups"].objects.filter(facility__in=others)
    serials = {(place_key(place), n) for place, n in rows.values_list("place", "serial")}
    return Elsewhere(_groups(others), frozenset(serials), tuple(covers.values()))


def _groups(facilities: QuerySet[Facility]) -> frozenset[tuple[int, int]]:
    countries = {pk: each["nid_c"] for pk, each in facilities.values_list("pk", "etcs") if each}
    rows: Any = tables()["etcs_groups"].objects.filter(facility__in=facilities)
    taken = rows.values_list("facility", "nid_c", "nid_bg")
    return frozenset(
        (countries[pk] if own is None else own, nid_bg)
        for pk, own, nid_bg in taken
        if pk in countries
    )


def _read(facility: Facility, sections: list[str]) -> Plan:
    lists = {section: tuple(items_of(facility, section).values()) for section in sections}
    return Plan(**dict(facility.settings()), last_serials=facility.last_serials, **lists)
