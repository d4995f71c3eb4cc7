"""The command that verifies code files and prints their telegrams."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from telegrams.atc.words import Xyz
from telegrams.codefiles.envelope import LARGEST_FILE
from telegrams.codefiles.reader import ReadFile, read_files
from telegrams.derive.coding import Occasion
from telegrams.etcs.text import packet_text
from telegrams.messages import Refusal, verbatim

BATCH = 500


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
def read(files: tuple[Path, ...], as_json: bool) -> None:
    """Verify code files and print their telegrams."""
    refused = False
    for start in range(0, len(files), BATCH):
        for path, result in _read(files[start : start + BATCH]):
            if isinstance(result, Refusal):
                click.echo(f"{path}: {result}", err=True)
                refused = True
            else:
                lines = map(json.dumps if as_json else _line, _records(result))
                click.echo("\n".join(lines))
    sys.exit(2 if refused else 0)


def _read(paths: tuple[Path, ...]) -> Iterator[tuple[Path, ReadFile | Refusal]]:
    contents = {}
    for path in paths:
        try:
            with path.open("rb") as file:
                contents[path] = file.read(LARGEST_FILE + 1)
        except OSError as error:
            yield path, Refusal(verbatim(error.strerror or ""))
    results = read_files([(path.name, content) for path, content in contents.items()])
    yield from zip(contents, results, strict=True)


def _records(result: ReadFile) -> Iterator[dict[str, Any]]:
    file = result.file
    for balise in file.balises:
        for emission in balise.emissions:
            record: dict[str, Any] = {
                "file": file.name,
                "group": file.group,
                "balise": balise.name,
                "state": emission.state,
            }
            telegram = emission.telegram
            if isinstance(telegram, Xyz):
                record["xyz"] = [telegram.x, telegram.y, telegram.z]
            else:
                record["shaped"] = result.shaped[telegram].hex().upper()
                record["packets"] = [packet_text(packet) for packet in telegram.packets]
            if emission.inputs:
                record["inputs"] = emission.inputs
            if file.t1 and emission.occasion in (Occasion.ERROR, Occasion.ROW):
                record["t1"] = file.t1
            if balise.position_id:
                record["position_id"] = list(balise.position_id)
            yield record


def _line(record: dict[str, Any]) -> str:
    sent = ",".join(map(str, record["xyz"])) if "xyz" in record else record["shaped"]
    parts = [record[key] for key in ("file", "group", "balise", "state", "inputs") if key in record]
    return "\n    ".join(["  ".join([*parts, sent]), *record.get("packets", [])])
