from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.api.routing import api
from apps.facilities.menu import Link, Menu
from apps.history import api as rest
from apps.history import views

LINKS = [Link(Menu.FACILITY, 90, _("Audit trail"), "history")]

pages = [
    path("", views.audit_trail, name="history"),
    path("find/", views.find, name="history_find"),
    path("objects/<int:number>/", views.object_history, name="object_history"),
    path("changes/<int:number>/", views.change, name="change"),
    path("changes/<int:number>/revert/", views.revert, name="revert"),
    path("undo/", views.undo, name="undo"),
    path("reset/", views.reset, name="reset"),
]
routes = [
    path("undo/", rest.Undo.as_view(), name="api_undo"),
    path("revert/", rest.Revert.as_view(), name="api_revert"),
    path("reset/", rest.Reset.as_view(), name="api_reset"),
]
urlpatterns = [
    path("facilities/<int:facility_id>/history/", include(pages)),
    api(path("facilities/<int:facility_id>/history/", include(routes))),
]
