from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.api.routing import api
from apps.facilities.menu import Link, Menu
from apps.handsets import pages, work_api
from apps.handsets import views as field
from apps.handsets.api import views

LINKS = [
    Link(Menu.TOP, 40, _("Handsets"), "handsets"),
    Link(Menu.RESULTS, 80, _("Commissioning"), "commissioning"),
]

of_release = [
    path("manifest/", views.Manifest.as_view(), name="handset_manifest"),
    path("files/", views.Files.as_view(), name="handset_files"),
    path("files/<str:name>/", views.File.as_view(), name="handset_file"),
    path("bundle/", views.Bundle.as_view(), name="handset_bundle"),
    path("changes/", views.Changes.as_view(), name="handset_changes"),
    path("read-backs/", views.ReadBacks.as_view(), name="handset_report"),
    path("board/", views.Board.as_view(), name="handset_board"),
]
of_board = [
    path("", pages.commissioning, name="commissioning"),
    path("<int:number>/", pages.board, name="board"),
    path("<int:number>/history/", pages.history, name="board_history"),
    path("<int:number>/work/", field.work_list, name="work_list"),
    path("<int:number>/work.pdf", field.work_list_pdf, name="work_list_pdf"),
    path("<int:number>/read-back/", field.read_back, name="read_back"),
]
for_people = [
    path("work-list/", work_api.WorkItems.as_view(), name="api_work_list"),
    path("read-backs/", work_api.ReadBacks.as_view(), name="api_read_backs"),
    path("papers/", work_api.Papers.as_view(), name="api_release_papers"),
    path("papers/<str:name>/", work_api.OnePaper.as_view(), name="api_release_paper"),
]
urlpatterns = [
    path("handsets/", pages.handsets, name="handsets"),
    path("handsets/<int:pk>/revoke/", pages.revoke, name="handset_revoke"),
    path("facilities/<int:facility_id>/commissioning/", include(of_board)),
    api(
        path("handset/", views.Overview.as_view(), name="handset_device"),
        path("handset/facilities/<int:facility_id>/", include(of_release)),
        path("facilities/<int:facility_id>/releases/<int:number>/", include(for_people)),
    ),
]
