"""Times `balisverk build` against balise_codec, and shows how the cost grows with the plan.

    python -m benchmarks.build --peer PATH

The plan is that of `benchmarks/country.py`. Each program runs as a whole process on one core, and
processor time is counted. Only the last figure is by the clock, on all cores. Linux only.
"""

import gc
import json
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple, TypeVar

import click

from benchmarks.shaping import BALISVERK, peers, require

T = TypeVar("T")

GROWTH = 10
BORDER = ("Border line", "15+000", "rising")
"""The country's. Without it, ERTMS would take more NID_BG than there are."""
TASKS = ("routes", "propose-atc", "propose-etcs", "check", "build", "compare", "xlsx", "csv")

_COMPARE = """
import pathlib, sys
from telegrams.plan.compare import compare
from telegrams.plan.file import read_plan
changes = compare(*(read_plan(pathlib.Path(name).read_bytes()) for name in sys.argv[1:]))
sys.exit(not [change.differences for change in changes])
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def cost_of(*command: str | Path) -> Cost:
    """The user and system time of a command, and the most memory that it held."""
    with tempfile.TemporaryFile() as said:
        process = subprocess.Popen(command, stdout=said, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        said.seek(0)
        require(
            not process.returncode, f"{command} failed: {said.read(2000).decode(errors='replace')}"
        )
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def apart(work: Callable[..., T], *arguments: object) -> T:
    """A child's peak memory is never reported below its parent's, so the parent stays small."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def write_plans(groups: int, folder: Path) -> None:
    from benchmarks.country import equipped, railway
    from telegrams.plan.file import write_plan

    gc.disable()
    layout = railway(groups)
    plan = equipped(layout)
    (folder / "railway.json").write_bytes(write_plan(layout))
    (folder / "plan.json").write_bytes(write_plan(plan))
    changed = plan.data()
    for group in changed["etcs_groups"]:
        group["balises"] = 3
    (folder / "changed.json").write_text(json.dumps(changed))
    click.echo(f"{len(plan.atc_groups)} ATC groups, {len(plan.etcs_groups)} Eurobalise groups")


def telegrams_in(folder: Path, sample: int) -> tuple[int, list[str]]:
    """How many different Eurobalise telegrams the code files hold, and the user data of some."""
    from telegrams.codefiles.reader import read_files
    from telegrams.etcs.codec import user_data
    from telegrams.messages import Refusal

    files = [(path.name, path.read_bytes()) for path in sorted(folder.iterdir())]
    read = read_files([file for file in files if b"\nSystem: ETCS\n" in file[1]])
    found = [
        *{each: None for file in read if not isinstance(file, Refusal) for each in file.shaped}
    ]
    chosen = random.Random(36).sample(found, min(sample, len(found)))
    return len(found), [user_data(telegram).hex().upper() for telegram in chosen]


def run(task: str, folder: Path) -> Cost:
    plan = folder / "plan.json"
    if task in ("check", "routes"):
        return cost_of(BALISVERK, task, plan)
    if system := task.partition("propose-")[2]:
        layout, out = folder / "railway.json", folder / "proposed.json"
        border = ["--border", *BORDER] if system == "etcs" else []
        return cost_of(BALISVERK, "propose", layout, "--system", system, *border, "--out", out)
    if task == "build":
        return cost_of(BALISVERK, "build", plan, "--out", tempfile.mkdtemp(dir=folder))
    if task == "compare":
        return cost_of(sys.executable, "-c", _COMPARE, plan, folder / "changed.json")
    cost_of(BALISVERK, "convert", plan, folder / f"plan.{task}")
    return cost_of(BALISVERK, "convert", folder / f"plan.{task}", folder / "imported.json")


def against_peer(peer: Path, plan: Path, sample: int, runs: int) -> None:
    """The two take turns, since a shared machine's speed drifts."""
    ratios, users = [], list[str]()
    for number in range(runs):
        out = plan.with_suffix(f".{number}")
        cost = cost_of(BALISVERK, "build", plan, "--out", out)
        if not users:
            count, users = apart(telegrams_in, out, sample)
        seconds, _, _ = peers(peer, users, plan.parent)
        whole = seconds * count / len(users)
        ratios.append(whole / cost.seconds)
        click.echo(
            f"build {plan.name}: {cost}. The peer shapes {len(users)} of its {count} telegrams in "
            f"{seconds:.1f} s, so all in {whole:.1f} s. Ratio {ratios[-1]:.2f}."
        )
    click.echo(f"build {plan.name}: median ratio {median(ratios):.2f} (target 5).")


def with_cores(cores: set[int], folder: Path) -> float:
    """The seconds of a build, by the clock."""
    os.sched_setaffinity(0, cores)
    started = time.perf_counter()
    run("build", folder)
    return time.perf_counter() - started


@click.command(help=__doc__)
@click.option("--peer", required=True, type=click.Path(True, dir_okay=False, path_type=Path))
@click.option("--groups", default=20_000, type=click.IntRange(50 * GROWTH, 30_000))
@click.option("--sample", default=2000, type=click.IntRange(1), help="How many the peer gets.")
@click.option("--runs", default=5, type=click.IntRange(1), help="Turns against the peer.")
@click.option(
    "--growth",
    multiple=True,
    default=TASKS,
    type=click.Choice((*TASKS, "none")),
    help="What to run on a tenth of the groups and on all. By default, everything.",
)
def main(peer: Path, groups: int, sample: int, runs: int, growth: tuple[str, ...]) -> None:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    with tempfile.TemporaryDirectory() as few, tempfile.TemporaryDirectory() as many:
        apart(write_plans, groups // GROWTH, Path(few))
        apart(write_plans, groups, Path(many))
        against_peer(peer.resolve(), Path(many, "plan.json"), sample, runs)
        for task in (task for task in growth if task in TASKS):
            small, large = run(task, Path(few)), run(task, Path(many))
            click.echo(
                f"{task}: {groups // GROWTH} groups {small}; {groups} groups {large}. "
                f"Time ×{large.seconds / small.seconds:.1f}, "
                f"memory ×{large.megabytes / small.megabytes:.1f} (target 12 at most)."
            )
        one, every = (with_cores(each, Path(many)) for each in ({max(cores)}, cores))
        click.echo(
            f"build: {one:.1f} s on one core and {every:.1f} s on {len(cores)}, "
            f"{one / every:.2f} times as fast."
        )


if __name__ == "__main__":
    main()
