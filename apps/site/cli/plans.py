"""The commands that take a plan file."""

import atexit
import gc
import json
import os
import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from apps.site.cli.cores import Cores
from telegrams.build import BuiltFile
from telegrams.build import build as build_files
from telegrams.codefiles.content import EXTENSIONS
from telegrams.derive.design import derive
from telegrams.findings import Finding, Severity
from telegrams.messages import Refusal, msg
from telegrams.plan.file import LARGEST_FILE, plan_schema, read_plan
from telegrams.plan.model import Plan
from telegrams.rules.engine import has_errors
from telegrams.rules.proofs import tally_first

PLAN = click.argument("plan", type=click.Path(exists=True, dir_okay=False, path_type=Path))
JSON = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
CORES = click.option(
    "--cores",
    type=click.IntRange(1, 64),
    help="Processes to use; several for a large plan.",
)


@contextmanager
def in_bulk() -> Iterator[None]:
    """Seldom look for garbage: nearly all that is made from a plan lives until the command ends."""
    usual = gc.get_threshold()
    gc.set_threshold(5_000_000)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        # This makes what is left count as old, so that it is not searched on the way out.
        gc.freeze()
        gc.unfreeze()
        gc.set_threshold(*usual)


@click.command()
@PLAN
@JSON
@CORES
@in_bulk()
def check(plan: Path, as_json: bool, cores: int | None) -> None:
    """Check a plan against the rules and print the findings."""
    with Cores(cores) as shared:
        findings = shared.check(derive(load_plan(plan)))
    report(findings, as_json)
    sys.exit(1 if has_errors(findings) else 0)


@click.command()
@PLAN
@click.option("--out", required=True, type=click.Path(file_okay=False, path_type=Path))
@JSON
@CORES
@in_bulk()
def build(plan: Path, out: Path, as_json: bool, cores: int | None) -> None:
    """Check a plan, then write its code files. With an error finding, write none."""
    with Cores(cores, generating=True) as shared:
        result = build_files(load_plan(plan), generate=shared.generate, check=shared.check)
    report(result.findings, as_json)
    if has_errors(result.findings):
        click.echo(str(msg("No files were written.")), err=True)
        sys.exit(1)
    with unusable(out):
        _write(result.files, out)
    done = msg(
        "Wrote {count} unreviewed code files to {folder}.", count=len(result.files), folder=str(out)
    )
    click.echo(str(done), err=True)
    ours = {file.name for file in result.files}
    for path in sorted(path for path in out.iterdir() if path.name not in ours):
        if path.suffix[1:] in EXTENSIONS:
            note = msg("{name} lies in the folder but is not from this plan.", name=path.name)
            click.echo(str(note), err=True)


@click.command()
def schema() -> None:
    """Print the JSON Schema of the plan file."""
    click.echo(plan_schema(), nl=False)


@contextmanager
def unusable(path: Path) -> Iterator[None]:
    """End with status 2 if the file or folder cannot be used."""
    try:
        yield
    except (Refusal, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        for line in str(cause).splitlines():
            click.echo(f"{path}: {line}", err=True)
        sys.exit(2)


def load_plan(path: Path) -> Plan:
    with unusable(path), path.open("rb") as file:
        return read_plan(file.read(LARGEST_FILE + 1))


def save(content: bytes, path: Path) -> None:
    """A file that is already there stays whole until the new one is."""
    partial = path.with_name(f".balisverk.{os.getpid()}.part")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def report(findings: Sequence[Finding], as_json: bool) -> None:
    for finding in tally_first(findings):
        if as_json:
            click.echo(json.dumps(finding.data()))
        else:
            where = f"{finding.object} [{finding.field}]" if finding.field else finding.object
            click.echo(f"{finding.severity:7} {finding.rule}  {where}: {finding.message}")
    if not as_json:
        counts = Counter(finding.severity for finding in findings)
        summary = msg(
            "Errors: {errors}. Warnings: {warnings}.",
            errors=counts[Severity.ERROR],
            warnings=counts[Severity.WARNING],
        )
        click.echo(str(summary))


def _write(files: Sequence[BuiltFile], folder: Path) -> None:
    """No file gets its place until all are written, so a full disk leaves no half-written set."""
    new = not folder.exists()
    staged = (folder.parent if new else folder) / f".balisverk.{os.getpid()}.part"
    staged.mkdir(parents=True)
    # Plain strings, since a country has tens of thousands of files and a Path is slow to make.
    source, target = f"{staged}{os.sep}", f"{folder}{os.sep}"
    try:
        for file in files:
            with open(source + file.name, "wb") as opened:  # noqa: PTH123
                opened.write(file.content)
        if new:
            staged.rename(folder)
        else:
            for file in files:
                os.replace(source + file.name, target + file.name)  # noqa: PTH105
    finally:
        shutil.rmtree(staged, ignore_errors=True)
