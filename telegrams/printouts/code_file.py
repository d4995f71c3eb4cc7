"""The printout of a code file, made from the file's own bytes (TRVINFRA-00301 6.2)."""

import hashlib
from collections.abc import Iterator, Sequence

from telegrams.atc.meanings import describe, meaning_text
from telegrams.codefiles import envelope
from telegrams.codefiles.reader import ReadFile, read_files
from telegrams.etcs.meanings import explain
from telegrams.etcs.telegram import Telegram
from telegrams.messages import Refusal, joined, msg
from telegrams.printouts.document import (
    Block,
    Cell,
    Document,
    Heading,
    Paragraph,
    Table,
    TitleBlock,
    Value,
    Values,
    mono,
)
from telegrams.printouts.states import state_title, states

_CONSTANTS = ("Phase timing", "Telegram Length", "Tread", "L", "TL", "Mode")
_NOT_REVIEWED = ("Group", "System", "Coder", *_CONSTANTS)
_CONFIGURATIONS = ("Input configuration", "Input pin signal configuration")
_OF_A_ROW = ("Aspect", "Inputs", "Telegram")


def code_file_printout(name: str, content: bytes, title_block: TitleBlock) -> Document:
    """Refuses a file that is damaged or renamed."""
    return code_file_printouts([(name, content)], title_block)[0]


def code_file_printouts(
    files: Sequence[tuple[str, bytes]], title_block: TitleBlock
) -> list[Document]:
    """Reading is much faster in batches, so give many files at once."""
    documents = []
    for (name, content), read in zip(files, read_files(files), strict=True):
        if isinstance(read, Refusal):
            raise Refusal(msg("{file}: {cause}", file=name, cause=read.message))
        file = read.file
        regulated = file.system == "ATC" and file.extension != "bal"
        blocks = (
            Values(((msg("SHA-256 of the file"), mono(hashlib.sha256(content).hexdigest())),)),
            *(_as_regulated(read) if regulated else _decoded(read)),
            *_constants(read),
        )
        title = msg("Code file {file}, {group}", file=file.name, group=file.group)
        documents.append(Document(title, title_block.for_files(file.name), blocks))
    return documents


def _as_regulated(read: ReadFile) -> Iterator[Block]:
    """The file has its lines in the order of K161168 and K161171."""
    yield Heading(msg("General information"))
    yield from _lines(read.blocks[0], _NOT_REVIEWED)
    for balise, block in zip(read.file.balises, read.blocks[1:], strict=True):
        yield Heading(msg("Balise {name}", name=balise.name))
        yield from _lines(block, (*_NOT_REVIEWED, *_OF_A_ROW))
        yield from _rows(block)


def _lines(block: envelope.Block, left_out: Sequence[str]) -> Iterator[Block]:
    pairs: list[tuple[str, Value]] = []
    for label, value in block:
        if label in _CONFIGURATIONS:
            yield Values(tuple(pairs))
            pairs = []
            inputs = _numbered(value)
            yield Table(tuple(inputs), (tuple(inputs.values()),), caption=label)
        elif label not in left_out:
            pairs.append((label, mono(value)))
    if pairs:
        yield Values(tuple(pairs))


def _rows(block: envelope.Block) -> Iterator[Table]:
    rows: list[dict[str, str]] = []
    for label, value in block:
        if label == "Aspect":
            rows.append({})
        if label in _OF_A_ROW:
            rows[-1] |= _numbered(value) if label == "Inputs" else {label: value}
    numbers = sorted({key for row in rows for key in row if key.isdigit()}, key=int)
    if rows:
        yield Table(
            (msg("Aspect"), *numbers, "Telegram"),
            tuple(
                (row["Aspect"], *(row.get(n, "") for n in numbers), mono(row["Telegram"]))
                for row in rows
            ),
            caption=msg("Controlled telegrams, and the inputs that select them"),
        )


def _numbered(text: str) -> dict[str, str]:
    return dict(part.split("=") for part in text.split(", "))


def _constants(read: ReadFile) -> Iterator[Block]:
    lines = dict.fromkeys(line for block in read.blocks for line in block if line[0] in _CONSTANTS)
    if lines:
        atc = read.file.system == "ATC"
        yield Heading(
            msg("Fixed values that need no review (K161164)") if atc else msg("Fixed values")
        )
        yield Values(tuple((label, mono(value)) for label, value in lines))


def _decoded(read: ReadFile) -> Iterator[Block]:
    yield Heading(msg("General information"))
    yield from _lines(read.blocks[0], ("Group",))
    for balise, block in zip(read.file.balises, read.blocks[1:], strict=True):
        yield Heading(msg("Balise {name}", name=balise.name))
        telegrams = [label for label, _ in block if "Telegram" in label]
        yield from _lines(block, (*_CONSTANTS, *_OF_A_ROW, *telegrams))
        first: dict[Telegram, Heading] = {}
        for emission in balise.emissions:
            if isinstance(telegram := emission.telegram, Telegram):
                heading = Heading(state_title(emission), 2)
                yield heading
                if emission.inputs:
                    yield Values(((msg("Inputs 1 to 12"), mono(emission.inputs)),))
                if (same := first.setdefault(telegram, heading)) is heading:
                    yield from _fields(telegram, read.shaped[telegram])
                else:
                    yield Paragraph(msg("Bit for bit the same as “{state}”.", state=same.text))
    if read.file.system == "ATC":
        yield Heading(msg("Telegrams"))
        yield _words(read)


def _words(read: ReadFile) -> Table:
    """By state, since the meaning of one balise depends on what the others send."""
    rows = [
        (state.title, name, mono(words.x), mono(words.y), mono(words.z), meaning_text(meaning))
        for state in states(read.file.emissions())
        for name, meaning in describe(state.words).items()
        for words in [state.words[name]]
    ]
    return Table((msg("State"), msg("Balise"), "X", "Y", "Z", msg("Meaning")), tuple(rows))


def _fields(telegram: Telegram, shaped: bytes) -> Iterator[Block]:
    yield Values(((msg("Shaped telegram"), mono(shaped.hex().upper())),))
    for section in explain(telegram):
        number = [] if section.number is None else [f"P{section.number}"]
        yield Table(
            (msg("Variable"), msg("Value"), msg("Meaning")),
            tuple(
                (
                    Cell("  " * field.depth + field.name, mono=True),
                    mono(field.text),
                    field.problem or field.meaning or "",
                )
                for field in section.fields
            ),
            caption=joined([*number, section.title], " "),
        )
