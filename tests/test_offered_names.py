"""The Python names that the manual offers may only grow. After adding to them, run this file with
REFRESH_API=1.

A refresh never forgives a loss. To break a promise on purpose, delete its line in the list.
"""

import dis
import inspect
import os
from dataclasses import dataclass
from enum import EnumType
from importlib import import_module
from pathlib import Path

import pytest

from scripts.reference.offered import OFFERED
from tests.promises import broken, needs

PROMISES = Path(__file__).with_name("offered_names.txt")


def offered():
    found = set()
    for module, names in OFFERED.items():
        for name in names.split():
            holder, _, member = name.partition(".")
            place, thing = f"{module}.{holder}", getattr(import_module(module), holder)
            found |= _member(place, thing, member) if member else promises(place, thing)
    return found


def promises(place, thing):
    """One line for each thing that a program may rely on. Growth only adds lines."""
    found = {f"{place} exists"}
    if inspect.isclass(thing):
        for name in _members(thing):
            found |= _member(place, thing, name)
    if callable(thing) and not isinstance(thing, EnumType):
        found.update(_parameters(place, thing))
    return found


def _members(kind):
    """The public fields, properties and methods that are ours, and not of a library's base."""
    names = set()
    for base in kind.__mro__:
        if base.__module__.partition(".")[0] in ("telegrams", "apps", "tests"):
            names |= {*vars(base), *inspect.get_annotations(base), *_set_by_init(base)}
    return {name for name in names if not name.startswith(("_", "model_"))}


def _set_by_init(kind):
    init = vars(kind).get("__init__")
    steps = dis.get_instructions(init) if inspect.isfunction(init) else ()
    return {step.argval for step in steps if step.opname == "STORE_ATTR"}


def _member(place, kind, name):
    if name == "__init__":
        return set(_parameters(place, kind))
    if name not in _members(kind):
        return set()
    method = getattr(kind, name, None)
    parameters = _parameters(f"{place}.{name}", method) if callable(method) else ()
    return {f"{place} has {name}", *parameters}


def _parameters(place, function):
    parameters = inspect.signature(function).parameters.values()
    required = []
    for position, each in enumerate(parameters):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{place} takes any {each.kind.description}"
            continue
        if each.kind != each.KEYWORD_ONLY:
            yield f"{place} takes {each.name} at {position}"
        if each.kind != each.POSITIONAL_ONLY:
            yield f"{place} takes {each.name} by name"
        if each.default is each.empty:
            required.append(each.name)
    yield needs(place, required)


def test_the_offered_names_have_only_grown():
    now = offered()
    assert broken(set(PROMISES.read_text("utf-8").splitlines()), now) == []
    if os.environ.get("REFRESH_API"):
        PROMISES.write_text("".join(f"{line}\n" for line in sorted(now)), "utf-8")


def function(plan, cases, files=None): ...


@dataclass
class Value:
    route: str
    mode: str = "FS"

    def text(self, language): ...


@dataclass
class Grown(Value):
    level: str = "NTC"

    def text(self, language="sv", short=False): ...


@dataclass
class WithoutMethod:
    route: str
    mode: str = "FS"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (function, lambda plan, cases: None),
        (function, lambda design, cases, files=None: None),
        (function, lambda cases, plan, files=None: None),
        (function, lambda plan, cases, files: None),
        (function, lambda plan, cases, *, files=None: None),
        (function, lambda plan, cases, level=None, files=None: None),
        (function, lambda plan, cases, files=None, *, level: None),
        (Value, WithoutMethod),
        (Grown, Value),
    ],
)
def test_a_loss_is_noticed(before, after):
    assert broken(promises("name", before), promises("name", after))


@pytest.mark.parametrize(
    ("before", "after"),
    [(function, lambda plan, cases=(), files=None, level=None: None), (Value, Grown)],
)
def test_growth_is_no_loss(before, after):
    assert broken(promises("name", before), promises("name", after)) == []
