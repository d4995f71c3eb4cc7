"""How long a designer waits for each list and object page, against the login page."""

# mypy: allow-untyped-calls
import time
from collections.abc import Callable
from statistics import median

import click
from django.urls import NoReverseMatch, reverse

from benchmarks.country import country_file
from benchmarks.server_pages import POSTGRES
from benchmarks.server_site import Caller, account, edit_a_group, installation, logged_in


@click.command(help=__doc__)
@click.option("--groups", default=2000, type=click.IntRange(500))
@click.option("--runs", default=9, type=click.IntRange(1), help="The median is taken.")
@POSTGRES
def pages(groups: int, runs: int, postgres: bool) -> None:
    with installation(postgres) as site:
        from apps.facilities.lifecycle import upload_plan
        from apps.facilities.rows import tables

        facility = upload_plan(account("designer"), country_file(groups))
        site.serve()
        caller = Caller(site, logged_in(account("designer")))
        at_once, with_findings = [], []
        for number in range(runs):
            url = edit_a_group(facility, number).get_absolute_url()
            at_once.append(_seconds(caller.call, url))
            with_findings.append(at_once[-1] + _seconds(caller.checked, url))
        times = {}
        for section, table in tables().items():
            row = table.objects.filter(facility=facility).last()
            try:
                urls = {"list": reverse(f"{section}:list", args=[facility.pk])}
            except NoReverseMatch:
                continue
            for kind, url in (urls | {"object": row.get_absolute_url()} if row else {}).items():
                times[f"{section} {kind}"] = median(_seconds(caller.call, url) for _ in range(runs))
        stranger = Caller(site, {})
        login = median(_seconds(stranger.call, reverse("login")) for _ in range(20 * runs))
    times = dict(sorted(times.items(), key=lambda each: each[1]))
    times["A Eurobalise group just after an edit"] = median(at_once)
    times["The same, with its findings"] = median(with_findings)
    click.echo(f"The login page: {1000 * login:.1f} ms")
    for name, seconds in times.items():
        click.echo(f"{name}: {1000 * seconds:.0f} ms, {seconds / login:.1f} times")


def _seconds(get: Callable[[str], bytes], url: str) -> float:
    started = time.perf_counter()
    get(url)
    return time.perf_counter() - started
