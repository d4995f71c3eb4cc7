"""How much a file may hold. The limits lie well above a plan of 20,000 groups."""

import io
import zipfile
from pyexpat import ExpatError, ParserCreate

from telegrams.messages import Refusal, msg

MB = 2**20
LARGEST_FILE = 50 * MB
LARGEST_UNPACKED = 400 * MB
MOST_PARTS = 2000
MOST_ROWS = 500_000
MOST_FAULTY_ROWS = 20_000
MOST_COLUMNS = 200
MOST_CELLS = 10_000_000
LONGEST_CELL = 32_767
DEEPEST_XML = 64


def require_size(content: bytes) -> None:
    if len(content) > LARGEST_FILE:
        raise Refusal(msg("The file is larger than {limit} MB.", limit=LARGEST_FILE // MB))
    if not content.strip():
        raise Refusal(msg("The file is empty."))


def require_extent(rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    if rows > MOST_ROWS:
        raise Refusal(msg("A table has more than {limit} rows.", limit=MOST_ROWS))
    if columns > MOST_COLUMNS:
        raise Refusal(msg("A table has more than {limit} columns.", limit=MOST_COLUMNS))
    if cells > MOST_CELLS:
        raise Refusal(msg("The file has more than {limit} cells.", limit=MOST_CELLS))


def require_plain_zip(content: bytes) -> None:
    """Of an .xlsx or .ods file. A damaged one raises what `zipfile` does."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > MOST_PARTS:
            raise Refusal(msg("The file has more than {limit} parts.", limit=MOST_PARTS))
        if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
            limit = LARGEST_UNPACKED // MB
            raise Refusal(msg("Unpacked, the file is larger than {limit} MB.", limit=limit))
        for part in parts:
            with archive.open(part) as file:
                xml = file.read(part.file_size)
            require_extent(rows=xml.count(b"</row>"), cells=xml.count(b"</c>"))
            require_plain_xml(xml)


def require_plain_xml(content: bytes) -> None:
    """Refuse entities and deep nesting before anything builds a tree. Whether the content is XML
    at all is left to the parser that reads it."""
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > DEEPEST_XML:
            raise Refusal(msg("The XML is nested more than {limit} deep.", limit=DEEPEST_XML))

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def declare(*_: object) -> None:
        raise Refusal(msg("The XML declares a document type or entities, which are never read."))

    parser = ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.StartDoctypeDeclHandler = declare
    try:
        parser.Parse(content, True)
    except Refusal:
        raise
    except (ExpatError, LookupError, ValueError):
        return
