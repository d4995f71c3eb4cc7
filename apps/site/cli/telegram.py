"""The commands that convert ETCS telegrams, one a line.

Each imports only what it needs, when it runs: start-up is much of the time that a run takes.
"""

import gc
import io
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TypeAlias, TypeVar

import click

from apps.site.cli.telegram_input import Given, dumped_values, json_texts
from telegrams.messages import Message, Refusal, joined, msg

if TYPE_CHECKING:
    from telegrams.etcs.codec import Decoded
    from telegrams.etcs.shaping import Deshaped

_In = TypeVar("_In")
_Out = TypeVar("_Out")


class _Remarked(NamedTuple):
    """Output that comes with remarks for standard error."""

    text: str
    remarks: Sequence[Message]


_Result: TypeAlias = str | _Remarked | Refusal

_file = click.argument("file", type=click.File("rb"), default="-")


@click.group()
@click.pass_context
def telegram(ctx: click.Context) -> None:
    """Shape, deshape, decode and encode ETCS telegrams.

    Each command reads one value a line from FILE or standard input. A refused line is named on
    standard error and gives no output; the other lines still run. Wrapped telegrams, columns,
    bits, hex listings and raw bytes are read too, and standard error says how.
    """
    if sys.stdout is None:
        raise click.UsageError(str(msg("Standard output is closed.")))
    sys.stdin = sys.stdin or io.TextIOWrapper(io.BytesIO())  # A closed input is an empty one.
    # Nothing here uses the threads that numpy would start, and they burn processor time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Little here makes cycles, so looking for them as often as Python does is wasted time.
    ctx.call_on_close(partial(gc.set_threshold, *gc.get_threshold()))
    gc.set_threshold(100_000)


@telegram.command()
@_file
def shape(file: BinaryIO) -> None:
    """User data, in hex or base64, to shaped telegrams."""
    from telegrams.etcs.dumps.filling import without_pad
    from telegrams.etcs.dumps.lines import USER_SIZES
    from telegrams.etcs.shaping import shape_all

    def convert(values: list[bytes]) -> Iterator[_Result]:
        users = [without_pad(value) for value in values]
        for (_, note), shaped in zip(users, shape_all([user for user, _ in users]), strict=True):
            if isinstance(shaped, Refusal):
                yield shaped
            else:
                yield _Remarked(shaped.hex().upper(), [note]) if note else shaped.hex().upper()

    _run(dumped_values(file, USER_SIZES), convert)


@telegram.command()
@_file
def deshape(file: BinaryIO) -> None:
    """Shaped telegrams, in hex or base64, to user data.

    A rotated or inverted telegram is accepted, and standard error says so.
    """
    from telegrams.etcs.dumps.lines import SHAPED_SIZES
    from telegrams.etcs.shaping import deshape_all

    def shown(read: "Deshaped") -> _Result:
        text = read.user.hex().upper()
        as_sent = not (read.rotation or read.inverted or read.repeated)
        return text if as_sent else _Remarked(text, _how_found(read))

    def convert(values: list[bytes]) -> Sequence[_Result]:
        return [read if isinstance(read, Refusal) else shown(read) for read in deshape_all(values)]

    _run(dumped_values(file, SHAPED_SIZES), convert)


@telegram.command()
@_file
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
@click.option("--strict", is_flag=True, help="Refuse a telegram that holds a spare value.")
def decode(file: BinaryIO, as_json: bool, strict: bool) -> None:
    """User data or shaped telegrams to their fields."""
    from telegrams.etcs import codec
    from telegrams.etcs.dumps.lines import SIZES
    from telegrams.etcs.shaping import user_data_of_all

    def shown(found: "tuple[bytes, Deshaped | None] | Refusal") -> _Result:
        if isinstance(found, Refusal):
            return found
        user, read = found
        decoded = codec.decode(user)
        if strict and decoded.problems:
            return Refusal(joined(decoded.problems, ". "))
        text = _as_json(decoded) if as_json else _as_list(decoded)
        return _Remarked(text, [*(_how_found(read) if read else ()), *decoded.problems])

    _run(dumped_values(file, SIZES, 500), lambda values: _each(shown, user_data_of_all(values)))


@telegram.command()
@_file
def encode(file: BinaryIO) -> None:
    """JSON objects with "fields" to long user data."""
    from telegrams.etcs import codec

    def encoded(line: str) -> str:
        return codec.user_data(codec.from_fields(_fields_in(line))).hex().upper()

    _run(json_texts(file), partial(_each, encoded))


