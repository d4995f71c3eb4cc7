"""A packet as a sheet to fill in, laid out from its declaration.

What has been entered is a flat mapping of texts. A key is the path to a node in the declaration,
so it stays the same while other fields come and go. A list's key holds the ids of its elements.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, TypeAlias

from telegrams.etcs.blocks import TEXT_STRING
from telegrams.etcs.codec import make_packet
from telegrams.etcs.faults import shown
from telegrams.etcs.meanings import TERMS
from telegrams.etcs.nodes import Body, If, Node, Repeat, Rest, Var
from telegrams.etcs.packets import layout_of
from telegrams.etcs.telegram import Packet
from telegrams.etcs.text import value_text
from telegrams.etcs.units import NotationKind, codes_text, notation, text_codes
from telegrams.etcs.variables import VARIABLES
from telegrams.etcs.writing import DERIVED
from telegrams.messages import Message, Parameter, Refusal, joined, msg

Values: TypeAlias = Mapping[str, str]

_ID = re.compile(r"[0-9]{1,6}")


@dataclass
class FieldEntry:
    """One field. `kind` is a `NotationKind`, "text" or "bits". A named value is entered under
    `key` + ":named", and wins over typed text; a member of a set under `key` + ":" + its bit."""

    line: ClassVar[str] = "entry"

    key: str
    name: str
    kind: str
    elements: tuple[int, ...]
    description: Message
    typed: str = ""
    unit: str | Message = ""
    named: dict[int, Message] = field(default_factory=dict)
    chosen: int | None = None
    members: list[tuple[Parameter, bool]] = field(default_factory=list)
    raw: str = ""
    meaning: Message | None = None
    problem: Message | None = None
    missing: bool = False


@dataclass(frozen=True)
class Element:
    """The start of one element of the list `key`."""

    line: ClassVar[str] = "element"

    key: str
    id: str
    elements: tuple[int, ...]
    removable: bool
    full: bool


@dataclass(frozen=True)
class ListEnd:
    """`count` is the list's N_ITER, and `first` the name that each element begins with."""

    line: ClassVar[str] = "list"

    key: str
    ids: str
    elements: tuple[int, ...]
    first: str
    count: int
    full: bool


class Sheet:
    """The lines that these values call for, and the packet if they make one.

    `text` has a question mark for each value that is missing or refused. `bits` counts the
    fields that are shown. `dormant` holds what was entered in fields that are not shown now.
    """

    def __init__(self, version: str, number: int, values: Values) -> None:
        self.version, self.layout = version, layout_of(version, number)
        self.lines: list[FieldEntry | Element | ListEnd] = []
        self.bits = 0
        self.dormant = {key: value for key, value in values.items() if value}
        self._pairs: list[tuple[str, int | str | None]] = []
        self._latest: dict[str, int | None] = {}
        self._visit(self.layout.body, f"p{number}", ())
        words = (
            f"{name}={'?' if raw is None else value_text(version, name, raw)}"
            for name, raw in self._pairs
        )
        self.text = " ".join([f"P{number}", *words])

    @property
    def complete(self) -> bool:
        return all(raw is not None for _, raw in self._pairs)

    def packet(self) -> Packet:
        if not self.complete:
            raise Refusal(msg("Correct the marked fields."))
        return make_packet(self.version, self.layout.number, self._pairs)

    def _take(self, key: str) -> str:
        return self.dormant.pop(key, "")

    def _visit(self, body: Body, prefix: str, elements: tuple[int, ...]) -> None:
        for key, node in _keyed(body, prefix):
            if isinstance(node, If):
                if self._latest[node.name] in node.values:
                    self._visit(node.body, key, elements)
            elif isinstance(node, Rest):
                self._data(self._entry(key, node.name, "bits", elements))
            elif node == TEXT_STRING:
                self._text(self._entry(key, "X_TEXT", "text", elements))
            elif isinstance(node, Repeat):
                self._list(node, key, elements)
            elif node.name in DERIVED:
                self.bits += VARIABLES[self.version][node.name].width
            else:
                kind = notation(self.version, node.name).kind
                self._variable(node, self._entry(key, node.name, kind, elements))

    def _entry(self, key: str, name: str, kind: str, elements: tuple[int, ...]) -> FieldEntry:
        description = TERMS[self.version][name].description
        entry = FieldEntry(key, name, kind, elements, description, self._take(key))
        self.lines.append(entry)
        return entry

    def _send(self, name: str, raw: int | None) -> None:
        self._pairs.append((name, raw))
        self._latest[name] = raw
        self.bits += VARIABLES[self.version][name].width

    def _variable(self, node: Var, entry: FieldEntry) -> None:
        how, q_scale = notation(self.version, node.name), self._latest.get("Q_SCALE")
        barred = node.barred.value if node.barred else None
        entry.named = {raw: meaning for raw, meaning in how.named.items() if raw != barred}
        entry.unit = how.unit
        if node.note:
            entry.description = joined([entry.description, node.note])
        try:
            raw = self._raw(node, entry, q_scale)
        except Refusal as refusal:
            raw, entry.problem = None, refusal.message
        entry.missing = raw is None and entry.problem is None
        if raw is not None:
            entry.raw = value_text(self.version, node.name, raw)
            if entry.chosen is None and raw in how.term.codes:
                entry.meaning = how.term.codes[raw]
        self._send(node.name, raw)

    def _raw(self, node: Var, entry: FieldEntry, q_scale: int | None) -> int | None:
        how = notation(self.version, node.name)
        if chosen := self._take(f"{entry.key}:named"):
            entry.chosen = next((raw for raw in entry.named if str(raw) == chosen), None)
            if entry.chosen is None:
                raise Refusal(msg("{value} is not one of the choices.", value=shown(chosen)))
            return entry.chosen
        if how.kind is NotationKind.SET:
            ticks = [bool(self._take(f"{entry.key}:{bit}")) for bit in range(len(how.members))]
            entry.members = list(zip(how.members, ticks, strict=True))
            return sum(tick << bit for bit, tick in enumerate(ticks)) or None
        if how.kind is NotationKind.CHOICE or not entry.typed.strip():
            return None
        raw = how.raw(entry.typed, q_scale)
        if node.barred and node.barred.value == raw:
            raise Refusal(node.barred.reason)
        if problem := how.variable.problem(raw):
            raise Refusal(problem)
        return raw

    def _data(self, entry: FieldEntry) -> None:
        bits = "".join(entry.typed.split())
        if bits.strip("01"):
            entry.problem = msg("{value} is not a string of 0 and 1", value=shown(bits))
        else:
            entry.meaning = msg("{size} bits", size=len(bits))
            self.bits += len(bits)
        self._pairs.append((entry.name, None if entry.problem else bits))

    def _text(self, entry: FieldEntry) -> None:
        entry.description = msg("The text that the driver sees")
        try:
            codes = text_codes(entry.typed)
        except Refusal as refusal:
            entry.problem = refusal.message
            self._send("L_TEXT", None)
            return
        entry.raw = f"L_TEXT={len(codes)}"
        self._send("L_TEXT", len(codes))
        for code in codes:
            self._send("X_TEXT", code)

    def _list(self, node: Repeat, key: str, elements: tuple[int, ...]) -> None:
        ids = _ids(self._take(key)) or ["1"] * node.leading
        count = len(ids) - node.leading
        full = count >= (1 << VARIABLES[self.version][node.count.name].width) - 1
        if not node.leading:
            self._send(node.count.name, count)
        for number, each in enumerate(ids, 1):
            self.lines.append(Element(key, each, (*elements, number), count > 0, full))
            self._visit(node.body, f"{key}-{each}", (*elements, number))
            if node.leading and number == 1:
                self._send(node.count.name, count)
        names = [each.name for each in node.body if isinstance(each, Var)]
        first = next((name for name in names if not name.startswith("Q_")), names[0])
        self.lines.append(ListEnd(key, " ".join(ids), elements, first, count, full))


