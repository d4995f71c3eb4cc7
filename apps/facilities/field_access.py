"""What someone may open whose only role in a facility is field staff.

Nothing unapproved may reach a balise through them, and the draft's code words show in far more
than its code files: in the plan, exports, history, findings and simulations. So every route is
closed to them unless it is named here.
"""

from collections.abc import Collection

from django.core.exceptions import PermissionDenied
from django.urls import ResolverMatch
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Role
from apps.facilities.models import Facility

OPEN_PAGES = frozenset({"facility", "releases", "commissioning"})

_LISTS_WITHOUT_TELEGRAMS = (
    *("lines", "tracks", "points", "track_crossings", "joins", "buffer_stops", "derailers"),
    *("insulated_joints", "track_circuits", "level_crossings", "rooms", "coders", "rbcs"),
    *("metal_masses", "speed_restrictions", "covers", "signal_points", "distant_signals"),
    *("shunting_areas", "routes", "forbidden_routes", "simultaneous_routes", "trains"),
)
_OPEN_RESOURCES = frozenset(
    f"api_{name}"
    for name in (
        *("facility", "settings", "track_sections", "train_routes", "meetings", "jobs", "job"),
        *("revisions", "releases"),
        *_LISTS_WITHOUT_TELEGRAMS,
        *(f"{each}_one" for each in _LISTS_WITHOUT_TELEGRAMS),
    )
)
_OF_A_RELEASE = ("/releases/<int:number>/", "/commissioning/<int:number>/")
_OF_A_REVISION = "/revisions/<int:number>/"


class NotApproved(PermissionDenied):
    """Tells field staff why a route is closed to them."""

    reason = _("Field staff see only what has been approved, under Releases and Commissioning.")


def only_field_staff(roles: Collection[str]) -> bool:
    return set(roles) == {Role.FIELD}


def keep_from_draft(
    roles: Collection[str], facility: Facility, route: ResolverMatch | None
) -> None:
    """Raises `NotApproved` if these roles must not open the route."""
    if only_field_staff(roles) and not (route and _is_open(facility, route)):
        raise NotApproved(NotApproved.reason)


def _is_open(facility: Facility, route: ResolverMatch) -> bool:
    if _OF_A_REVISION in route.route:
        return facility.releases.filter(revision__number=route.kwargs["number"]).exists()
    named = route.view_name in OPEN_PAGES or route.view_name in _OPEN_RESOURCES
    return named or any(part in route.route for part in _OF_A_RELEASE)
