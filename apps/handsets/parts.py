"""The things that a code file is programmed into: balises, and channels of a coder."""

from collections import Counter
from typing import NamedTuple

from apps.handsets.models import Kind
from telegrams.atc.words import Xyz
from telegrams.codefiles.content import CodeFile
from telegrams.codefiles.envelope import unseal
from telegrams.derive.coding import Emission, Occasion
from telegrams.etcs.telegram import Telegram


class Part(NamedTuple):
    kind: str
    position: str
    """A balise's name, or a channel's number."""

    @property
    def key(self) -> str:
        return f"{self.kind}-{self.position}"


def programmed(file: CodeFile, part: Part) -> list[Emission[Xyz | Telegram]]:
    """The rows of an interlocking stand in a file for review only, and belong to no part."""
    found = []
    for balise in file.balises:
        for each in balise.emissions:
            holder: Part | None
            if each.occasion in (Occasion.FIXED, Occasion.DEFAULT):
                holder = Part(Kind.BALISE, balise.name)
            else:
                holder = Part(Kind.CODER, str(balise.channel)) if balise.channel else None
            if holder == part:
                found.append(each)
    return found


def parts_of(name: str, content: bytes) -> Counter[Part]:
    """How many telegrams each part holds. It decodes none, so a whole release is quick."""
    parts: Counter[Part] = Counter()
    for block in unseal(name, content)[1:]:
        lines = {label.lower(): value for label, value in block}
        for label, _value in block:
            if label == "Balise Default Telegram":
                parts[Part(Kind.BALISE, lines["balis name"])] += 1
            elif "Telegram" in label and lines["channel number"] != "-":
                parts[Part(Kind.CODER, lines["channel number"])] += 1
    return parts
