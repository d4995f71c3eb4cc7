"""The answer to a request that failed. It needs neither the database nor the disk."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.api.errors import Problem
from apps.api.routing import ROOT
from apps.facilities.key_files import KeyMissing, KeysForeign
from apps.jobs.outages import busy, database_away, disk_full, took_too_long


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception."""
    if busy(sys.exception()):
        return _busy(request)
    status, cause = _explained(sys.exception())
    if request.path_info.startswith(f"/{ROOT}"):
        response: HttpResponse = JsonResponse(Problem(status, cause).body, status=status)
    else:
        response = HttpResponse(render_to_string("500.html", {"cause": cause}), status=status)
    if cause:
        response["Retry-After"] = "30"
    return response


def _busy(request: HttpRequest) -> HttpResponse:
    """The page holds what was posted, to send again, except for passwords and files."""
    cause = _("The facility is busy with another change. Try again in a moment.")
    if request.path_info.startswith(f"/{ROOT}"):
        response: HttpResponse = JsonResponse(Problem(503, cause, code="busy").body, status=503)
    else:
        posted = [(name, each) for name, values in request.POST.lists() for each in values]
        kept = [(name, value) for name, value in posted if "password" not in name]
        context = {
            "cause": cause,
            "posted": request.method == "POST",
            "fields": kept,
            "incomplete": len(kept) < len(posted) or bool(request.FILES),
        }
        response = HttpResponse(render_to_string("busy.html", context), status=503)
        response["Cache-Control"] = "no-store"
    response["Retry-After"] = "10"
    return response


def _explained(error: BaseException | None) -> tuple[int, str]:
    if disk_full(error):
        return 507, _("The server's disk is full. Tell an administrator.")
    if took_too_long(error):
        return 503, _("The database took too long over this request. Try again in a while.")
    if database_away(error):
        return 503, _("The database does not answer. Try again in a while.")
    if isinstance(error, KeyMissing):
        return 503, _("The server has lost its keys. Tell an administrator.")
    if isinstance(error, KeysForeign):
        return 503, _("The server's keys are not this database's. Tell an administrator.")
    return 500, ""
