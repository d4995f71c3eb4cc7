"""ETCS settings, RBCs and Eurobalise groups."""

from typing import ClassVar, Literal, TypeAlias

from pydantic import Field

from telegrams.plan.km import millimetres
from telegrams.plan.proposed import Proposed
from telegrams.plan.track import Leg, Named, Placed
from telegrams.plan.values import (
    Address,
    Date,
    Direction,
    Flag,
    Metres,
    Name,
    Number,
    Part,
    Positive,
    ShortName,
    Text,
    Whole,
)

Version: TypeAlias = Literal["1.0", "1.1", "2.0", "2.1", "2.2", "2.3", "3.0"]

RoleName: TypeAlias = Literal[
    "Pos",
    "RT",
    "RE",
    "LTA_e2/3",
    "aTAF",
    "cTAF",
    "LTO_e2/3",
    "LTA_stm/e1",
    "LTO_stm/e1",
    "LTD",
    "BBG",
    "PSA_RE",
    "PSA_LTO",
    "Extra",
    "Workshop",
    "SH_limit",
    "Km",
]

STAND_IN_NID_C, STAND_IN_DIGITS = 1023, "0"
"""What a proposal gives where NID_C, a phone number or the radio network is not yet allotted."""


class Etcs(Part):
    """Levels are L0, L1, L2, L3 or NTC:<NID_NTC>. National values are raw, with metres as scale."""

    version: Version
    nid_c: Whole = Field(description="Of every group and RBC that has none of its own.")
    level: Literal["L0", "L1", "L2", "L3"] = "L2"
    other_system: tuple[ShortName, ...] = ("NTC:22",)
    radio_network: ShortName | None = None
    max_train_length: Metres | None = None
    national_values: dict[ShortName, Whole] | None = None
    stop_in_sr: Flag = Field(False, description="Version 1: send packet 137 at the boards too.")

    @property
    def baseline_2(self) -> bool:
        return self.version.startswith("1.")

    @property
    def stops_at_boards(self) -> bool:
        """Whether the groups at boards send packet 137."""
        return self.stop_in_sr or not self.baseline_2

    def nid_c_of(self, item: "EtcsGroup | Rbc") -> int:
        return self.nid_c if item.nid_c is None else item.nid_c


class Rbc(Named):
    section: ClassVar[str] = "rbcs"

    nid_rbc: Whole
    phone: ShortName
    nid_c: Whole | None = Field(None, description="The plan's when absent.")


class Role(Part):
    """What a group is for. `inbound` is the direction towards E2/E3, or in from a PSA."""

    role: RoleName
    inbound: Direction | None = None
    border: Name | None = Field(None, description="The group that is announced or named.")
    ack_seconds: Number | None = Field(None, description="12 when absent.")
    rbc_rising: Name | None = Field(None, description="BBG: the RBC that takes over.")
    rbc_falling: Name | None = Field(None, description="BBG: the RBC that takes over.")
    input: Whole | None = Field(
        None, description="Switchable roles: the coder input that is on when trains may proceed."
    )
    switchable: Flag = Field(
        False, description="LTA, LTO: send packet 41 only while a route leads over the border."
    )
    level: ShortName | None = Field(None, description="LTD: the level in force there.")
    short: Flag = Field(False, description="PSA_LTO: the connecting track is short.")
    route: Name | None = Field(None, description="Short PSA_LTO: the route of its authority.")
    timer_seconds: Whole | None = Field(None, description="Short PSA_LTO: the section timer.")
    national_values: Flag = Field(False, description="PSA_RE: send packet 3.")
    stop_shunting: Flag = Field(False, description="LTO: send 132 and 135 outbound.")
    stop_shunting_inbound: Flag = Field(False, description="LTO: send 132 and 135 inbound.")
    open_outbound: Flag = Field(True, description="LTA_stm/e1: open a session outbound too.")
    keep_level: Flag = Field(False, description="LTO_stm/e1: list E2/E3 as second choice.")
    until: Address | None = Field(None, description="Km: the end of the stretch to cover.")


class EtcsGroup(Placed):
    """`km` is that of N_PIG 0, and `direction` the nominal one.

    With a `coder`, the last balise is switchable, on `channel`. `spacing` is the metres between
    the balises' centres. Each of `packets` is one line of text.
    """

    section: ClassVar[str] = "etcs_groups"

    nid_bg: Whole
    name: Name | None = None
    balises: Whole = 2
    spacing: Metres | None = None
    linked: Flag = True
    rbc: Name | None = None
    coder: Name | None = None
    channel: Whole | None = None
    position_id: Whole | None = None
    nid_c: Whole | None = Field(None, description="The plan's when absent.")
    roles: tuple[Role, ...] = ()
    packets: tuple[Text, ...] = ()
    proposed: Proposed | None = None

    @property
    def label(self) -> str:
        return self.name or self.number

    @property
    def number(self) -> str:
        """Its NID_BG, as in "12", or with a NID_C of its own "998/12"."""
        return str(self.nid_bg) if self.nid_c is None else f"{self.nid_c}/{self.nid_bg}"

    @property
    def gap(self) -> int:
        """The spacing in millimetres: 3 m when it is absent."""
        return 3000 if self.spacing is None else millimetres(self.spacing)


class MetalMass(Named):
    """A bridge or the like, along which trains are told to ignore balise errors."""

    section: ClassVar[str] = "metal_masses"

    track: Name
    start: Address = Field(alias="from")
    end: Address = Field(alias="to")


class SpeedRestriction(Named):
    """A temporary speed restriction on a stretch of one track, from first to last day.

    The groups send it for as long as it is in the plan: a balise knows no date.
    """

    section: ClassVar[str] = "speed_restrictions"

    track: Name
    start: Address = Field(alias="from")
    end: Address = Field(alias="to")
    speed: Positive = Field(description="Km/h.")
    first_day: Date
    last_day: Date
    direction: Direction | None = Field(None, description="Of travel. Both when absent.")
    front_only: Flag = Field(False, description="It ends when the train's front has passed.")
    nid_tsr: Whole | None = Field(None, description="0 to 126. Chosen when absent.")


class Cover(Named):
    """A virtual balise cover over the groups on its legs, in use from first to last day.

    `days` is how long an order holds on board. The groups in `renew_at` lie inside the area but
    stay uncovered, and repeat the order.
    """

    section: ClassVar[str] = "covers"

    code: Whole
    first_day: Date
    last_day: Date
    days: Whole = 1
    legs: tuple[Leg, ...] = ()
    renew_at: tuple[Name, ...] = ()