def values_of(packet: Packet) -> dict[str, str]:
    """The values whose sheet gives this packet."""
    version, raws = packet.version, iter(raw for _, raw in packet.fields)
    values: dict[str, str] = {}
    latest: dict[str, int] = {}

    def visit(body: Body, prefix: str) -> None:
        for key, node in _keyed(body, prefix):
            if isinstance(node, If):
                if latest[node.name] in node.values:
                    visit(node.body, key)
            elif isinstance(node, Rest):
                values[key] = str(next(raws))
            elif node == TEXT_STRING:
                values[key] = codes_text(bytes(int(next(raws)) for _ in range(int(next(raws)))))
            elif isinstance(node, Repeat):
                if node.leading:
                    visit(node.body, f"{key}-1")
                ids = range(1, node.leading + int(next(raws)) + 1)
                for each in ids[node.leading :]:
                    visit(node.body, f"{key}-{each}")
                values[key] = " ".join(map(str, ids))
            else:
                raw = latest[node.name] = int(next(raws))
                if node.name not in DERIVED:
                    values.update(_entered(version, node.name, key, raw, latest.get("Q_SCALE")))

    visit(layout_of(version, packet.number).body, f"p{packet.number}")
    return values


def with_element(values: Values, key: str, before: str = "") -> dict[str, str]:
    """With an empty element in the list `key`: before the one with that id, or else last."""
    ids = _ids(values.get(key, ""))
    new = str(max(map(int, ids), default=0) + 1)
    ids.insert(ids.index(before) if before in ids else len(ids), new)
    return without_element(values, key, new) | {key: " ".join(ids)}


def without_element(values: Values, key: str, element: str) -> dict[str, str]:
    ids = [each for each in _ids(values.get(key, "")) if each != element]
    kept = {name: text for name, text in values.items() if not name.startswith(f"{key}-{element}.")}
    return kept | {key: " ".join(ids)}


def _entered(version: str, name: str, key: str, raw: int, q_scale: int | None) -> dict[str, str]:
    how = notation(version, name)
    if raw in how.named:
        return {f"{key}:named": str(raw)}
    if how.kind is NotationKind.SET:
        return {f"{key}:{bit}": "on" for bit in range(len(how.members)) if raw >> bit & 1}
    return {key: how.text(raw, q_scale)}


def _keyed(body: Body, prefix: str) -> Iterator[tuple[str, Node]]:
    for position, node in enumerate(body):
        name = node.name if isinstance(node, Var | Rest) else ""
        yield f"{prefix}.{position}{name}", node


def _ids(text: str) -> list[str]:
    return list(dict.fromkeys(_ID.findall(text)))
