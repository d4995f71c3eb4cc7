"""How a refusal names a place in a telegram and quotes what it found there."""

from typing import NamedTuple

from telegrams.messages import Message, joined, msg

_LONGEST_QUOTE = 40


class PacketPlace(NamedTuple):
    """A packet (None for the header) and the list elements within it, outermost first, from 1."""

    packet: int | None
    elements: tuple[int, ...] = ()

    def path(self, *names: str) -> Message:
        """Such as "Packet 27, element 2.1, V_DIFF"."""
        parts = [
            msg("Header") if self.packet is None else msg("Packet {number}", number=self.packet)
        ]
        if self.elements:
            parts.append(msg("element {number}", number=".".join(map(str, self.elements))))
        return joined([*parts, *names])

    def fault(self, name: str, cause: Message) -> Message:
        return joined([self.path(name), cause], ": ")


def shown(value: object) -> str | Message:
    """Any value as short, printable text."""
    if isinstance(value, str):
        return repr(value[:_LONGEST_QUOTE] + "…" * (len(value) > _LONGEST_QUOTE))
    if isinstance(value, int) and value.bit_length() > 128:
        return msg("a number of {bits} bits", bits=value.bit_length())
    if value is None or isinstance(value, int | float):
        return str(value)
    return msg("a value of type {type}", type=type(value).__name__)
