"""Who may see and change a facility."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, cast

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django_htmx.middleware import HtmxDetails

from apps.accounts.models import Membership, Role, User
from apps.facilities.field_access import keep_from_draft, only_field_staff
from apps.facilities.models import Facility

P = ParamSpec("P")


class Request(HttpRequest):
    """A logged-in user's request. Behind `facility_view` it has the facility and roles too."""

    user: User
    htmx: HtmxDetails
    facility: Facility
    roles: frozenset[str]
    being_checked: bool
    """Set where the page is sent without its findings: see `late_findings.py`."""


def facilities_of(user: User) -> QuerySet[Facility]:
    return Facility.objects.filter(removed=False, pk__in=user.memberships.values("facility"))


def roles_in(user: User, facility: Facility) -> frozenset[str]:
    if facility.removed or not user.is_active:
        return frozenset()
    memberships = Membership.objects.filter(user=user, facility=facility)
    return frozenset(memberships.values_list("role", flat=True))


def require(user: User, facility: Facility, *roles: Role) -> frozenset[str]:
    """One of the roles, or any role if none is named. To a stranger the facility does not exist."""
    held = roles_in(user, facility)
    if not held:
        raise Http404
    if roles and held.isdisjoint(roles):
        raise PermissionDenied
    return held


def require_creator(user: User) -> None:
    if not (user.creates_facilities or user.is_superuser):
        raise PermissionDenied


def facility_view(
    *roles: Role,
) -> Callable[
    [Callable[Concatenate[Request, Facility, P], HttpResponseBase]], Callable[..., HttpResponseBase]
]:
    """For a view whose URL begins with `facility_id`: checks the role and passes the facility."""

    def decorate(
        view: Callable[Concatenate[Request, Facility, P], HttpResponseBase],
    ) -> Callable[..., HttpResponseBase]:
        @wraps(view)
        def checked(plain: HttpRequest, facility_id: int, *args: Any, **kwargs: Any) -> Any:
            request = cast(Request, plain)
            facility = Facility.objects.filter(pk=facility_id).first()
            if facility is None:
                raise Http404
            request.roles = require(request.user, facility, *roles)
            request.facility, route = facility, request.resolver_match
            keep_from_draft(request.roles, facility, route)
            if only_field_staff(request.roles) and route and route.view_name == "facility":
                return redirect("commissioning", facility.pk)
            return view(request, facility, *args, **kwargs)

        return checked

    return decorate
