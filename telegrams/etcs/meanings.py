"""A telegram laid out for a person: each field with its bits and what its value means."""

from collections.abc import Iterable
from dataclasses import dataclass

from telegrams.etcs.blocks import HEADER
from telegrams.etcs.codes import CODES
from telegrams.etcs.faults import PacketPlace
from telegrams.etcs.nodes import Var
from telegrams.etcs.packets import PACKETS
from telegrams.etcs.qualifiers import QUALIFIERS
from telegrams.etcs.quantities import QUANTITIES
from telegrams.etcs.telegram import END_FIELD, HEADER_BITS, Decoded, Fields, Packet, Telegram
from telegrams.etcs.terms import Term
from telegrams.etcs.text import value_text
from telegrams.etcs.variables import VARIABLES, Variable
from telegrams.etcs.versions import ALL, known_version
from telegrams.etcs.walk import WalkedField, value_problem
from telegrams.etcs.writing import FieldSource, pairs_of, steps_from, wrong_length
from telegrams.messages import Message, joined, msg

TERMS: dict[str, dict[str, Term]] = {
    version: {
        term.name: term for term in (*QUANTITIES, *CODES, *QUALIFIERS) if version in term.versions
    }
    for version in ALL
}
"""By version, then by variable name."""


@dataclass(frozen=True, slots=True)
class ExplainedField:
    """A field that has a `problem` has no `meaning`."""

    name: str
    raw: int | str
    text: str
    offset: int
    width: int
    bits: str
    depth: int
    description: Message
    meaning: Message | None
    problem: Message | None


@dataclass(frozen=True, slots=True)
class ExplainedSection:
    """The header, whose `number` is None, or one packet."""

    title: Message
    number: int | None
    fields: tuple[ExplainedField, ...]


def explain(item: Telegram | Decoded) -> list[ExplainedSection]:
    """The header, each packet, and packet 255. Offsets count from the telegram's first bit."""
    if isinstance(item, Decoded):
        version, header = item.version, item.header_fields
    else:
        version, header = item.header.version, item.header.fields
    sections = [_explain_header(version, header)]
    offset = HEADER_BITS
    for packet in (*item.packets, Packet(version, (END_FIELD,))):
        sections.append(explain_packet(packet, offset))
        offset += sum(field.width for field in sections[-1].fields)
    return sections


def explain_packet(packet: Packet, offset: int = 0) -> ExplainedSection:
    """`offset` is that of the packet's first bit."""
    version = known_version(packet.version)
    steps = steps_from(version, _Tolerant(pairs_of(packet.fields)))
    title = PACKETS[version][packet.number].title
    return ExplainedSection(title, packet.number, tuple(_explain_steps(version, steps, offset)))


class _Tolerant(FieldSource):
    """Lets spare values through, so that they can be shown."""

    def judge(self, node: Var, variable: Variable, place: PacketPlace, raw: int) -> None:
        return None


def _explain_header(version: str, fields: Fields) -> ExplainedSection:
    source, place = _Tolerant(fields), PacketPlace(None)
    steps = []
    for node in HEADER:
        variable = VARIABLES[version][node.name]
        steps.append(WalkedField(node, place, source.number(node, variable, place), variable.width))
    return ExplainedSection(msg("Header"), None, tuple(_explain_steps(version, steps, 0)))


def _explain_steps(version: str, steps: list[WalkedField], offset: int) -> Iterable[ExplainedField]:
    size = sum(step.width for step in steps)
    q_scale = None
    for node, place, raw, width in steps:
        term = TERMS[version][node.name]
        description, meaning, problem = term.description, None, None
        if isinstance(node, Var) and isinstance(raw, int):
            problem = value_problem(node, VARIABLES[version][node.name], place, raw)
            if node.name == "L_PACKET" and raw != size:
                problem = wrong_length(place, raw, size)
            if node.name == "Q_SCALE":
                q_scale = raw
            if node.name == "NID_PACKET":
                meaning = PACKETS[version][raw].title
            elif not problem:
                meaning = term.meaning(raw, q_scale)
            if node.note:
                description = joined([description, node.note])
        yield ExplainedField(
            name=node.name,
            raw=raw,
            text=value_text(version, node.name, raw),
            offset=offset,
            width=width,
            bits=raw if isinstance(raw, str) else f"{raw:0{width}b}",
            depth=len(place.elements),
            description=description,
            meaning=meaning,
            problem=problem,
        )
        offset += width
