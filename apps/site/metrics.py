"""/metrics/, for Prometheus. It is imported only where a token is set, and names no facility."""

import hmac
import os
import shutil
import tempfile
import time
from collections.abc import Iterator

# The library reads this as it is imported. The serving processes count in files there.
if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="balisverk-metrics-")

from django.conf import settings
from django.db import DatabaseError
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, CollectorRegistry, Counter, Histogram
from prometheus_client import generate_latest as exposition
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from apps.jobs.broker import live_workers
from apps.jobs.models import Job
from apps.jobs.queue import longest_wait
from apps.site.health import WORKING, states
from apps.site.middleware import View

_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")
_REQUESTS = Counter(
    "balisverk_requests", "Answered requests.", ["route", "method", "status"], registry=None
)
_SECONDS = Histogram("balisverk_request_seconds", "Time to answer.", ["route"], registry=None)


def counted(view: View) -> View:
    """Labels are the names of routes, so that no client can make new ones."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path_info.rstrip("/") == "/metrics":
            return _metrics(request)
        started = time.monotonic()
        response = view(request)
        route = request.resolver_match.view_name if request.resolver_match else "other"
        method = request.method if request.method in _METHODS else "other"
        _REQUESTS.labels(route, method, response.status_code).inc()
        _SECONDS.labels(route).observe(time.monotonic() - started)
        return response

    return middleware


def _metrics(request: HttpRequest) -> HttpResponse:
    given = request.headers.get("Authorization", "").encode(errors="replace")
    if not hmac.compare_digest(given, f"Bearer {settings.METRICS_TOKEN}".encode()):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    registry = CollectorRegistry()
    MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    registry.register(_Installation())
    headers = {"Content-Type": CONTENT_TYPE_PLAIN_0_0_4, "Cache-Control": "no-store"}
    return HttpResponse(exposition(registry), headers=headers)


class _Installation(Collector):
    """What cannot be read just now is left out, and `balisverk_healthy` tells why."""

    def collect(self) -> Iterator[Metric]:
        parts = states()
        well = GaugeMetricFamily("balisverk_healthy", "1 if the part works.", labels=["part"])
        for part, state in parts.items():
            well.add_metric([part], state in WORKING)
        yield well
        if parts["disk"] in WORKING:
            free = shutil.disk_usage(settings.DATA).free
            yield GaugeMetricFamily("balisverk_disk_free_bytes", "Of the data folder.", free)
        if parts["workers"] in ("ok", "none"):
            yield GaugeMetricFamily("balisverk_workers", "Lately heard of.", len(live_workers()))
        try:
            counts = dict(Job.objects.values_list("state").annotate(Count("pk")))
            wait = longest_wait().total_seconds()
        except DatabaseError:
            return
        jobs = GaugeMetricFamily("balisverk_jobs", "The stored jobs.", labels=["state"])
        for state in Job.State.values:
            jobs.add_metric([state], counts.get(state, 0))
        yield jobs
        yield GaugeMetricFamily("balisverk_queue_seconds", "The oldest waiting job's age.", wait)
