from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.exchange import views
from apps.facilities.menu import Link, Menu

LINKS = [Link(Menu.FACILITY, 80, _("Import and export"), "exchange")]

routes = [
    path("", views.exchange, name="exchange"),
    path("<int:pk>/", views.preview, name="import_preview"),
    path("<slug:kind>.<slug:extension>", views.export, name="export"),
]
urlpatterns = [
    path("facilities/<int:facility_id>/exchange/", include(routes)),
    path("facilities/import/", views.import_new, name="import_new"),
    path("facilities/import/<int:pk>/", views.preview_new, name="import_new_preview"),
    path("facilities/template.xlsx", views.template, name="workbook_template"),
]
