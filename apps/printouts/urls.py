from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.facilities.menu import Link, Menu
from apps.printouts import views

LINKS = [Link(Menu.RESULTS, 20, _("Printouts"), "printouts")]

routes = [
    path("", views.printouts, name="printouts"),
    path("routes/", views.print_routes, name="print_routes"),
    path("all/", views.print_facility, name="print_facility"),
    path("<slug:section>/<int:pk>/", views.print_group, name="print_group"),
]
urlpatterns = [path("facilities/<int:facility_id>/printouts/", include(routes))]
