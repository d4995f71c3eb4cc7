"""The long and the short telegram format."""

from dataclasses import dataclass

from telegrams.etcs.shaping.batches import Numbers

# Words 0 to 9 hold the check bits, the extra shaping bits E, the scrambling bits B and the
# control bits. Word 0 is sent last.
TAIL_WORDS = 10


@dataclass(frozen=True, eq=False)
class Format:
    words: int
    f: int
    g: int
    off_synch_run: int
    """The longest run of valid words allowed 2 to 9 bits away from the word boundaries."""

    @property
    def bits(self) -> int:
        return 11 * self.words

    @property
    def blocks(self) -> int:
        return self.words - TAIL_WORDS

    @property
    def user_bits(self) -> int:
        return 10 * self.blocks

    @property
    def shaped_bytes(self) -> int:
        return (self.bits + 7) // 8

    @property
    def user_bytes(self) -> int:
        return (self.user_bits + 7) // 8


LONG = Format(words=93, f=0x6DF, g=0xB88739A7A2ED523BA13, off_synch_run=10)
SHORT = Format(words=31, f=0x5AB, g=0x9F790C2FEF7CA4A3C4B, off_synch_run=6)
FORMATS = (LONG, SHORT)


def b_and_e(words: Numbers) -> tuple[Numbers, Numbers]:
    """The scrambling bits and the extra shaping bits of each telegram."""
    return (words[9] & 255) << 4 | words[8] >> 7, (words[8] & 127) << 3 | words[7] >> 8
