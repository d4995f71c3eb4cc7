"""An import: the file is kept, previewed as often as the user likes, and applied once.

A large file, or any file for a large draft, is previewed and applied by a job.
"""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import Role, User
from apps.exchange.models import PendingImport
from apps.exchange.previews import ImportPreview, stored_preview, work_out
from apps.facilities import lifecycle
from apps.facilities.access import require, require_creator
from apps.facilities.late_findings import is_large
from apps.facilities.models import Facility
from apps.jobs.models import Job
from apps.jobs.queue import start_job
from telegrams.exchange.formats import format_of, plan_name
from telegrams.messages import Refusal, current_language, msg
from telegrams.plan.file import read_stored_plan
from telegrams.plan.model import FORMAT, Plan

PREVIEW, APPLY = "import-preview", "import"
KEPT = timedelta(days=1)
LARGEST_READ_AT_ONCE = 2**20

_DONE = msg("This file has already been imported.")


def require_importer(user: User, facility: Facility | None) -> None:
    if facility is None:
        require_creator(user)
    else:
        require(user, facility, Role.DESIGNER)


def receive(user: User, facility: Facility | None, name: str, content: bytes) -> PendingImport:
    """A job belongs to a facility, so a large file for a new one gets an empty one to go into.
    A plan file is quick to read, and is handed back as it came, so it does not."""
    require_importer(user, facility)
    extension = format_of(name).extension
    PendingImport.objects.filter(created__lt=timezone.now() - KEPT).delete()
    if facility is None and len(content) > LARGEST_READ_AT_ONCE and extension != ".json":
        facility = lifecycle.create_facility(user, Plan(format=FORMAT, name=plan_name(name)))
    return PendingImport.objects.create(user=user, facility=facility, name=name, content=content)


def answer(pending: PendingImport, answers: dict[str, Any] | None) -> None:
    """Have the file read anew, with these fields of Options."""
    if pending.applied:
        raise Refusal(_DONE)
    _keep(pending, answers=answers, job=None, preview=None, plan=None)


def preview(user: User, pending: PendingImport) -> ImportPreview | Job:
    """Of the draft as it is now; or else the job that works on the import, or that has failed."""
    facility = pending.facility
    require_importer(user, facility)
    if pending.job and pending.job.state != Job.State.DONE:
        return pending.job
    shown, now = stored_preview(pending), (facility.version if facility else 0, current_language())
    if shown and (shown.version, shown.language) == now:
        return shown
    if facility and _needs_job(pending, facility):
        _keep(pending, preview=None, plan=None)
        return _start(user, pending, facility, PREVIEW, language=current_language())
    shown, plan = work_out(pending)
    _keep(pending, preview=shown.to_bytes(), plan=plan)
    return shown


def apply(user: User, pending: PendingImport, token: str) -> Facility | Job:
    """Wholly or not at all, and only what the preview with this token showed."""
    facility = pending.facility
    require_importer(user, facility)
    _previewed(pending, token)
    if facility and _needs_job(pending, facility):
        if pending.job and pending.job.active:
            return pending.job
        return _start(user, pending, facility, APPLY, token=token)
    return store(user, pending, *previewed_plan(pending, token))


def previewed_plan(pending: PendingImport, token: str) -> tuple[Plan, int]:
    """With the version of the draft that it is to replace."""
    version = _previewed(pending, token).version
    return read_stored_plan(bytes(pending.plan or b"")), version


@transaction.atomic
def store(user: User, pending: PendingImport, plan: Plan, version: int) -> Facility:
    waiting = PendingImport.objects.filter(pk=pending.pk, applied=False)
    if not waiting.update(applied=True, content=b"", plan=None):
        raise Refusal(_DONE)
    if pending.facility:
        lifecycle.replace_plan(user, pending.facility, version, plan)
        return pending.facility
    if format_of(pending.name).extension == ".json":
        return lifecycle.upload_plan(user, bytes(pending.content))
    return lifecycle.create_facility(user, plan)


def _previewed(pending: PendingImport, token: str) -> ImportPreview:
    shown = stored_preview(pending)
    if pending.applied:
        raise Refusal(_DONE)
    if shown and shown.problems:
        raise Refusal(msg("The file has faults, so nothing was imported."))
    version = pending.facility.version if pending.facility else 0
    if not shown or (shown.token, shown.version) != (token, version):
        raise Refusal(
            msg(
                "The draft or the mapping has changed since the preview, so nothing was imported. "
                "Look at a new preview."
            )
        )
    return shown


def _needs_job(pending: PendingImport, facility: Facility) -> bool:
    return len(pending.content) > LARGEST_READ_AT_ONCE or is_large(facility)


@transaction.atomic
def _start(user: User, pending: PendingImport, facility: Facility, kind: str, **more: str) -> Job:
    job = start_job(user, facility, kind, pending=pending.pk, **more)
    _keep(pending, job=job)
    return job


def _keep(pending: PendingImport, **values: Any) -> None:
    for key, value in values.items():
        setattr(pending, key, value)
    PendingImport.objects.filter(pk=pending.pk).update(**values)
