"""The answer to a request that failed. It needs neither the database nor the disk."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.api.errors import Problem
from apps.api.routing import ROOT
from apps.facilities.key_files import KeyMissing, KeysForeign
from apps.jobs.outages import database_away, disk_full


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception."""
    status, cause = _explained(sys.exception())
    if request.path_info.startswith(f"/{ROOT}"):
        response: HttpResponse = JsonResponse(Problem(status, cause).body, status=status)
    else:
        response = HttpResponse(render_to_string("500.html", {"cause": cause}), status=status)
    if cause:
        response["Retry-After"] = "30"
    return response


def _explained(error: BaseException | None) -> tuple[int, str]:
    if disk_full(error):
        return 507, _("The server's disk is full. Tell an administrator.")
    if database_away(error):
        return 503, _("The database does not answer. Try again in a while.")
    if isinstance(error, KeyMissing):
        return 503, _("The server has lost its keys. Tell an administrator.")
    if isinstance(error, KeysForeign):
        return 503, _("The server's keys are not this database's. Tell an administrator.")
    return 500, ""
