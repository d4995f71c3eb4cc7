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

import balisverk
from tests.promises import broken, needs

PROMISES = Path(__file__).with_name("offered_names.txt")

OFFERED = {
    "balisverk": " ".join(balisverk.__all__),
    "telegrams.build": "build Build",
    "telegrams.derive.design": "derive Design.plan Design.atc Design.etcs Design.codings",
    "telegrams.derive.etcs.assistant": "free_nid_bgs next_free_nid_bg border_spacings "
    "system_border position_groups BorderAnswers Spacings",
    "telegrams.diagram.drawing": "draw",
    "telegrams.diagram.pdf": "pdf",
    "telegrams.diagram.scheme": "Scheme.__init__ Scheme.strips",
    "telegrams.diagram.strips": "Strip.low Strip.high",
    "telegrams.diagram.svg": "svg",
    "telegrams.diagram.window": "Window.over",
    "telegrams.etcs.codec": "make_packet from_fields encode user_data decode",
    "telegrams.etcs.compare": "compare",
    "telegrams.etcs.entry": "Sheet values_of",
    "telegrams.etcs.inspection": "inspect_telegram",
    "telegrams.etcs.meanings": "explain explain_packet TERMS",
    "telegrams.etcs.nodes": "Var If Repeat Rest",
    "telegrams.etcs.packets": "PACKETS",
    "telegrams.etcs.shaping": "shape shape_all deshape deshape_all user_data_of user_data_of_all "
    "parse_value solutions Deshaped BadTelegram",
    "telegrams.etcs.telegram": "Header Packet Telegram Decoded",
    "telegrams.etcs.text": "parse_packet packet_text bcd bcd_digits",
    "telegrams.etcs.units": "notation",
    "telegrams.etcs.variables": "VARIABLES",
    "telegrams.findings": "Finding Remark Severity error",
    "telegrams.messages": "msg Refusal",
    "telegrams.plan.file": "read_plan",
    "telegrams.plan.model": "Plan",
    "telegrams.printouts.document": "Document Table TitleBlock mono",
    "telegrams.printouts.pdf": "pdf",
    "telegrams.rules.engine": "check",
    "telegrams.rules.registry": "rule",
    "telegrams.simulation.case": "Case",
    "telegrams.simulation.documents": "documents Particulars",
    "telegrams.simulation.run": "Simulation Run Trace",
    "telegrams.simulation.scope": "standard_cases",
    "telegrams.simulation.simulator": "simulate plan_hash",
    "apps.api.routing": "api",
    "apps.line_plan.schemes": "kept of_changes",
    "apps.line_plan.serving": "serve",
    "apps.review.deciding": "comment send_back recall sign",
    "apps.review.eligibility": "waiting_for ineligibility_reason bar",
    "apps.review.enclosures": "Contributor contributor enclose",
    "apps.review.releasing": "in_service awaiting put_in_service files_to_withdraw archive_of pack",
    "apps.review.submitting": "submit",
    "apps.review.ticking": "required unticked set_ticks",
}
"""A class is offered with all its public members; `Class.member` offers only that one."""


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
