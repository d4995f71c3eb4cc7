"""The input of the telegram commands, in batches. A file of any size is never held whole."""

import codecs
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import BinaryIO, TypeAlias, TypeVar

from telegrams.messages import Message, Refusal, msg
from telegrams.textfile import encoding_of

_BLOCK_BYTES = 2_000_000
_LONGEST_LINE = 1 << 20
_MOST_LINES = 10_000

_Value = TypeVar("_Value")
_Line: TypeAlias = tuple[int, str | Refusal]
Given: TypeAlias = tuple[int, _Value | Refusal | None, tuple[Message, ...]]
"""A line's number, its value, and notes on how it was read. None is a line that was passed over."""


def dumped_values(
    file: BinaryIO, wanted: frozenset[int], size: int = _MOST_LINES
) -> Iterator[Sequence[Given[bytes]]]:
    from telegrams.etcs.dumps.reader import raw_values, values_in

    blocks = _blocks(file)
    first = next(blocks, b"")
    if len(first) < _BLOCK_BYTES and not file.isatty() and (raw := raw_values(first)):
        yield raw
    else:
        lines = _numbered_lines(first, blocks)
        yield from _batches(file, lines, partial(values_in, wanted=wanted), size)


def json_texts(file: BinaryIO) -> Iterator[Sequence[Given[str]]]:
    blocks = _blocks(file)
    yield from _batches(file, _numbered_lines(next(blocks, b""), blocks), _objects, _MOST_LINES)


def _objects(lines: Iterable[_Line]) -> Iterator[Given[str]]:
    """One a line, except that an indented object runs from a line "{" to its closing brace."""
    held: list[tuple[int, str]] = []
    depth = 0
    for number, text in lines:
        if isinstance(text, str) and (text == "{" or held) and _goes_on(held, text):
            held.append((number, text))
            depth += text.endswith("{") - text.startswith("}")
            if depth == 0:
                first = held[0][0]
                note = msg(
                    "Lines {first} to {last} were read as one value.", first=first, last=number
                )
                yield first, " ".join(each for _, each in held), (note,)
                held = []
            continue
        yield from ((*each, ()) for each in [*held, (number, text)])
        held, depth = [], 0
    yield from ((*each, ()) for each in held)


def _goes_on(held: Sequence[_Line], text: str) -> bool:
    return len(held) < _MOST_LINES and not (text.startswith("{") and text.endswith("}"))


def _batches(
    file: BinaryIO,
    lines: Iterator[_Line],
    read: Callable[[Iterable[_Line]], Iterator[Given[_Value]]],
    size: int,
) -> Iterator[Sequence[Given[_Value]]]:
    """Someone who types gets an answer to each line at once."""
    if file.isatty():
        yield from (list(read([line])) for line in lines)
    else:
        values = read(lines)
        yield from iter(lambda: list(islice(values, size)), [])


def _blocks(file: BinaryIO) -> Iterator[bytes]:
    return iter(partial(file.readline if file.isatty() else file.read, _BLOCK_BYTES), b"")


def _numbered_lines(first: bytes, blocks: Iterator[bytes]) -> Iterator[_Line]:
    """The lines that are not blank."""
    count, unfinished = 0, ""
    for text in _texts(first, blocks):
        *lines, unfinished = (unfinished + text).split("\n")
        unfinished = unfinished[: _LONGEST_LINE + 1]
        for number, line in enumerate(lines, count + 1):
            if len(line) > _LONGEST_LINE:
                yield number, Refusal(msg("The line is far too long to be a telegram."))
            # Files that have been joined have a byte-order mark where each began.
            elif value := line.lstrip("\ufeff").strip():
                yield number, value
        count += len(lines)


def _texts(first: bytes, blocks: Iterator[bytes]) -> Iterator[str]:
    """The file in pieces. Every line ends in a line feed, and a bad byte becomes U+FFFD."""
    decoder = codecs.getincrementaldecoder(encoding_of(first[:4]))("replace")
    lines = io.IncrementalNewlineDecoder(decoder, translate=True)
    yield from map(lines.decode, chain([first], blocks))
    yield lines.decode(b"", final=True) + "\n"
