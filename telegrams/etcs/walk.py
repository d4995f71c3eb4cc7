"""The one walk through a declaration. Bits, field lists and text differ only in their source."""

from typing import NamedTuple, Protocol

from telegrams.etcs.faults import PacketPlace
from telegrams.etcs.nodes import Body, If, Layout, Repeat, Rest, Var
from telegrams.etcs.variables import VARIABLES, Variable
from telegrams.messages import Message


class Source(Protocol):
    """Gives the next value, or refuses."""

    def number(self, node: Var, variable: Variable, place: PacketPlace) -> int: ...

    def rest(self, node: Rest, place: PacketPlace) -> str: ...


class WalkedField(NamedTuple):
    """One field as it was met."""

    node: Var | Rest
    place: PacketPlace
    raw: int | str
    width: int


def walk(layout: Layout, version: str, source: Source) -> list[WalkedField]:
    walker = _Walker(VARIABLES[version], source)
    walker.visit(layout.body, PacketPlace(layout.number))
    return walker.steps


def value_problem(node: Var, variable: Variable, place: PacketPlace, raw: int) -> Message | None:
    """Why a balise may not send this value here, with the path to it; or None."""
    barred = node.barred
    cause = barred.reason if barred and barred.value == raw else variable.problem(raw)
    return place.fault(node.name, cause) if cause else None


class _Walker:
    def __init__(self, variables: dict[str, Variable], source: Source) -> None:
        self.variables = variables
        self.source = source
        self.latest: dict[str, int] = {}
        self.steps: list[WalkedField] = []

    def visit(self, body: Body, place: PacketPlace) -> None:
        for node in body:
            if isinstance(node, Var):
                self.take(node, place)
            elif isinstance(node, If):
                if self.latest[node.name] in node.values:
                    self.visit(node.body, place)
            elif isinstance(node, Repeat):
                self.repeat(node, place)
            else:
                bits = self.source.rest(node, place)
                self.steps.append(WalkedField(node, place, bits, len(bits)))

    def take(self, node: Var, place: PacketPlace) -> int:
        variable = self.variables[node.name]
        raw = self.latest[node.name] = self.source.number(node, variable, place)
        self.steps.append(WalkedField(node, place, raw, variable.width))
        return raw

    def repeat(self, node: Repeat, place: PacketPlace) -> None:
        first = 1
        if node.leading:
            self.visit(node.body, PacketPlace(place.packet, (*place.elements, 1)))
            first = 2
        for element in range(first, first + self.take(node.count, place)):
            self.visit(node.body, PacketPlace(place.packet, (*place.elements, element)))
