from django.urls import URLPattern, URLResolver, include, path
from django.utils.translation import gettext_lazy as _

from apps.facilities.menu import Link, Menu
from apps.review.views import (
    decision,
    drawings,
    file_review,
    line_plan,
    releases,
    reviewing,
    submission,
)

LINKS = [
    Link(Menu.TOP, 20, _("Inbox"), "inbox"),
    Link(Menu.RESULTS, 60, _("Review"), "revisions"),
    Link(Menu.RESULTS, 70, _("Releases"), "releases"),
]

of_revision = [
    path("", reviewing.changes, name="revision"),
    path("plan/", reviewing.plan, name="revision_plan"),
    path("plan.json", reviewing.plan_file, name="revision_plan_file"),
    path("line-plan/", line_plan.page, name="revision_line_plan"),
    path("line-plan/drawing/", line_plan.drawing, name="revision_drawing"),
    path("files/", reviewing.files, name="revision_files"),
    path("files/<str:name>/", file_review.file, name="revision_file"),
    path("warnings/", reviewing.warnings, name="revision_warnings"),
    path("check-report/", reviewing.check_report, name="revision_report"),
    path("questions/", reviewing.questions, name="revision_questions"),
    path("enclosures/<int:pk>/", reviewing.enclosure, name="revision_enclosure"),
    path("comments/", reviewing.comments, name="revision_comments"),
    path("decision/", decision.decision, name="revision_decision"),
    path("review/", decision.review, name="revision_review"),
    path("approve/", decision.approve, name="revision_approve"),
    path("return/", decision.send_back, name="revision_return"),
    path("recall/", decision.recall, name="revision_recall"),
]
of_release = [
    path("", releases.release, name="release"),
    path("download/", releases.download, name="release_download"),
    path("papers/<str:name>", releases.paper, name="release_paper"),
    path("pack/", releases.pack, name="release_pack"),
    path("in-service/", releases.put_in_service, name="release_in_service"),
]
of_facility: list[URLPattern | URLResolver] = [
    path("revisions/", submission.revisions, name="revisions"),
    path("revisions/drawings/", drawings.listing, name="drawings"),
    path("revisions/drawings/<int:pk>/", drawings.download, name="drawing"),
    path("revisions/drawings/<int:pk>/remove/", drawings.remove, name="drawing_remove"),
    path("revisions/submit/", submission.submit, name="submit"),
    path("revisions/submit/<int:pk>/", submission.submission, name="submission"),
    path("revisions/<int:number>/", include(of_revision)),
    path("releases/", releases.releases, name="releases"),
    path("releases/<int:number>/", include(of_release)),
]
urlpatterns = [
    path("inbox/", submission.inbox, name="inbox"),
    path("public-key.pem", releases.key, name="public_key"),
    path("facilities/<int:facility_id>/", include(of_facility)),
]
