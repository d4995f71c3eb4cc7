"""Reads a facility's draft as a Plan."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction

from apps.facilities.models import Facility, Upload
from apps.facilities.rows import tables
from telegrams.derive.design import Elsewhere
from telegrams.plan.file import read_plan, write_plan
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.serials import numbered, place_key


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
    facility.refresh_from_db()
    plan = _read(facility, sections)
    if Facility.objects.filter(pk=facility.pk, version=facility.version).exists():
        return plan
    with transaction.atomic():
        facility.refresh_from_db(from_queryset=Facility.objects.select_for_update())
        return _read(facility, sections)


def plan_file(facility: Facility) -> bytes:
    """The uploaded file itself while the tables say what it says, else a new one."""
    plan = load_plan(facility)
    upload = Upload.objects.filter(facility=facility).first()
    if upload and numbered(read_plan(bytes(upload.content))) == plan:
        return bytes(upload.content)
    return write_plan(plan)


def elsewhere(facility: Facility) -> Elsewhere:
    others = Facility.objects.filter(removed=False).exclude(pk=facility.pk)
    atc, etcs, covers = (tables()[name] for name in ("atc_groups", "etcs_groups", "covers"))
    countries = {pk: each["nid_c"] for pk, each in others.values_list("pk", "etcs") if each}
    groups: Any = etcs.objects.filter(facility__in=others)
    serials: Any = atc.objects.filter(facility__in=others)
    return Elsewhere(
        groups=frozenset(
            (countries[pk], nid_bg)
            for pk, nid_bg in groups.values_list("facility", "nid_bg")
            if pk in countries
        ),
        serials=frozenset(
            (place_key(place), serial) for place, serial in serials.values_list("place", "serial")
        ),
        covers=tuple(covers.items(covers.objects.filter(facility__in=others)).values()),
    )


def _read(facility: Facility, sections: list[str]) -> Plan:
    lists = {section: tuple(items_of(facility, section).values()) for section in sections}
    return Plan(**dict(facility.settings()), last_serials=facility.last_serials, **lists)
