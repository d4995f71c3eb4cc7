from django.urls import path
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.etcs.views.assistants import BorderQuestions, PositionQuestions, lay_out
from apps.balise_groups.etcs.views.editor import EtcsGroups
from apps.balise_groups.etcs.views.restrictions import SpeedRestrictions
from apps.balise_groups.etcs.views.settings import etcs_settings
from apps.balise_groups.etcs.views.trackside import Covers, MetalMasses, Rbcs
from apps.facilities.menu import Link, Menu

groups, rbcs, metal_masses, covers = EtcsGroups(), Rbcs(), MetalMasses(), Covers()
restrictions = SpeedRestrictions()

LINKS = [
    groups.link(Menu.ERTMS, 10),
    rbcs.link(Menu.ERTMS, 20),
    metal_masses.link(Menu.ERTMS, 40),
    restrictions.link(Menu.ERTMS, 45),
    covers.link(Menu.ERTMS, 50),
    Link(Menu.ERTMS, 90, _("ETCS settings"), "etcs_settings"),
]

urlpatterns = [
    path("facilities/<int:facility_id>/etcs/", etcs_settings, name="etcs_settings"),
    groups.urls(
        path("border/", lay_out, {"questions": BorderQuestions}, name="border"),
        path("positions/", lay_out, {"questions": PositionQuestions}, name="positions"),
    ),
    rbcs.urls(),
    metal_masses.urls(),
    restrictions.urls(),
    covers.urls(),
]
