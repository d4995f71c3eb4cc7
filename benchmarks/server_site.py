"""A throwaway installation that a benchmark fills through the services, and reaches over HTTP."""

# mypy: allow-untyped-calls
import http.client
import logging
import os
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any
from urllib.parse import urlencode, urlsplit

import click
import django
from django.core.management import call_command
from django.db import connections

from tests.servers import Installation, scratch_database

PATIENCE = 1800
"""Seconds for one job."""

_CSRF = "benchmark".ljust(32, "0")


@contextmanager
def installation(postgres: bool = False, redis: bool = False) -> Iterator[Installation]:
    """This process joins it, so models can be imported only inside it, and only once."""
    with ExitStack() as stack:
        variables = {}
        if postgres:
            _variable("TEST_POSTGRES_URL")
            variables["DATABASE_URL"] = stack.enter_context(scratch_database())
        if redis:
            variables["REDIS_URL"] = _variable("TEST_REDIS_URL")
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        site = stack.enter_context(Installation(folder, **variables))
        join(site.environment)
        stack.callback(connections.close_all)
        call_command("migrate", verbosity=0)
        yield site


def join(environment: Mapping[str, str]) -> None:
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="apps.site.settings")
    django.setup()
    logging.getLogger("apps").setLevel(logging.WARNING)


def account(role: str, facility: Any = None) -> Any:
    from apps.accounts.models import Membership, User

    user = User.objects.filter(username=role).first() or User.objects.create_user(
        role, password="secret", creates_facilities=True
    )
    if facility:
        Membership.objects.get_or_create(user=user, facility=facility, role=role)
    return user


def edit_a_group(facility: Any, number: int = 0) -> Any:
    """Gives a Eurobalise group in mid plan another NID_BG, and returns its row."""
    from apps.balise_groups.models import EtcsGroup
    from apps.facilities.editing import change_item

    rows = EtcsGroup.objects.filter(facility=facility).order_by("position")
    row = rows[rows.count() // 2 + number]
    edited = row.item().model_copy(update={"nid_bg": 16_000 + number})
    change_item(account("designer"), facility, row.pk, row.version, edited)
    return row


def seconds_of(job: Any) -> float:
    """Waits for a job, which must succeed. Without a broker, this process runs it."""
    from django.conf import settings

    from apps.jobs.running import run

    if settings.CELERY_BROKER_URL is None:
        run(job.pk)
        job.refresh_from_db()
    deadline = time.monotonic() + PATIENCE
    while job.active and time.monotonic() < deadline:
        time.sleep(0.2)
        job.refresh_from_db()
    require(job.state == "done", f"The job is {job.state}: {job.cause}")
    for row in job.findings.filter(severity="error")[:1]:
        raise click.ClickException(f"{row}: {row.finding().message}")
    return float((job.finished - job.created).total_seconds())


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise click.ClickException(otherwise)


def logged_in(user: Any) -> dict[str, str]:
    """The headers of a browser."""
    from django.test import Client

    client = Client()
    client.force_login(user)
    cookie = f"sessionid={client.cookies['sessionid'].value}; csrftoken={_CSRF}"
    return {"Cookie": cookie, "X-CSRFToken": _CSRF}


class Caller:
    """One connection to the installation's own server."""

    def __init__(self, site: Installation, headers: dict[str, str]) -> None:
        self.connection = http.client.HTTPConnection(urlsplit(site.url).netloc, timeout=120)
        self.headers = headers

    def checked(self, path: str) -> bytes:
        """A page with its findings, which a browser asks for once it has the page without."""
        self.connection.request("GET", path, headers=self.headers | {"Await-Check": "1"})
        body = self.connection.getresponse().read()
        require(b"data-checked" in body and b'id="checking"' not in body, f"{path} is unchecked")
        return body

    def call(self, path: str, form: dict[str, Any] | None = None, status: int = 200) -> bytes:
        if form is None:
            self.connection.request("GET", path, headers=self.headers)
        else:
            headers = self.headers | {"Content-Type": "application/x-www-form-urlencoded"}
            self.connection.request("POST", path, urlencode(form, doseq=True), headers)
        response = self.connection.getresponse()
        body = response.read()
        require(response.status == status, f"{path} answered {response.status}")
        return body


def _variable(name: str) -> str:
    require(os.environ.get(name), f"Set {name}.")
    return os.environ[name]
