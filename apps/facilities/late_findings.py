"""Lets the page of an object in a large draft answer before the draft is checked.

Such a page says that it is being checked, and `static/checking.js` asks for it again with the
header `Await-Check`. One such request makes the check. The others are answered at once as before,
and ask again, so that a check never takes more than one of the server's threads.
"""

from collections.abc import Collection

from apps.facilities.access import Request
from apps.facilities.checking import (
    Checked,
    Inspection,
    finished_check,
    is_being_checked,
    whole_draft,
)
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from telegrams.findings import Finding
from telegrams.plan.model import Plan, Settings
from telegrams.plan.values import Item

MOST_CHECKED_AT_ONCE = 300
"""Objects in a draft whose pages wait for the check."""


def inspect_for_page(request: Request, item: Item) -> Inspection | None:
    """The inspection of a stored object, or None if the page is to fetch it afterwards. The page
    must then include facilities/checking.html."""
    facility = request.facility
    if request.method != "GET":  # it cannot be asked for again
        return whole_draft(facility).inspect(item)
    checked = _check_for(request)
    if checked and _holds(checked.design.plan, item):
        return checked.inspect(item)
    request.being_checked = True
    return None


def findings_for_list(request: Request, items: Collection[Item]) -> dict[str, list[Finding]] | None:
    """The findings of stored objects of one list, by label. None as in `inspect_for_page`; a
    list's address gives the same objects again, whatever the method was."""
    if not items:
        return {}
    section = next(iter(items)).section
    found: dict[str, list[Finding]] = {item.label: [] for item in items}
    checked = _check_for(request)
    held = (
        [each for each in checked.design.plan.of(section) if each.label in found] if checked else []
    )
    if checked is None or not all(item in held for item in items):
        request.being_checked = True
        return None
    for finding in checked.findings:
        if finding.section == section and finding.object in found:
            found[finding.object].append(finding)
    return found


def _check_for(request: Request) -> Checked | None:
    facility = request.facility
    if not is_large(facility):
        return whole_draft(facility)
    if "Await-Check" in request.headers and not is_being_checked(facility):
        return whole_draft(facility)
    return finished_check(facility)


def is_large(facility: Facility) -> bool:
    first, *rest = (
        table.objects.filter(facility=facility).values("pk") for table in tables().values()
    )
    return bool(first.union(*rest, all=True)[MOST_CHECKED_AT_ONCE : MOST_CHECKED_AT_ONCE + 1])


def _holds(plan: Plan, item: Item) -> bool:
    """False if the object was changed between the page's reading of it and the check's."""
    if isinstance(item, Settings):
        return plan.settings == item
    label = item.label
    return any(each.label == label and each == item for each in plan.of(item.section))
