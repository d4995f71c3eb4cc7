"""The page of the offered Python names."""

import inspect
from collections.abc import Iterator
from importlib import import_module

from scripts.reference.markdown import code, table
from scripts.reference.offered import OFFERED

_HEAD = """# Python names

Later versions keep these names, with their parameters and public members. Begin with
[the package `balisverk`](python.md). The modules under `apps` need Django."""


def blocks() -> Iterator[str]:
    yield _HEAD
    for module, names in OFFERED.items():
        yield f"## {module}"
        yield table(("Name", "Notes"), (_row(module, name) for name in names.split()))


def _row(module: str, name: str) -> tuple[str, str]:
    holder, _, member = name.partition(".")
    thing = getattr(import_module(module), holder)
    if inspect.isclass(thing):
        return code(name), "" if member else _summary(thing.__doc__, holder)
    if not callable(thing):
        return code(name), ""
    parameters = (
        each.name if each.default is each.empty else f"{each.name}=…"
        for each in inspect.signature(thing).parameters.values()
    )
    return code(f"{name}({', '.join(parameters)})"), _summary(thing.__doc__, holder)


def _summary(docstring: str | None, name: str) -> str:
    """Its first paragraph. A dataclass without a docstring has its signature there."""
    first = (docstring or "").partition("\n\n")[0]
    return "" if first.startswith(f"{name}(") else first
