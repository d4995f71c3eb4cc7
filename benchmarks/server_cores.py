"""The benchmark of whether the server uses every core."""

# mypy: allow-untyped-calls
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice
from statistics import median
from typing import Any

import click
from django.urls import reverse

from benchmarks.plans import national_file
from benchmarks.server_pages import POSTGRES
from benchmarks.server_site import Caller, account, installation, logged_in


@click.command()
@click.option("--groups", default=2000, type=click.IntRange(50))
@click.option("--clients", default=8, type=click.IntRange(2, 100))
@click.option("--seconds", default=8, type=click.IntRange(1, 600), help="For each turn.")
@click.option("--turns", default=3, type=click.IntRange(1), help="The median is taken.")
@click.option("--processes", type=click.IntRange(1), help="The server's own choice if absent.")
@POSTGRES
def cores(
    groups: int, clients: int, seconds: int, turns: int, processes: int | None, postgres: bool
) -> None:
    """The pages a second that many clients get together, against those of one client."""
    with installation(postgres) as site:
        from apps.facilities.lifecycle import upload_plan

        pages = _pages(upload_plan(account("designer"), national_file(groups)))
        headers = logged_in(account("designer"))
        site.environment["BALISVERK_PROCESSES"] = str(processes or "")
        site.serve()

        def rate(count: int) -> float:
            started = time.perf_counter()

            def client(number: int) -> int:
                caller, got = Caller(site, headers), 0
                for path in islice(cycle(pages), number, None):
                    if time.perf_counter() > started + seconds:
                        break
                    caller.call(path)
                    got += 1
                caller.connection.close()
                return got

            with ThreadPoolExecutor(count) as pool:
                return sum(pool.map(client, range(count))) / (time.perf_counter() - started)

        rate(clients)  # Each process reads the draft once.
        rates = [(rate(1), rate(clients)) for _ in range(turns)]
    one, many = (median(each) for each in zip(*rates, strict=True))
    ratios = sorted(together / alone for alone, together in rates)
    click.echo(
        f"{groups} groups: one client {one:.0f} pages a second, {clients} clients {many:.0f}, "
        f"ratio {median(ratios):.2f}; single turns {ratios[0]:.2f} to {ratios[-1]:.2f}."
    )


def _pages(facility: Any) -> list[str]:
    from apps.facilities.rows import tables

    urls = [facility.get_absolute_url()]
    for section in ("atc_groups", "coders", "etcs_groups"):
        rows = tables()[section].objects.filter(facility=facility).order_by("position")[:2]
        urls += [reverse(f"{section}:list", args=[facility.pk])]
        urls += [row.get_absolute_url() for row in rows]
    return urls
