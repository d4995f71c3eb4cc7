"""An export of the draft: at once for a small one, and by a job for a large one."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.exchange.models import DraftExport
from apps.facilities.access import require
from apps.facilities.browsing import download_name
from apps.facilities.drafts import load_plan
from apps.facilities.late_findings import is_large
from apps.facilities.models import Facility
from apps.jobs.queue import start_job
from telegrams.exchange import register
from telegrams.exchange.formats import FORMATS
from telegrams.exchange.transfer import Exported
from telegrams.messages import current_language
from telegrams.plan.model import Plan

EXPORT = "export"
KEPT = timedelta(days=1)

WRITERS: dict[str, Callable[[Plan], Exported]] = {
    **{f"plan{each.extension}": each.write for each in FORMATS},
    **{f"register{e}": partial(register.write_register, extension=e) for e in register.EXTENSIONS},
}
"""By the name of the format, such as "plan.xlsx"."""


def export(user: User, facility: Facility, form: str, again: bool = True) -> DraftExport:
    """Of the draft as it is now, in the current language. One that is made already is reused, and
    so is one that has failed, unless it is to be tried `again`."""
    require(user, facility)
    asked = {"facility": facility, "format": form, "language": current_language()}
    DraftExport.objects.filter(created__lt=timezone.now() - KEPT).delete()
    made = DraftExport.objects.filter(**asked).defer("content").select_related("job").order_by("pk")
    found = made.filter(version=facility.version).last()
    if found and not (again and found.state == "failed"):
        return found
    if not is_large(facility):
        return DraftExport.objects.create(**asked, **written(facility, form))
    with transaction.atomic():
        found = DraftExport.objects.create(**asked, version=facility.version)
        found.job = start_job(user, facility, EXPORT, export=found.pk)
        found.save(update_fields=["job"])
    return found


def written(facility: Facility, form: str) -> dict[str, Any]:
    """The fields of a finished DraftExport."""
    exported = WRITERS[form](load_plan(facility))
    kind, dot, extension = form.partition(".")
    ending = ("-register" if kind == "register" else "") + dot + extension
    return {
        "name": download_name(facility.name, ending),
        "version": facility.version,
        "content": exported.content,
        "notes": [str(note) for note in exported.notes],
    }
