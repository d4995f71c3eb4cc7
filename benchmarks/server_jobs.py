"""The benchmarks of long work: jobs, and the import of a plan."""

# mypy: allow-untyped-calls
import hashlib
import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import click

from benchmarks.country import country_file
from benchmarks.plans import national_file
from benchmarks.server_pages import POSTGRES
from benchmarks.server_site import account, edit_a_group, installation, join, require, seconds_of

STEPS = ("upload", "replace", "submit")


@click.command()
@click.option("--groups", default=2000, type=click.IntRange(50))
@POSTGRES
def rebuild(groups: int, postgres: bool) -> None:
    """The build job after one edit, against a full build of the same draft."""
    with installation(postgres):
        from apps.facilities.lifecycle import upload_plan

        facility = upload_plan(account("designer"), country_file(groups))
        _built(facility)
        edit_a_group(facility)
        again, full = _built(facility, reusing=True), _built(facility)
        require(again.digest == full.digest, "The files differ from those of a full build.")
    click.echo(
        f"{groups} groups: full build {full.seconds:.1f} s, after one edit {again.seconds:.1f} s, "
        f"ratio {again.seconds / full.seconds:.2f}; in processor time {full.processor:.1f} and "
        f"{again.processor:.1f} s, ratio {again.processor / full.processor:.2f}. "
        f"{again.files - again.reused} of {again.files} files generated again; all are identical "
        "to those of the full build."
    )


@click.command()
@click.option("--groups", default=10_000, type=click.IntRange(50))
def workers(groups: int) -> None:
    """A full build by two Celery workers against one. Needs TEST_POSTGRES_URL and TEST_REDIS_URL,
    and makes a database and a queue of its own."""
    with installation(postgres=True, redis=True) as site:
        from apps.facilities.lifecycle import upload_plan
        from apps.site.celery import app

        facility = upload_plan(account("designer"), country_file(groups))
        results = []
        for _ in range(2):
            site.worker()
            results.append(_built(facility))
        site.stop()
        with app.connection_for_write() as broker:
            queue = app.amqp.queues[app.conf.task_default_queue](broker.default_channel)
            queue.declare()
            queue.delete()
    one, two = results
    require(one.digest == two.digest, "Two workers made other files than one.")
    click.echo(
        f"{groups} groups: one worker {one.seconds:.1f} s, two {two.seconds:.1f} s, "
        f"{one.seconds / two.seconds:.2f} times as fast. The second worker took {two.taken} of "
        f"{two.parts} parts. The files are identical."
    )


class _Built(NamedTuple):
    seconds: float
    processor: float
    """Of this process, which runs the job where there is no broker."""
    files: int
    reused: int
    parts: int
    taken: int
    digest: str


def _built(facility: Any, reusing: bool = False) -> _Built:
    from apps.jobs.models import Product
    from apps.jobs.queue import start_job

    if not reusing:
        Product.objects.all().delete()
    started = time.process_time()
    job = start_job(account("designer"), facility, "build")
    times, digest = (seconds_of(job), time.process_time() - started), hashlib.sha256()
    for name, content in job.files.order_by("pk").values_list("name", "content"):
        digest.update(name.encode() + bytes(content))
    taken = min(job.parts_taken, job.parts)
    return _Built(*times, job.files.count(), job.reused, job.parts, taken, digest.hexdigest())


@click.command()
@click.option("--groups", default=1000, type=click.IntRange(50), help="And ten times as many.")
@POSTGRES
def scaling(groups: int, postgres: bool) -> None:
    """Upload, replace and submit, for a plan and one ten times its size. Each runs in a process of
    its own. Linux only."""
    with installation(postgres) as site:
        spawning = multiprocessing.get_context("spawn")
        costs: dict[str, list[_Cost]] = {step: [] for step in STEPS}
        for size in (groups, 10 * groups):
            for step in STEPS:
                content = b"" if step == "submit" else national_file(size)
                with ProcessPoolExecutor(1, spawning, join, (site.environment,)) as process:
                    costs[step].append(process.submit(_measured, step, content).result())
    for step, (few, many) in costs.items():
        click.echo(f"{step}, {groups} and {10 * groups} groups:")
        for (name, unit), one, ten in zip(_UNITS.items(), few, many, strict=True):
            click.echo(f"  {name}: {one:.1f} and {ten:.1f} {unit}, ratio {ten / one:.1f}")


class _Cost(NamedTuple):
    wall: float
    processor: float
    peak: float
    growth: float


_UNITS = {"time": "s", "processor time": "s", "peak memory": "MB", "above the start": "MB"}


def _measured(step: str, content: bytes) -> _Cost:
    """A replacement lengthens every cable, and so changes every group that has one."""
    from apps.facilities.lifecycle import replace_plan, upload_plan
    from apps.facilities.models import Facility
    from apps.jobs.kinds import kinds
    from apps.review.submitting import submit
    from telegrams.plan.file import read_plan
    from telegrams.rules.registry import all_rules

    kinds(), all_rules()
    designer, facility = account("designer"), Facility.objects.order_by("pk").last()
    if step == "replace":
        content = re.sub(rb'"length": ([0-9]+)', rb'"length": \1.5', content)
    memory, wall, processor = _peak(), time.perf_counter(), time.process_time()
    if step == "upload":
        upload_plan(designer, content)
    elif step == "replace" and facility:
        replace_plan(designer, facility, facility.version, read_plan(content))
    elif facility:
        words = {"note": "2712", "description": "All", "company": "Design AB"}
        seconds_of(submit(designer, facility, facility.version, day=None, **words))
        require(facility.revisions.exists(), "No revision was made.")
    peak = _peak()
    return _Cost(time.perf_counter() - wall, time.process_time() - processor, peak, peak - memory)


def _peak() -> float:
    [kilobytes] = re.findall(r"VmHWM:\s*([0-9]+)", Path("/proc/self/status").read_text())
    return int(kilobytes) / 1024
