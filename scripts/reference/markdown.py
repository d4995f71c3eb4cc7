"""The pieces of Markdown that the reference pages share."""

from collections.abc import Iterable


def table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    titles = list(headings)
    return "\n".join([_row(titles), "|" + "---|" * len(titles), *map(_row, rows)])


def code(*names: object) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _row(cells: Iterable[object]) -> str:
    texts = (" ".join(str(cell).split()).replace("|", r"\|") for cell in cells)
    return f"| {' | '.join(texts)} |"