def _how_found(read: "Deshaped") -> list[Message]:
    remarks = []
    if read.repeated:
        remarks.append(msg("Read as a short telegram that is stored three times."))
    if read.rotation:
        remarks.append(msg("Read as rotated left by {bits} bits.", bits=read.rotation))
    if read.inverted:
        remarks.append(msg("Read as inverted."))
    return remarks


def _as_json(decoded: "Decoded") -> str:
    problems = {"problems": [*map(str, decoded.problems)]} if decoded.problems else {}
    return json.dumps({"fields": decoded.fields, **problems})


def _as_list(decoded: "Decoded") -> str:
    """A heading for the header and each packet, a row for each field, and a blank line."""
    from telegrams.etcs.meanings import explain

    rows = []
    for section in explain(decoded):
        title = section.title
        if section.number is not None:
            title = msg("Packet {number}: {title}", number=section.number, title=title)
        rows.append(str(title))
        for field in section.fields:
            name = "  " * field.depth + field.name
            comment = field.description
            if field.problem:
                comment = msg("NOT VALID: {problem}", problem=field.problem)
            elif field.meaning:
                comment = joined([comment, field.meaning], ": ")
            rows.append(f"  {name:<24} {field.text:>8}  {comment}")
    return "\n".join([*rows, ""])


def _fields_in(line: str) -> Any:
    if "\ufffd" in line:
        raise Refusal(msg("The line holds bytes that are not text. Save the file as UTF-8."))
    try:
        found = json.loads(line, object_pairs_hook=_object)
    except Refusal:
        raise
    except json.JSONDecodeError as error:
        raise Refusal(
            msg(
                "This is not valid JSON (column {column}). Write each object on one line.",
                column=error.colno,
            )
        ) from None
    except (ValueError, RecursionError):
        raise Refusal(msg("The JSON is nested too deeply or holds too long a number.")) from None
    if not isinstance(found, dict) or "fields" not in found:
        raise Refusal(msg('A JSON object with the key "fields" is expected.'))
    return found["fields"]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if sum(key == "fields" for key, _ in pairs) > 1:
        raise Refusal(msg('The key "fields" is given twice.'))
    return dict(pairs)


def _each(convert: Callable[[_In], _Out], values: Sequence[_In]) -> list[_Out | Refusal]:
    results: list[_Out | Refusal] = []
    for value in values:
        try:
            results.append(convert(value))
        except Refusal as refusal:
            results.append(Refusal(refusal.message))  # Without the traceback and what that holds.
    return results


def _run(
    batches: Iterable[Sequence[Given[_In]]], convert: Callable[[list[_In]], Iterable[_Result]]
) -> None:
    """Converts in one call all of a batch that is not refused already."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    refused, empty = False, True
    try:
        for batch in batches:
            empty = False
            usable = [v for _, v, _ in batch if v is not None and not isinstance(v, Refusal)]
            refused |= _print(batch, iter(convert(usable)))
    except BrokenPipeError:
        raise  # Click ends quietly when the reader has gone.
    except OSError as error:
        cause = error.strerror or str(error)
        click.echo(msg("Reading or writing failed: {cause}", cause=cause), err=True)
        with suppress(OSError):
            sys.stdout.close()  # Or Python would try to write the rest again as it ends.
        raise click.exceptions.Exit(2) from None
    if empty:
        click.echo(msg("The input is empty, so nothing was done."), err=True)
    if refused:
        raise click.exceptions.Exit(1)


def _print(batch: Sequence[Given[_In]], results: Iterator[_Result]) -> bool:
    """Write the results, and tell whether any was a refusal."""
    output, remarks, refused = [], [], False
    for number, value, notes in batch:
        result = value if value is None or isinstance(value, Refusal) else next(results)
        if isinstance(result, _Remarked):
            notes = (*notes, *result.remarks)
            result = result.text
        for note in notes:
            remarks.append(msg("Line {line}, note: {remark}", line=number, remark=note))
        if isinstance(result, str):
            output.append(result)
        elif result is not None:
            remarks.append(msg("Line {line}: {cause}", line=number, cause=result.message))
            refused = True
    if output:
        sys.stdout.write("\n".join([*output, ""]))
        sys.stdout.flush()
    if remarks:
        click.echo("\n".join(map(str, remarks)), err=True)
    return refused
