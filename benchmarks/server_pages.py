"""The benchmarks that call a running server."""

# mypy: allow-untyped-calls
import hashlib
import http.client
import json
import random
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from statistics import median, quantiles
from typing import Any
from urllib.parse import quote

import click
from django.urls import reverse

from benchmarks.plans import national_file
from benchmarks.server_site import Caller, account, installation, logged_in, require, seconds_of
from tests.submitting import GuardedForm

POSTGRES = click.option("--postgres", is_flag=True, help="Use TEST_POSTGRES_URL, not SQLite.")


@click.command()
@click.option("--small", default=50, type=click.IntRange(50))
@click.option("--large", default=5000, type=click.IntRange(50))
@click.option("--runs", default=40, type=click.IntRange(1), help="The median is taken.")
@POSTGRES
def save(small: int, large: int, runs: int, postgres: bool) -> None:
    """Save a code row, and get its page and distance offer, in a large and a small facility."""
    with installation(postgres) as site:
        from apps.facilities.lifecycle import upload_plan

        facilities = [upload_plan(account("designer"), national_file(n)) for n in (small, large)]
        site.serve()
        caller = Caller(site, logged_in(account("designer")))
        times: dict[str, list[list[float]]] = defaultdict(lambda: [[], []])
        for run in range(runs + 1):
            for index, facility in enumerate(facilities):
                for name, seconds in _steps(caller, facility, run, runs):
                    times[name][index] += [seconds] if run else []
    for name, both in times.items():
        few, many = (1000 * median(each) for each in both)
        click.echo(
            f"{name}: {few:.0f} ms at {small} groups, {many:.0f} ms at {large}, "
            f"ratio {many / few:.2f}"
        )


def _steps(caller: Caller, facility: Any, run: int, runs: int) -> Iterator[tuple[str, float]]:
    """Each run takes another home signal and Eurobalise group, spread over the facility."""
    from apps.balise_groups.models import AtcGroup, EtcsGroup

    def spread(rows: Any) -> Any:
        return rows.order_by("position")[rows.count() * run // (runs + 1)]

    group = spread(AtcGroup.objects.filter(facility=facility, type="HS", name="21"))
    url = group.get_absolute_url() + "edit/"
    page = caller.call(url).decode()
    [data] = re.findall(r'id="sheet-data"[^>]*>(.*?)</script>', page, re.DOTALL)
    lines = json.loads(data)["sheet"]["lines"]
    lines[2]["cells"][0] = f"Kör 40, {run}"
    form = GuardedForm(page).sent | {"sheet": json.dumps(lines)}
    started = time.perf_counter()
    caller.call(url, form, 302)
    page = caller.call(url).decode()
    offers = caller.call(reverse("atc_groups:offers", args=[facility.pk]), form)
    yield "Save a code row", time.perf_counter() - started
    require(f"40, {run}" in page and json.loads(offers)["offers"], "The row was not saved.")
    if run < 6:
        started = time.perf_counter()
        caller.checked(url)
        yield "Its findings, afterwards", time.perf_counter() - started
        euro = spread(EtcsGroup.objects.filter(facility=facility))
        for name, url in {
            "A Eurobalise group's page": euro.get_absolute_url(),
            "The packet editor": reverse("packets:new", args=[facility.pk, euro.pk]),
            "An ATC group's printout": _printout(facility, "atc_groups", group.pk),
            "A Eurobalise group's printout": _printout(facility, "etcs_groups", euro.pk),
        }.items():
            started = time.perf_counter()
            caller.call(url)
            yield name, time.perf_counter() - started


def _printout(facility: Any, section: str, pk: int) -> str:
    return reverse("print_group", args=[facility.pk, section, pk]) + "?kind=code-file"


@click.command()
@click.option("--groups", default=500, type=click.IntRange(50))
@click.option("--clients", default=50, type=click.IntRange(1, 100))
@click.option("--requests", default=20, type=click.IntRange(2, 200), help="For each client.")
@click.option("--seconds", default=90, type=click.IntRange(1, 600), help="For each kind, at most.")
@POSTGRES
def load(groups: int, clients: int, requests: int, seconds: int, postgres: bool) -> None:
    """Page loads, and then handset downloads, by many clients at once on loopback."""
    with installation(postgres) as site:
        from apps.handsets.devices import register
        from apps.review.frozen import file_hashes

        facility, revision = _released(groups)
        pages = dict.fromkeys(_pages(facility, revision))
        root = f"/api/v1/handset/facilities/{facility.pk}/files/"
        files = {f"{root}{quote(name)}/": sha for name, sha in file_hashes(revision).items()}
        browsers = [logged_in(account("designer")) for _ in range(clients)]
        tokens = [register(account("field", facility), f"PTE {n}", 1)[1] for n in range(clients)]
        handsets = [{"Authorization": f"Bearer {token}"} for token in tokens]
        site.serve()
        errors = 0
        for name, wanted, headers in (("Pages", pages, browsers), ("Downloads", files, handsets)):
            callers = [Caller(site, each) for each in headers]
            errors += _crowd(name, callers, wanted, requests, seconds)
        require(not errors, f"There were errors. The server's log:\n{site.log()[-3000:]}")


def _released(groups: int) -> tuple[Any, Any]:
    from apps.facilities.lifecycle import upload_plan
    from tests.reviews import Life

    facility = upload_plan(account("designer"), national_file(groups))

    @contextmanager
    def jobs_finished() -> Iterator[None]:
        yield
        for job in facility.jobs.all():
            seconds_of(job)

    people = [account(role, facility) for role in ("designer", "reviewer", "approver")]
    life: Callable[..., Any] = Life
    return facility, life(facility, *people, jobs_finished).commission().revision


def _pages(facility: Any, revision: Any) -> list[str]:
    from apps.facilities.rows import tables

    urls = [reverse("facilities"), facility.get_absolute_url(), revision.get_absolute_url()]
    urls.append(reverse("history", args=[facility.pk]))
    for section, shown in {"atc_groups": 8, "coders": 2, "etcs_groups": 2}.items():
        rows = tables()[section].objects.filter(facility=facility).order_by("position")[:shown]
        urls += [reverse(f"{section}:list", args=[facility.pk])]
        urls += [row.get_absolute_url() for row in rows]
    return urls


def _crowd(
    name: str, callers: list[Caller], wanted: dict[str, Any], requests: int, seconds: int
) -> int:
    """`wanted` has each path, with the SHA-256 of its answer if that is known. Gives the errors."""
    started = time.perf_counter()
    times, errors = [], []

    def client(number: int) -> None:
        for path in random.Random(number).choices(list(wanted), k=requests):
            if (asked := time.perf_counter()) > started + seconds:
                return
            try:
                digest = hashlib.sha256(callers[number].call(path)).hexdigest()
                require(wanted[path] in (None, digest), f"{path} has the wrong bytes")
            except (OSError, http.client.HTTPException, click.ClickException) as error:
                errors.append(error)
                callers[number].connection.close()
            times.append(time.perf_counter() - asked)

    with ThreadPoolExecutor(len(callers)) as pool:
        list(pool.map(client, range(len(callers))))
    rate = len(times) / (time.perf_counter() - started)
    click.echo(
        f"{name}: {len(times)} requests from {len(callers)} clients, {rate:.0f} a second, median "
        f"{median(times):.2f} s, 95 % within {quantiles(times, n=20)[-1]:.2f} s, "
        f"{len(errors)} errors{f': {errors[0]!r}' if errors else ''}"
    )
    return len(errors)
