"""The client for the computer that runs TED700. It needs neither Django nor a database."""

import json
import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import click

from apps.handsets.payloads import HandsetDevice, HandsetOutcome
from apps.site.cli.handset import sending, syncing
from apps.site.cli.handset.connection import Connection, route
from apps.site.cli.handset.folder import Folder
from apps.site.cli.verify import printable, say, trusted_key
from telegrams.messages import Message, Refusal, msg
from telegrams.textfile import decode_text

TOKEN = "BALISVERK_DEVICE_TOKEN"

_FOLDER = click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
_SERVER = click.option(
    "--server", metavar="URL", help="Such as https://HOST. A folder remembers it."
)
_TOKEN_FILE = click.option(
    "--token-file",
    type=click.Path(dir_okay=False, path_type=Path),
    help=f"Holds the device's token. Without it, {TOKEN} is read.",
)


@click.group()
def handset() -> None:
    """Fetch approved code files for TED700, and report what was read back."""


@handset.command("list")
@_SERVER
@_TOKEN_FILE
def list_releases(server: str | None, token_file: Path | None) -> None:
    """Print the facilities that the device reaches, with their releases."""
    with _unusable():
        device = _connect(server, token_file).ask("", HandsetDevice)
    say(
        msg(
            "The device {name} expires {day}.",
            name=device.name,
            day=device.expires.date().isoformat(),
        )
    )
    for facility in device.facilities:
        click.echo(printable(f"--facility {facility.id}  {facility.name}"))
        if facility.in_service:
            click.echo(
                "    " + printable(f"{facility.in_service.note}, {syncing.state_text(False)}")
            )
        for each in facility.awaiting:
            state = syncing.state_text(True)
            click.echo("    " + printable(f"{each.note}, {state}: --awaiting {each.number}"))


@handset.command()
@_FOLDER
@_SERVER
@_TOKEN_FILE
@click.option("--facility", help="Its id or name, if the device reaches several.")
@click.option(
    "--awaiting",
    type=click.IntRange(1),
    metavar="NUMBER",
    help="Fetch this approved release, which awaits its day, and not the one in service.",
)
@click.option("--key", metavar="PUBLIC", help="A file, or 64 hex digits. Else pinned at first use.")
@click.option("--new-key", metavar="PUBLIC", help="Trust this key in place of the pinned one.")
@click.option("--accept", metavar="HASH", help="After a restore: take this release all the same.")
@click.option("--place", "places", multiple=True, help="Add only this place's files. Repeatable.")
@click.option("--coder", "coders", multiple=True, help="Add only this coder's files. Repeatable.")
def sync(folder: Path, server: str | None, token_file: Path | None, **wish: Any) -> None:
    """Bring FOLDER to the release in service.

    Exit status 1 means that a withdrawn file is left, since someone has altered it.
    """
    target = Folder(folder)
    wish |= {name: trusted_key(wish[name]) for name in ("key", "new_key") if wish[name] is not None}
    with _unusable():
        clean = syncing.sync(
            target,
            lambda: _connect(server, token_file, target),
            syncing.Wish(**wish),
            say,
        )
    sys.exit(0 if clean else 1)


@handset.command()
@_FOLDER
@click.argument("file", type=click.File("rb"), default="-")
@_SERVER
@_TOKEN_FILE
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
def report(
    folder: Path, file: BinaryIO, server: str | None, token_file: Path | None, as_json: bool
) -> None:
    """Send what was read back after programming from FOLDER. It is safe to repeat.

    FILE, or standard input, has one JSON object a line:

    \b
    {"file": "Hil_004.bal", "balise": "A", "telegram": "7,2,2",
     "serial": "B-1041", "time": "2027-03-24T09:15:00+01:00"}
    {"file": "Hil_001.il", "channel": 1, "t1": 900,
     "telegrams": [{"state": "error1", "telegram": "4,14,0"}, ...],
     "serial": "K-77", "time": "2027-03-24T09:40:00+01:00"}

    Exit status 1 means that a read-back is wrong or was refused.
    """
    counts: Counter[str] = Counter()
    with _unusable():
        if (ledger := Folder(folder).ledger()) is None or not ledger.number:
            raise Refusal(msg("{folder} has never been synced.", folder=str(folder)))
        if not (text := decode_text(file.read())).strip():
            raise Refusal(msg("The input is empty, so nothing was done."))
        connection = _connect(server or ledger.server, token_file)
        path = route(ledger.facility, ledger.number * ledger.awaiting, "read-backs")
        for number, data, outcome in sending.send(connection, path, text):
            counts.update([outcome.outcome, *["repeated"] * outcome.repeated])
            _print(number, data, outcome, as_json)
    _complain(
        msg(
            "Right: {right}. Wrong: {wrong}. Refused: {refused}. Sent before: {repeated}.",
            **{name: counts[name] for name in ("right", "wrong", "refused", "repeated")},
        )
    )
    sys.exit(1 if counts["wrong"] or counts["refused"] else 0)


def _print(number: int, data: Any, outcome: HandsetOutcome, as_json: bool) -> None:
    for note in outcome.notes:
        _complain(msg("Line {line}, note: {remark}", line=number, remark=note))
    if outcome.outcome == "refused":
        for cause in (outcome.cause or "").splitlines():
            _complain(msg("Line {line}: {cause}", line=number, cause=cause))
    elif as_json:
        click.echo(json.dumps({"line": number} | outcome.model_dump(exclude={"cause"})))
    else:
        names = {
            "file": data["file"],
            "part": data.get("balise") or msg("channel {number}", number=data["channel"]),
            "note": outcome.release.note if outcome.release else "",
        }
        say(
            msg("{file}, {part}: agrees with {note}.", **names)
            if outcome.outcome == "right"
            else msg("{file}, {part}: WRONG against {note}.", **names)
        )
        for each in outcome.differences:
            text = msg("{state}: {field} reads {found}, expected {expected}", **dict(each))
            click.echo("    " + printable(str(text)).removeprefix("–: "))


def _connect(
    server: str | None, token_file: Path | None, folder: Folder | None = None
) -> Connection:
    if not server and folder and (ledger := folder.ledger()):
        server = ledger.server
    if not server:
        raise Refusal(msg("Give the server's address with --server."))
    token = decode_text(token_file.read_bytes()) if token_file else os.environ.get(TOKEN)
    if token is None:
        raise Refusal(msg("Give the token with --token-file, or in {variable}.", variable=TOKEN))
    return Connection(server, token.strip())


@contextmanager
def _unusable() -> Iterator[None]:
    try:
        yield
    except (Refusal, OSError) as error:
        _complain(str(error))
        sys.exit(2)


def _complain(text: Message | str) -> None:
    click.echo(printable(str(text)), err=True)
