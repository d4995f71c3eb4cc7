"""The commands that convert ETCS telegrams, one a line.

Each imports only what it needs, when it runs: start-up is much of the time that a run takes.
"""

import codecs
import gc
import io
import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TypeAlias, TypeVar

import click

from telegrams.messages import Message, Refusal, joined, msg
from telegrams.textfile import encoding_of

if TYPE_CHECKING:
    from telegrams.etcs.codec import Decoded
    from telegrams.etcs.shaping import Deshaped

_BLOCK_BYTES = 2_000_000
_LONGEST_LINE = 1 << 20
_MOST_LINES = 10_000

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
    standard error and gives no output; the other lines still run.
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
    from telegrams.etcs.shaping import parse_value, shape_all

    def convert(lines: list[str]) -> Sequence[_Result]:
        shaped = _together(shape_all, _each(parse_value, lines))
        return [value if isinstance(value, Refusal) else value.hex().upper() for value in shaped]

    _run(file, convert)


@telegram.command()
@_file
def deshape(file: BinaryIO) -> None:
    """Shaped telegrams, in hex or base64, to user data.

    A rotated or inverted telegram is accepted, and standard error says so.
    """
    from telegrams.etcs.shaping import deshape_all, parse_value

    def shown(read: "Deshaped") -> _Result:
        text = read.user.hex().upper()
        as_sent = not (read.rotation or read.inverted or read.repeated)
        return text if as_sent else _Remarked(text, _how_found(read))

    def convert(lines: list[str]) -> Sequence[_Result]:
        deshaped = _together(deshape_all, _each(parse_value, lines))
        return [read if isinstance(read, Refusal) else shown(read) for read in deshaped]

    _run(file, convert)


@telegram.command()
@_file
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
@click.option("--strict", is_flag=True, help="Refuse a telegram that holds a spare value.")
def decode(file: BinaryIO, as_json: bool, strict: bool) -> None:
    """User data or shaped telegrams to their fields."""
    from telegrams.etcs import codec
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

    _run(file, lambda lines: _each(shown, user_data_of_all(lines)), _BLOCK_BYTES // 16)


@telegram.command()
@_file
def encode(file: BinaryIO) -> None:
    """JSON objects with "fields" to long user data."""
    from telegrams.etcs import codec

    def encoded(line: str) -> str:
        return codec.user_data(codec.from_fields(_fields_in(line))).hex().upper()

    _run(file, partial(_each, encoded))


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


def _together(
    convert: Callable[[list[_In]], Sequence[_Out]], values: Sequence[_In | Refusal]
) -> list[_Out | Refusal]:
    """Convert in one call all that is not refused already, and keep the order."""
    results = iter(convert([value for value in values if not isinstance(value, Refusal)]))
    return [value if isinstance(value, Refusal) else next(results) for value in values]


def _run(
    file: BinaryIO, convert: Callable[[list[str]], Sequence[_Result]], block: int = _BLOCK_BYTES
) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    refused, empty = False, True
    try:
        for numbers, lines in _numbered_lines(file, block):
            empty = False
            refused |= _print(numbers, _together(convert, lines))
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


def _print(numbers: list[int], results: Sequence[_Result]) -> bool:
    """Write the results, and tell whether any was a refusal."""
    output, remarks, refused = [], [], False
    for number, result in zip(numbers, results, strict=True):
        if isinstance(result, str):
            output.append(result)
        elif isinstance(result, Refusal):
            remarks.append(msg("Line {line}: {cause}", line=number, cause=result.message))
            refused = True
        else:
            output.append(result.text)
            remarks += [
                msg("Line {line}, note: {remark}", line=number, remark=remark)
                for remark in result.remarks
            ]
    if output:
        sys.stdout.write("\n".join([*output, ""]))
        sys.stdout.flush()
    if remarks:
        click.echo("\n".join(map(str, remarks)), err=True)
    return refused


def _numbered_lines(file: BinaryIO, block: int) -> Iterator[tuple[list[int], list[str | Refusal]]]:
    """The lines that are not blank, and their numbers, some thousands at a time."""
    count, unfinished = 0, ""
    for text in _texts(file, block):
        *lines, unfinished = (unfinished + text).split("\n")
        unfinished = unfinished[: _LONGEST_LINE + 1]
        for start in range(0, len(lines), _MOST_LINES):
            numbers, kept = [], []
            for number, line in enumerate(lines[start : start + _MOST_LINES], count + start + 1):
                if value := _checked(line):
                    numbers.append(number)
                    kept.append(value)
            if kept:
                yield numbers, kept
        count += len(lines)


def _checked(line: str) -> str | Refusal:
    if len(line) > _LONGEST_LINE:
        return Refusal(msg("The line is far too long to be a telegram."))
    if "\ufffd" in line:
        return Refusal(msg("The line holds bytes that are not text. Save the file as UTF-8."))
    # Files that have been joined have a byte-order mark where each began.
    return line.lstrip("\ufeff").strip()


def _texts(file: BinaryIO, block: int) -> Iterator[str]:
    """The file in pieces. Every line ends in a line feed, and a bad byte becomes U+FFFD."""
    read = partial(file.readline if file.isatty() else file.read, block)
    data = read()
    decoder = codecs.getincrementaldecoder(encoding_of(data[:4]))("replace")
    lines = io.IncrementalNewlineDecoder(decoder, translate=True)
    while data:
        yield lines.decode(data)
        data = read()
    yield lines.decode(b"", final=True) + "\n"
