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
from redis import ResponseError

from apps.jobs.broker import live_workers, try_writing
from apps.jobs.models import Job
from apps.jobs.queue import SILENCE, longest_wait
from apps.site.keys import key_state

log = logging.getLogger(__name__)

LITTLE_ROOM = 500 * 2**20
WORKING = ("ok", "embedded", "low", "slow")
STALLED = 10 * SILENCE


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    parts = states()
    well = all(state in WORKING for state in parts.values())
    return JsonResponse(
        {"status": "ok" if well else "failing", **parts}, status=200 if well else 503
    )


def states() -> dict[str, str]:
    return {
        "database": (database := _tried(_database, "down")),
        "broker": (broker := _tried(_broker, "down")),
        "workers": _tried(_workers, "unknown") if broker in WORKING else "unknown",
        "queue": _tried(_queue, "unknown") if database in WORKING else "unknown",
        "disk": _tried(_disk, "unwritable"),
        "keys": key_state(),
    }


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
    try:
        try_writing()
    except ResponseError as error:
        log.warning("The broker is unwritable: %s", error)
        return "unwritable"
    return "ok"


def _workers() -> str:
    if settings.CELERY_BROKER_URL is None:
        return "embedded"
    return "ok" if live_workers() else "none"


def _queue() -> str:
    wait = longest_wait()
    return "stalled" if wait > STALLED else "slow" if wait > SILENCE else "ok"


def _disk() -> str:
    with tempfile.TemporaryFile(dir=settings.DATA) as file:
        file.write(bytes(2**16))
    return "low" if shutil.disk_usage(settings.DATA).free < LITTLE_ROOM else "ok"
