from django.urls import URLPattern, URLResolver, include, path
from django.utils.translation import gettext_lazy as _
from rest_framework.views import APIView

from apps.api import views
from apps.api.resources import (
    answers,
    contents,
    drawings,
    exchange,
    facilities,
    jobs,
    layout,
    lists,
    proofs,
    releases,
    reviewing,
    revisions,
)
from apps.api.resources.track_sections import TrackSections
from apps.api.resources.train_routes import TrainRoutes
from apps.api.routing import api
from apps.facilities.menu import Link, Menu

LINKS = [Link(Menu.TOP, 70, _("Tokens"), "tokens")]


def _route(route: str, view: type[APIView], name: str) -> URLPattern:
    return path(route, view.as_view(), name=f"api_{name}")


of_job = [
    _route("", jobs.OneJob, "job"),
    _route("cancel/", jobs.CancelJob, "cancel_job"),
    _route("findings/", jobs.JobFindings, "job_findings"),
    _route("proof/", proofs.JobProof, "job_proof"),
    _route("check-report/", proofs.JobReport, "job_report"),
    _route("draft-files/", jobs.DraftFiles, "draft_files"),
    _route("draft-files/<str:name>/", jobs.OneDraftFile, "draft_file"),
    _route("draft-archive/", jobs.DraftArchive, "draft_archive"),
]
of_revision = [
    _route("", revisions.OneRevision, "revision"),
    _route("plan/", revisions.RevisionPlan, "revision_plan"),
    _route("plan-changes/", contents.PlanChanges, "plan_changes"),
    _route("file-changes/", contents.FileChanges, "file_changes"),
    _route("file-changes/<str:name>/", contents.OneFileChange, "file_change"),
    _route("files/", contents.Files, "revision_files"),
    _route("files/<str:name>/", contents.OneFile, "revision_file"),
    _route("files/<str:name>/printout/", contents.Printout, "revision_printout"),
    _route("findings/", contents.Findings, "revision_findings"),
    _route("proof/", proofs.RevisionProof, "revision_proof"),
    _route("check-report/", proofs.RevisionReport, "revision_report"),
    _route("enclosures/", contents.Enclosures, "enclosures"),
    _route("enclosures/<int:pk>/", contents.OneEnclosure, "enclosure"),
    _route("points/", reviewing.ReviewPoints, "points"),
    _route("answers/", answers.Answers, "answers"),
    _route("remarks/", answers.Remarks, "remarks"),
    _route("checklists/<str:name>/", answers.FileChecklistItems, "checklist"),
    _route("comments/", reviewing.Comments, "comments"),
    _route("return/", reviewing.Return, "return"),
    _route("recall/", reviewing.Recall, "recall"),
    _route("review/", reviewing.Review, "review"),
    _route("approve/", reviewing.Approve, "approve"),
]
of_release = [
    _route("", releases.OneRelease, "release"),
    _route("archive/", releases.Archive, "release_archive"),
    _route("withdrawals/", releases.Withdrawals, "withdrawals"),
    _route("pack/", releases.Pack, "pack"),
    _route("in-service/", releases.InService, "in_service"),
]
of_import = [
    _route("", exchange.OneImport, "import"),
    _route("changes/", exchange.ImportChanges, "import_changes"),
    _route("preview/", exchange.NewImportPreview, "import_preview"),
    _route("accept/", exchange.AcceptImport, "accept_import"),
]
of_facility: list[URLPattern | URLResolver] = [
    _route("", facilities.OneFacility, "facility"),
    _route("copy/", facilities.Copy, "copy"),
    _route("settings/", facilities.FacilitySettings, "settings"),
    _route("plan/", facilities.FacilityPlan, "plan"),
    _route("audit-trail/", facilities.AuditTrail, "audit_trail"),
    *lists.routes(),
    _route("layout/split-track/", layout.Split, "split_track"),
    _route("layout/move-points/", layout.Move, "move_points"),
    _route("layout/meetings/", layout.Meetings, "meetings"),
    _route("track-sections/", TrackSections, "track_sections"),
    _route("train-routes/", TrainRoutes, "train_routes"),
    _route("imports/", exchange.Imports, "imports"),
    path("imports/<int:pk>/", include(of_import)),
    _route("exports/", exchange.Exports, "exports"),
    _route("exports/<int:pk>/", exchange.OneExport, "export"),
    _route("exports/<int:pk>/file/", exchange.ExportedFile, "export_file"),
    _route("jobs/", jobs.Jobs, "jobs"),
    path("jobs/<int:pk>/", include(of_job)),
    _route("changes/", revisions.Changes, "changes"),
    _route("drawings/", drawings.Drawings, "drawings"),
    _route("drawings/<int:pk>/", drawings.OneDrawing, "drawing"),
    _route("submission/", revisions.Submission, "submission"),
    _route("revisions/", revisions.Revisions, "revisions"),
    path("revisions/<int:number>/", include(of_revision)),
    _route("releases/", releases.Releases, "releases"),
    path("releases/<int:number>/", include(of_release)),
]
urlpatterns = [
    path("tokens/", views.own_tokens, name="tokens"),
    path("tokens/all/", views.all_tokens, name="all_tokens"),
    path("tokens/<int:pk>/revoke/", views.revoke, name="token_revoke"),
    api(
        path("docs/", views.docs, name="api_docs"),
        _route("schema/", views.OpenDescription, "schema"),
        _route("account/", facilities.Account, "account"),
        _route("inbox/", revisions.Inbox, "inbox"),
        _route("public-key/", releases.PublicKey, "public_key"),
        _route("facilities/", facilities.Facilities, "facilities"),
        path("facilities/<int:facility_id>/", include(of_facility)),
    ),
]
