"""The four kinds of node that the header and the packets are declared with."""

from dataclasses import dataclass
from typing import TypeAlias

from telegrams.messages import Message

Node: TypeAlias = "Var | If | Repeat | Rest"
Body: TypeAlias = tuple[Node, ...]
Part: TypeAlias = "str | Node | Body"


@dataclass(frozen=True, slots=True)
class Barred:
    """A value that is valid for the variable, but not at this place."""

    value: int
    reason: Message


@dataclass(frozen=True, slots=True)
class Var:
    """One variable. `note` tells it from a namesake in the same packet."""

    name: str
    barred: Barred | None = None
    note: Message | None = None


@dataclass(frozen=True, slots=True)
class If:
    """`body` is sent when the latest value of the variable `name` is one of `values`."""

    name: str
    values: tuple[int, ...]
    body: Body


@dataclass(frozen=True, slots=True)
class Repeat:
    """A list: the variable `count`, then `body` that many times.

    With `leading`, one more element stands before the count and is not counted by it.
    """

    body: Body
    leading: bool = False
    count: Var = Var("N_ITER")


@dataclass(frozen=True, slots=True)
class Rest:
    """All the bits that L_PACKET leaves, as a string of 0 and 1."""

    name: str


@dataclass(frozen=True, slots=True)
class Layout:
    """A whole packet, from NID_PACKET on, as these versions have it."""

    number: int
    versions: tuple[str, ...]
    title: Message
    body: Body


def run(*parts: Part) -> Body:
    """Nodes in wire order. A string holds names of variables; a tuple is a shared block."""
    nodes: list[Node] = []
    for part in parts:
        if isinstance(part, str):
            nodes.extend(Var(name) for name in part.split())
        elif isinstance(part, tuple):
            nodes.extend(part)
        else:
            nodes.append(part)
    return tuple(nodes)


def when(name: str, values: int | tuple[int, ...], *parts: Part) -> If:
    return If(name, (values,) if isinstance(values, int) else values, run(*parts))


def option(flag: str, *parts: Part) -> Body:
    """A flag, and the nodes that follow when it is 1."""
    return run(flag, when(flag, 1, *parts))


def zero_or_more(*parts: Part) -> Repeat:
    return Repeat(run(*parts))


def one_or_more(*parts: Part) -> Repeat:
    return Repeat(run(*parts), leading=True)
