"""All that can be told about a pasted telegram, however faulty it is."""

from dataclasses import dataclass

from bitstring import Bits

from telegrams.etcs.codec import decode
from telegrams.etcs.dumps.reader import only_value
from telegrams.etcs.meanings import ExplainedSection, explain
from telegrams.etcs.reading import read_telegram
from telegrams.etcs.shaping import Deshaped, user_data_of
from telegrams.etcs.shaping.formats import FORMATS
from telegrams.etcs.telegram import END_BITS, HEADER_BITS, Decoded
from telegrams.messages import Message, Refusal


@dataclass(frozen=True)
class Inspected:
    """With a `fault`, `decoded` is None and `sections` end before the packet that has it."""

    user: bytes
    shaping: Deshaped | None
    size: int
    """Bits of user data, without those that pad a long or a short telegram to whole bytes."""
    decoded: Decoded | None
    fault: Message | None
    sections: list[ExplainedSection]
    problems: tuple[Message, ...]
    notes: tuple[Message, ...] = ()
    """How the dump was read, where it was not one plain value."""

    @property
    def used(self) -> int:
        return sum(field.width for section in self.sections for field in section.fields)

    @property
    def rest(self) -> str:
        """The bits after the sections."""
        return _digits(self.user)[self.used : self.size]

    @property
    def filled_with_ones(self) -> bool:
        return "0" not in self.rest


def inspect_telegram(text: str | bytes) -> Inspected:
    """Takes a pasted dump or a file, shaped or not. Refuses only if it gives no user data."""
    value, notes = only_value(text)
    user, shaping = user_data_of(value)
    size = next((f.user_bits for f in FORMATS if f.user_bytes == len(user)), 8 * len(user))
    try:
        decoded = decode(user)
    except Refusal as refusal:
        start = _readable_start(_digits(user)[:size])
        sections, problems = (explain(start)[:-1], start.problems) if start else ([], ())
        return Inspected(user, shaping, size, None, refusal.message, sections, problems, notes)
    return Inspected(user, shaping, size, decoded, None, explain(decoded), decoded.problems, notes)


def _digits(user: bytes) -> str:
    return str(Bits.from_bytes(user).bin)


def _readable_start(digits: str) -> Decoded | None:
    """The longest start that reads as a telegram when packet 255 is put right after it."""
    for end in range(len(digits), HEADER_BITS - 1, -1):
        try:
            found = read_telegram(Bits(bin=digits[:end] + "1" * END_BITS))
        except Refusal:
            continue
        if HEADER_BITS + sum(packet.bits for packet in found.packets) == end:
            return found
    return None
