"""From named values to checked packets and their bits."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from telegrams.etcs.blocks import HEADER
from telegrams.etcs.faults import PacketPlace, shown
from telegrams.etcs.nodes import Rest, Var
from telegrams.etcs.packets import END, layout_of
from telegrams.etcs.telegram import Packet
from telegrams.etcs.variables import VARIABLES, Variable
from telegrams.etcs.versions import known_version
from telegrams.etcs.walk import WalkedField, value_problem, walk
from telegrams.messages import Message, Refusal, msg

DERIVED = ("NID_PACKET", "L_PACKET")
LONGEST_PACKET = 8191

Pair: TypeAlias = tuple[str, object]


class Written(NamedTuple):
    packet: Packet
    value: int
    size: int


class FieldSource:
    """Hands out given values in their order, each checked against the variable it must be.

    An absent L_PACKET is handed out as 0, and `length` tells what was given.
    """

    def __init__(self, pairs: Sequence[Pair]) -> None:
        self.pairs = pairs
        self.position = 0
        self.length: int | None = None

    def number(self, node: Var, variable: Variable, place: PacketPlace) -> int:
        if node.name == "L_PACKET" and self._upcoming() != "L_PACKET":
            return 0
        raw = self.convert(self._next(node.name, place), variable, place)
        self.judge(node, variable, place, raw)
        if node.name == "L_PACKET":
            self.length = raw
        return raw

    def rest(self, node: Rest, place: PacketPlace) -> str:
        bits = self._next(node.name, place)
        if not isinstance(bits, str) or bits.strip("01"):
            cause = msg("{value} is not a string of 0 and 1", value=shown(bits))
            raise Refusal(place.fault(node.name, cause))
        return bits

    def convert(self, given: object, variable: Variable, place: PacketPlace) -> int:
        """The given value as a number that fits the variable."""
        if isinstance(given, bool) or not isinstance(given, int) or given >> variable.width:
            raise Refusal(place.fault(variable.name, does_not_fit(given, variable)))
        return int(given)

    def judge(self, node: Var, variable: Variable, place: PacketPlace, raw: int) -> None:
        if problem := value_problem(node, variable, place, raw):
            raise Refusal(problem)

    def finish(self, place: PacketPlace) -> None:
        if (name := self._upcoming()) is not None:
            raise Refusal(
                msg(
                    "{place}: {name} is left over after the last variable. "
                    "Check the counts and qualifiers before it",
                    place=place.path(),
                    name=shown(name),
                )
            )

    def _upcoming(self) -> str | None:
        return self.pairs[self.position][0] if self.position < len(self.pairs) else None

    def _next(self, name: str, place: PacketPlace) -> object:
        found = self._upcoming()
        if found == name:
            self.position += 1
            return self.pairs[self.position - 1][1]
        if found is None:
            cause = msg("missing; the values end before it")
        else:
            cause = msg("expected here, but {name} was given", name=shown(found))
        if place.elements and place.elements[-1] > 1:
            cause = msg("{cause}. Check the list's count", cause=cause)
        raise Refusal(place.fault(name, cause))


def does_not_fit(given: object, variable: Variable) -> Message:
    return msg(
        "{value} is not a whole number that fits in {width} bits",
        value=shown(given),
        width=variable.width,
    )


def pairs_of(fields: object) -> tuple[Pair, ...]:
    """Anything that claims to be a field list, as pairs with a name first."""
    if not isinstance(fields, Iterable) or isinstance(fields, (str, bytes, dict)):
        raise Refusal(msg("The fields must be a list of pairs of name and value"))
    pairs: list[Pair] = []
    for pair in fields:
        if not (isinstance(pair, (tuple, list)) and len(pair) == 2 and isinstance(pair[0], str)):
            raise Refusal(
                msg("Field {number} is not a pair of name and value", number=len(pairs) + 1)
            )
        pairs.append((pair[0], pair[1]))
    return tuple(pairs)


def numbered(version: str, number: int, pairs: Sequence[Pair]) -> tuple[Pair, ...]:
    """NID_PACKET, then these pairs, which may hold nothing that is derived."""
    place = PacketPlace(layout_of(version, number).number)
    for name, _ in pairs:
        if name in DERIVED:
            raise Refusal(place.fault(name, msg("is derived and must be left out")))
    return (("NID_PACKET", number), *pairs)


def write_header(version: str, pairs: Sequence[Pair]) -> int:
    """The 50 bits, as a number."""
    value = 0
    if len(pairs) == len(HEADER):
        for (given, raw), (name, width, valid) in zip(pairs, header_values(version), strict=True):
            if given != name or type(raw) is not int or raw not in valid:
                break
            value = value << width | raw
        else:
            return value
    return _header_by_steps(version, pairs)


@cache
def header_values(version: str) -> tuple[tuple[str, int, frozenset[int]], ...]:
    """The name, the width and every valid value of each variable of the header."""
    found = []
    for node in HEADER:
        variable, place = VARIABLES[version][node.name], PacketPlace(None)
        every = range(1 << variable.width)
        valid = frozenset(raw for raw in every if not value_problem(node, variable, place, raw))
        found.append((node.name, variable.width, valid))
    return tuple(found)


def _header_by_steps(version: str, pairs: Sequence[Pair]) -> int:
    """Slower, but says what is wrong."""
    source = FieldSource(pairs)
    variables = VARIABLES[version]
    place = PacketPlace(None)
    value = 0
    for node in HEADER:
        variable = variables[node.name]
        value = value << variable.width | source.number(node, variable, place)
    source.finish(place)
    return value


def write_packet(version: str, pairs: tuple[Pair, ...]) -> Written:
    """Check a packet given from NID_PACKET on. L_PACKET may be absent."""
    known_version(version)
    # True and 1.0 are equal to 1, so they must never be looked up among what has passed.
    if {type(raw) for _, raw in pairs} <= {int}:
        return _remembered(version, pairs)
    return write_from(version, FieldSource(pairs))


@lru_cache(maxsize=4096)
def _remembered(version: str, pairs: tuple[Pair, ...]) -> Written:
    return write_from(version, FieldSource(pairs))


def write_from(version: str, source: FieldSource) -> Written:
    steps = steps_from(version, source)
    place = steps[0].place
    if place.packet == END:
        raise Refusal(msg("Packet 255 is added to every telegram and cannot be given"))
    size = sum(step.width for step in steps)
    if size > LONGEST_PACKET:
        cause = msg("the packet has {size} bits, and at most 8191 can be stated", size=size)
        raise Refusal(place.fault("L_PACKET", cause))
    if source.length not in (None, size):
        raise Refusal(wrong_length(place, source.length or 0, size))
    fields = []
    value = 0
    for node, _, given, width in steps:
        raw = size if node.name == "L_PACKET" else given
        fields.append((node.name, raw))
        value = value << width | (raw if isinstance(raw, int) else int(raw or "0", 2))
    return Written(Packet(version, tuple(fields)), value, size)


def steps_from(version: str, source: FieldSource) -> list[WalkedField]:
    """Walk the packet that the source's first pair names, using up every pair."""
    if not source.pairs or source.pairs[0][0] != "NID_PACKET":
        raise Refusal(msg("A packet must begin with NID_PACKET"))
    layout = layout_of(version, source.pairs[0][1])
    steps = walk(layout, version, source)
    source.finish(PacketPlace(layout.number))
    return steps


def wrong_length(place: PacketPlace, stated: int, size: int) -> Message:
    return place.fault(
        "L_PACKET", msg("says {stated} bits, but the packet has {size}", stated=stated, size=size)
    )
