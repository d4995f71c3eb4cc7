from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.facilities.menu import Link, Menu
from apps.rulebook import views

LINKS = [
    Link(Menu.TOP, 60, _("Traceability"), "traceability"),
    Link(Menu.RESULTS, 15, _("Dispensations"), "dispensations:list"),
]

routes = [
    path("", views.dispensations, name="list"),
    path("new/", views.record, name="new"),
    path("<int:pk>/", views.dispensations, name="show"),
    # A dispensation is never edited, but a finding's link to a field leads here.
    path("<int:pk>/", views.dispensations, name="edit"),
    path("<int:pk>/remove/", views.remove, name="remove"),
]
urlpatterns = [
    path("traceability/", views.traceability, name="traceability"),
    path("facilities/<int:facility_id>/dispensations/", include((routes, "dispensations"))),
]
