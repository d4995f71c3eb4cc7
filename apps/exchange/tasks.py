"""The jobs that import large files and export large drafts."""

from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Role
from apps.exchange import exporting, importing
from apps.exchange.models import DraftExport, PendingImport
from apps.exchange.previews import work_out
from apps.jobs.kinds import Store, job_kind
from apps.jobs.models import Job
from telegrams.build import Progress
from telegrams.messages import Refusal, msg, speaking

_GONE = msg("The file is no longer wanted, or has expired.")


@job_kind(importing.PREVIEW, _("Preview an import"), Role.DESIGNER)
def preview_import(job: Job, progress: Progress) -> Store:
    pending = _pending(job)
    with speaking(job.parameters["language"]):
        shown, plan = work_out(pending, progress)
    stored = shown.to_bytes()

    def store() -> None:
        PendingImport.objects.filter(pk=pending.pk, job=job).update(preview=stored, plan=plan)

    return store


@job_kind(importing.APPLY, _("Import a file"), Role.DESIGNER)
def apply_import(job: Job, progress: Progress) -> Store:
    pending = _pending(job)
    plan, version = importing.previewed_plan(pending, job.parameters["token"])
    progress(0.5)

    def store() -> None:
        importing.store(job.user, pending, plan, version)

    return store


@job_kind(exporting.EXPORT, _("Export the draft"))
def export_draft(job: Job, progress: Progress) -> Store:
    wanted = DraftExport.objects.filter(pk=job.parameters["export"])
    if (export := wanted.first()) is None:
        raise Refusal(_GONE)
    with speaking(export.language):
        fields = exporting.written(job.facility, export.format)

    def store() -> None:
        wanted.update(**fields)

    return store


def _pending(job: Job) -> PendingImport:
    if (pending := PendingImport.objects.filter(pk=job.parameters["pending"]).first()) is None:
        raise Refusal(_GONE)
    return pending
