from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.api.routing import api
from apps.facilities.menu import Link, Menu
from apps.handsets import pages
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
]
urlpatterns = [
    path("handsets/", pages.handsets, name="handsets"),
    path("handsets/<int:pk>/revoke/", pages.revoke, name="handset_revoke"),
    path("facilities/<int:facility_id>/commissioning/", include(of_board)),
    api(
        path("handset/", views.Overview.as_view(), name="handset_device"),
        path("handset/facilities/<int:facility_id>/", include(of_release)),
    ),
]
