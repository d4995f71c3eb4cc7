"""Every error under /api/ has one form: {"code", "message", "errors": [{"field", "message"}]}."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions
from rest_framework.permissions import SAFE_METHODS
from rest_framework.response import Response
from rest_framework.settings import api_settings

from apps.api.routing import ROOT
from apps.facilities.field_access import NotApproved
from telegrams.messages import Refusal
from telegrams.plan.validation import MOST_FAULTS, InvalidPlan

KINDS = {
    400: ("invalid", _("The request cannot be used.")),
    401: ("unauthenticated", _("Send a token in the header Authorization: Bearer.")),
    403: ("forbidden", _("Your roles do not allow this.")),
    404: ("not_found", _("There is nothing at this address, or you have no role in the facility.")),
    405: ("method_not_allowed", _("This address does not take that method.")),
    406: ("not_acceptable", _("The answer cannot be given in a form that Accept names.")),
    409: ("refused", _("The request cannot be used.")),
    410: ("gone", _("This has been withdrawn.")),
    412: ("stale", _("The request cannot be used.")),
    413: ("too_large", _("The request is too large.")),
    415: ("unsupported_media_type", _("Send the body as application/json.")),
    428: ("version_required", _("Send the version that you last read in the header If-Match.")),
    429: ("throttled", _("Too many attempts. Try again later.")),
    500: ("server_error", _("The server failed. The cause is in its log.")),
    503: ("unavailable", _("The server failed. The cause is in its log.")),
    507: ("disk_full", _("The server failed. The cause is in its log.")),
}
"""By status: the code, and the message where no better one is known."""


class Problem(exceptions.APIException):
    """Raise it to answer with an error. `faults` are pairs of a field's path and a cause."""

    def __init__(
        self,
        status: int,
        message: object = None,
        *,
        code: str = "",
        faults: Iterable[tuple[str, object]] = (),
        headers: dict[str, str] | None = None,
        **more: Any,
    ) -> None:
        usual_code, usual_message = KINDS.get(status, KINDS[500 if status >= 500 else 400])
        super().__init__(_encodable(message or usual_message))
        self.status_code, self.headers = status, headers or {}
        self.body = {
            "code": code or usual_code,
            "message": str(self.detail),
            "errors": [{"field": _encodable(f), "message": _encodable(why)} for f, why in faults],
            **more,
        }


def invalid(field: str, cause: object) -> Problem:
    return _invalid([(field, cause)])


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    """A service's Refusal is 409, unless it names the fields at fault."""
    if (problem := _problem(error)) is None:
        return None
    if challenge := getattr(error, "auth_header", None):
        problem.headers["WWW-Authenticate"] = challenge
    return Response(problem.body, problem.status_code, headers=problem.headers)


def uniform_errors(
    view: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware for what never reaches a view of the API, such as an unknown address."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = view(request)
        if not request.path_info.startswith(f"/{ROOT}") or isinstance(response, Response):
            return response
        if response.status_code == 301 and request.method not in SAFE_METHODS:
            # After a 301 for a missing slash, a client would turn its write into a read.
            response.status_code = 308
        if response.status_code < 400 or isinstance(response, JsonResponse):
            return response
        return JsonResponse(Problem(response.status_code).body, status=response.status_code)

    return middleware


def _problem(error: Exception) -> Problem | None:
    match error:
        case Problem():
            return error
        case InvalidPlan():
            faults = [(fault.field, fault.cause) for fault in error.faults[:MOST_FAULTS]]
            return Problem(400, error, faults=faults)
        case Refusal():
            return Problem(409, error)
        case exceptions.ValidationError():
            return _invalid(list(_faults(error.detail, ()))[:MOST_FAULTS])
        case exceptions.AuthenticationFailed():
            return Problem(401, error.detail)
        case exceptions.APIException():
            return Problem(error.status_code)
        case Http404():
            return Problem(404)
        case NotApproved():
            return Problem(403, NotApproved.reason)
        case PermissionDenied():
            return Problem(403)
        case RequestDataTooBig():
            return Problem(413)
    return None


def _invalid(faults: list[tuple[str, object]]) -> Problem:
    lines = (f"{field}: {cause}" if field else str(cause) for field, cause in faults)
    return Problem(400, "\n".join(lines), faults=faults)


def _faults(detail: Any, path: tuple[str, ...]) -> Iterator[tuple[str, object]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            whole = key == api_settings.NON_FIELD_ERRORS_KEY
            yield from _faults(inner, path if whole else (*path, str(key)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _faults(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield ".".join(path), detail


def _encodable(text: object) -> str:
    """An error may quote the request, and JSON can spell half a surrogate pair."""
    return str(text).encode(errors="backslashreplace").decode()
