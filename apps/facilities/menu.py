"""How an application puts a page in the menu."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class Menu(models.TextChoices):
    TOP = "top", "Balisverk"
    FACILITY = "facility", _("Facility")
    TRACK = "track", _("Track")
    ATC = "atc", "ATC"
    ERTMS = "ertms", "ERTMS"
    RESULTS = "results", _("Results")


@dataclass(frozen=True)
class Link:
    """Outside the top menu, the view takes a facility's id."""

    menu: Menu
    order: int
    title: StrOrPromise
    view: str
    administrators: bool = False
    under: str = ""
    """The view of the link that this one is folded under, until either is opened."""
