"""The things that a code file is programmed into: balises, and channels of a coder."""

from collections import Counter
from typing import NamedTuple

from apps.handsets.models import PartKind
from telegrams.atc.words import Xyz
from telegrams.codefiles.content import CodeFile
from telegrams.codefiles.envelope import unseal
from telegrams.derive.coding import Emission, Occasion
from telegrams.etcs.telegram import Telegram


class ProgrammedPart(NamedTuple):
    kind: str
    position: str
    """A balise's name, or a channel's number."""

    @property
    def key(self) -> str:
        return f"{self.kind}-{self.position}"


def programmed(file: CodeFile, part: ProgrammedPart) -> list[Emission[Xyz | Telegram]]:
    """The rows of an interlocking stand in a file for review only, and belong to no part."""
    found = []
    for balise in file.balises:
        for each in balise.emissions:
            holder: ProgrammedPart | None
            if each.occasion in (Occasion.FIXED, Occasion.DEFAULT):
                holder = ProgrammedPart(PartKind.BALISE, balise.name)
            else:
                holder = (
                    ProgrammedPart(PartKind.CODER, str(balise.channel)) if balise.channel else None
                )
            if holder == part:
                found.append(each)
    return found


def parts_of(name: str, content: bytes) -> Counter[ProgrammedPart]:
    """How many telegrams each part holds. It decodes none, so a whole release is quick."""
    parts: Counter[ProgrammedPart] = Counter()
    for block in unseal(name, content)[1:]:
        lines = {label.lower(): value for label, value in block}
        for label, _value in block:
            if label == "Balise Default Telegram":
                parts[ProgrammedPart(PartKind.BALISE, lines["balis name"])] += 1
            elif "Telegram" in label and lines["channel number"] != "-":
                parts[ProgrammedPart(PartKind.CODER, lines["channel number"])] += 1
    return parts
