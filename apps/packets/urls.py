from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.facilities.menu import Link, Menu
from apps.packets.views import editor, inspector, listing

LINKS = [Link(Menu.TOP, 30, _("Telegram inspector"), "inspector")]

of_group = [
    path("new/", editor.edit, name="new"),
    path("sheet/", editor.refresh, name="sheet"),
    path("<int:index>/edit/", editor.edit, name="edit"),
    path("<int:index>/copy/", editor.edit, {"copy": True}, name="copy"),
    path("<int:index>/move/", listing.move, name="move"),
    path("<int:index>/remove/", listing.remove, name="remove"),
]
urlpatterns = [
    path("inspector/", inspector.inspector, name="inspector"),
    path(
        "facilities/<int:facility_id>/etcs-groups/<int:pk>/packets/", include((of_group, "packets"))
    ),
]
