from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.atc.views import cable_list, cables, live
from apps.balise_groups.atc.views.editor import AtcGroups
from apps.facilities.menu import Link, Menu

groups = AtcGroups()

LINKS = [groups.link(Menu.ATC, 10), Link(Menu.ATC, 25, _("Cables"), "cables:list")]

cable_routes = [
    path("", cable_list.listing, name="list"),
    path("new/", cables.new, name="new"),
    path("<int:pk>/<slug:name>/edit/", cables.edit, name="edit"),
    path("<int:pk>/<slug:name>/copy/", cables.new, name="copy"),
    path("<int:pk>/<slug:name>/remove/", cables.remove, name="remove"),
]
urlpatterns = [
    groups.urls(
        path("sheet/", live.sheet, name="sheet"), path("offers/", live.offers, name="offers")
    ),
    path("facilities/<int:facility_id>/cables/", include((cable_routes, "cables"))),
]
