"""Which files a group gets, and what each holds."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.atc.words import Xyz
from telegrams.derive.coding import AnyCoding, Emission, Occasion
from telegrams.etcs.telegram import Telegram
from telegrams.plan.atc import AtcGroup

EXTENSIONS = ("il", "leu", "bal")


class Balise(NamedTuple):
    name: str
    channel: int | None
    """0 for a fixed balise, None under an interlocking."""
    emissions: tuple[Emission[Xyz | Telegram], ...]
    position_id: tuple[int, int, int] | None = None


class CodeFile(NamedTuple):
    name: str
    group: str
    identity: str
    """The group's name as TRVINFRA-00301 6.2 prints it: "FS( ) Hil 21"."""
    system: str
    """ATC or ETCS."""
    coder: str | None
    """The type of coder."""
    t1: int | None
    balises: tuple[Balise, ...]

    @property
    def extension(self) -> str:
        return self.name.rpartition(".")[2]

    def emissions(self) -> Iterator[Emission[Xyz | Telegram]]:
        return (emission for balise in self.balises for emission in balise.emissions)


def files_of(coding: AnyCoding) -> list[CodeFile]:
    coder = coding.coder.type if coding.coder else None
    if coder == "JGN30104":
        return [_file(coding, "il")]
    if coder == "JGN30105" and any(coding.channels.values()):
        return [
            _file(coding, "leu", Occasion.ERROR, Occasion.ROW),
            _file(coding, "bal", Occasion.FIXED, Occasion.DEFAULT),
        ]
    return [_file(coding, "bal")]


def _file(coding: AnyCoding, extension: str, *occasions: Occasion) -> CodeFile:
    """With the telegrams of these occasions, or of all."""
    group = coding.group
    balises = []
    for name, channel in coding.channels.items():
        if emissions := tuple(coding.of(name, *occasions)):
            board = None
            if extension == "leu" and coding.position_id is not None and channel:
                board = (0, coding.position_id, channel)
            balises.append(Balise(name, channel, emissions, board))
    system, identity = "ETCS", group.label
    if isinstance(group, AtcGroup):
        system, identity = "ATC", f"{group.type}( ) {group.place} {group.name}"
    return CodeFile(
        name=f"{coding.stem}.{extension}",
        group=group.label,
        identity=identity,
        system=system,
        coder=coding.coder.type if coding.coder else None,
        t1=None if extension == "bal" else coding.t1,
        balises=tuple(balises),
    )
