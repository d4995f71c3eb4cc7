"""/health/, for a monitor that has no login. It answers in fixed words, which tell nothing else."""

import logging
import shutil
import tempfile
from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.jobs.models import Job
from apps.site.celery import app
from apps.site.keys import key_state

log = logging.getLogger(__name__)

LITTLE_ROOM = 500 * 2**20
WORKING = ("ok", "embedded", "low")


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    parts = {
        "database": _tried(_database, "down"),
        "broker": _tried(_broker, "down"),
        "disk": _tried(_disk, "unwritable"),
        "keys": key_state(),
    }
    well = all(state in WORKING for state in parts.values())
    return JsonResponse(
        {"status": "ok" if well else "failing", **parts}, status=200 if well else 503
    )


def _tried(probe: Callable[[], str], failed: str) -> str:
    try:
        return probe()
    except Exception as error:
        log.warning("The %s is %s: %s", probe.__name__.strip("_"), failed, error)
        return failed


def _database() -> str:
    Job.objects.exists()
    return "ok"


def _broker() -> str:
    if settings.CELERY_BROKER_URL is None:
        return "embedded"
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
    return "ok"


def _disk() -> str:
    with tempfile.TemporaryFile(dir=settings.DATA) as file:
        file.write(bytes(2**16))
    return "low" if shutil.disk_usage(settings.DATA).free < LITTLE_ROOM else "ok"
