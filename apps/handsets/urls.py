from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.api.routing import api
from apps.facilities.menu import Link, Menu
from apps.handsets.api import device_routes, work_routes
from apps.handsets.views import devices_and_board, field_work

LINKS = [
    Link(Menu.TOP, 40, _("Handsets"), "handsets"),
    Link(Menu.RESULTS, 80, _("Commissioning"), "commissioning"),
]

of_release = [
    path("manifest/", device_routes.ReleaseManifest.as_view(), name="handset_manifest"),
    path("files/", device_routes.Files.as_view(), name="handset_files"),
    path("files/<str:name>/", device_routes.File.as_view(), name="handset_file"),
    path("bundle/", device_routes.Bundle.as_view(), name="handset_bundle"),
    path("changes/", device_routes.Changes.as_view(), name="handset_changes"),
    path("read-backs/", device_routes.ReadBacks.as_view(), name="handset_report"),
    path("board/", device_routes.Board.as_view(), name="handset_board"),
]
of_board = [
    path("", devices_and_board.commissioning, name="commissioning"),
    path("<int:number>/", devices_and_board.board, name="board"),
    path("<int:number>/history/", devices_and_board.history, name="board_history"),
    path("<int:number>/work/", field_work.work_list, name="work_list"),
    path("<int:number>/work/mark/", field_work.mark_work, name="work_mark"),
    path("<int:number>/work.pdf", field_work.work_list_pdf, name="work_list_pdf"),
    path("<int:number>/read-back/", field_work.read_back, name="read_back"),
]
for_people = [
    path("work-list/", work_routes.WorkItems.as_view(), name="api_work_list"),
    path("work-marks/", work_routes.WorkMarks.as_view(), name="api_work_marks"),
    path("read-backs/", work_routes.ReadBacks.as_view(), name="api_read_backs"),
    path("papers/", work_routes.Papers.as_view(), name="api_release_papers"),
    path("papers/<str:name>/", work_routes.OnePaper.as_view(), name="api_release_paper"),
]
urlpatterns = [
    path("handsets/", devices_and_board.handsets, name="handsets"),
    path("handsets/<int:pk>/revoke/", devices_and_board.revoke, name="handset_revoke"),
    path("facilities/<int:facility_id>/commissioning/", include(of_board)),
    api(
        path("handset/", device_routes.Overview.as_view(), name="handset_device"),
        path("handset/facilities/<int:facility_id>/", include(of_release)),
        path("facilities/<int:facility_id>/releases/<int:number>/", include(for_people)),
    ),
]
