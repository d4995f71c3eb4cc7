"""A write names the version that it began from, so that it cannot undo someone else's."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from apps.api.errors import Problem, invalid
from apps.facilities.editing import Stale

R = TypeVar("R", bound=HttpResponseBase)

_TAG = '^(W/)?"?([0-9]{1,9})"?$'

IF_MATCH = OpenApiParameter(
    "If-Match",
    {"type": "string", "pattern": _TAG},
    "header",
    required=True,
    description="The `version`, or the ETag, that you last read.",
)


def given_version(request: Request) -> int:
    if "If-Match" not in request.headers:
        raise Problem(428)
    if match := re.fullmatch(_TAG, request.headers["If-Match"].strip()):
        return int(match[2])
    raise invalid("If-Match", _("This must be one version, such as 7."))


def tagged(response: R, version: int) -> R:
    response["ETag"] = f'"{version}"'
    return response


@contextmanager
def unless_stale(current: Callable[[], Any]) -> Iterator[None]:
    """Answers a stale write with 412 and the object as it is now."""
    try:
        yield
    except Stale as stale:
        raise Problem(412, stale, current=current()) from None
