"""The pages for logging in, for one's own account, and the administrator's for users."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from apps.accounts.models import User


def administrator(request: HttpRequest) -> User:
    if not request.user.is_superuser:
        raise PermissionDenied
    return request.user
