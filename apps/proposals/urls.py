from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.api.routing import api
from apps.facilities.menu import Link, Menu
from apps.proposals import api as rest
from apps.proposals import views

LINKS = [
    Link(Menu.FACILITY, 15, _("Consequences"), "consequences"),
    Link(Menu.ATC, 1, _("ATC proposal"), "atc_proposal"),
    Link(Menu.ERTMS, 1, _("ERTMS proposal"), "etcs_proposal"),
]

pages = [
    path("proposal/atc/", views.proposal, {"subject": "atc"}, name="atc_proposal"),
    path("proposal/ertms/", views.proposal, {"subject": "etcs"}, name="etcs_proposal"),
    path("proposal/placing/", views.placing, name="placing"),
    path("proposal/drawing/<str:name>/", views.drawing, name="proposal_drawing"),
    path("consequences/", views.proposal, {"subject": "consequences"}, name="consequences"),
]
routes = [
    path("", rest.Proposals.as_view(), name="api_proposals"),
    path("accept/", rest.AcceptProposal.as_view(), name="api_accept_proposal"),
    path("<int:pk>/", rest.PreviewOfJob.as_view(), name="api_proposal"),
]
urlpatterns = [
    path("facilities/<int:facility_id>/", include(pages)),
    api(path("facilities/<int:facility_id>/proposals/", include(routes))),
]
