"""Coders and ATC groups."""

from typing import Annotated, ClassVar, Literal, TypeAlias

from pydantic import Field

from telegrams.atc.words import BaliseName, Xyz
from telegrams.plan.proposed import Proposed
from telegrams.plan.track import Named, Placed
from telegrams.plan.values import (
    ErrorWords,
    Flag,
    Metres,
    Name,
    Number,
    Part,
    Place,
    ShortName,
    Whole,
    Words,
)

CoderType: TypeAlias = Literal["JGN30104", "JGN30105", "OCS950", "DS"]

GROUP_TYPES = ("HS", "FS", "RFsi", "FFsi", "LB", "SH", "OT", "HT", "OTV", "BSK", "FSK")
_SPELLINGS = {known.lower(): known for known in GROUP_TYPES}


class Coder(Named):
    """`shared_inputs` is the designer's word that several groups are meant to use those inputs."""

    section: ClassVar[str] = "coders"

    type: CoderType
    revision: ShortName | None = None
    room: Name | None = None
    supply_volts: Number | None = None
    shared_inputs: tuple[Whole, ...] = ()
    proposed: Proposed | None = None

    @property
    def has_inputs(self) -> bool:
        """False for an interlocking, which chooses the telegram itself."""
        return self.type in ("JGN30104", "JGN30105")


class Cable(Part):
    """From coder to balise. Balises whose cables have the same name share that cable.

    `telecom` marks a pair in a line or telecom cable with telecom earth, and `elalv_length`
    the metres of ELALV joined to that pair.
    """

    length: Metres
    twisted: Flag = True
    name: Name | None = None
    lightning_protected: Flag = False
    telecom: Flag = False
    elalv_length: Metres | None = None


class AtcBalise(Part):
    """Fixed if it has a `telegram`. `offset` is metres from A in the direction of travel."""

    name: BaliseName
    telegram: Words | None = None
    channel: Whole | None = None
    error: ErrorWords | None = None
    default: ErrorWords | None = None
    offset: Number | None = None
    cable: Cable | None = None

    @property
    def fixed(self) -> bool:
        return self.telegram is not None


class CodeRow(Part):
    """One aspect: the 12 inputs that select it, and what each switchable balise then sends."""

    aspect: Name
    inputs: ShortName | None = None
    telegrams: dict[BaliseName, Words] = Field(default_factory=dict)
    means: Name | None = Field(
        None, description="The aspect, where its name does not tell: “proceed 40, expect stop”."
    )
    leads_to: tuple[Name, ...] = Field(
        (), description="Routes, typed or found, or the signal points or tracks that they lead to."
    )


class AtcGroup(Placed):
    """`km` is that of the A balise. `serial` is the running number in the names of its files.

    `position_id` replaces the derived NID_BG of a JGN30105's boards. `analysis` refers to the
    analysis that lets a repeater signal a balise error (K161158, note 2).
    """

    section: ClassVar[str] = "atc_groups"

    type: ShortName
    place: Place
    name: ShortName
    coder: Name | None = None
    serial: Annotated[Whole, Field(ge=1)] | None = None
    position_id: Whole | None = None
    analysis: Name | None = None
    belongs_to: Name | None = Field(
        None,
        description="Its signal point, distant signal or level crossing; for a board or a warning "
        "of one, the km of the change of speed. Read from names and places when absent.",
    )
    marker: Number | None = Field(
        None, description="Metres from A to a markör, a balise without coding."
    )
    balises: tuple[AtcBalise, ...] = ()
    rows: tuple[CodeRow, ...] = ()
    proposed: Proposed | None = None

    @property
    def label(self) -> str:
        return f"{self.type} {self.place} {self.name}"

    @property
    def kind(self) -> str:
        """The type as GROUP_TYPES spells it, without the number of "RFsi:2"."""
        if self.type in GROUP_TYPES:
            return self.type
        bare = self.type.partition(":")[0].strip()
        return _SPELLINGS.get(bare.lower(), bare)

    @property
    def needed_balises(self) -> tuple[BaliseName, ...]:
        """It takes two to tell a train the direction. A markör may be the second."""
        return ("A", "B") if self.marker is None or self.balise("C") else ("A",)

    def balise(self, name: BaliseName) -> AtcBalise | None:
        return next((balise for balise in self.balises if balise.name == name), None)

    def sent(self, row: CodeRow | None = None) -> dict[BaliseName, Xyz]:
        """What the whole group sends in a row, fixed balises included."""
        given = row.telegrams if row else {}
        words = {balise.name: balise.telegram or given.get(balise.name) for balise in self.balises}
        return {name: xyz for name, xyz in words.items() if xyz is not None}

    def ordinary(self, name: BaliseName) -> list[Xyz]:
        """Every telegram that one balise sends while nothing is wrong."""
        for balise in reversed(self.balises):
            if balise.name != name:
                continue
            if balise.telegram:
                return [balise.telegram] * (len(self.rows) or 1)
            return [words for row in self.rows if (words := row.telegrams.get(name))]
        return []
