"""Lines, tracks, routes and trains."""

import re
from decimal import Decimal
from typing import Annotated, ClassVar, Literal, TypeAlias

from pydantic import BeforeValidator, Field

from telegrams.messages import Refusal, msg
from telegrams.plan.proposed import Proposed
from telegrams.plan.values import (
    Address,
    Direction,
    Flag,
    Item,
    Metres,
    Name,
    Number,
    Part,
    Positive,
    ShortName,
    Whole,
)

Category: TypeAlias = Literal["A", "B", "S"]
BrakePosition: TypeAlias = Literal["passenger-p", "freight-p", "freight-g"]


def _kilometre(key: object) -> int:
    if not re.fullmatch(r"0|[1-9][0-9]{0,3}", str(key)):
        raise Refusal(msg("A kilometre is a whole number without leading zeros."))
    return int(str(key))


class Named(Item):
    name: Name

    @property
    def label(self) -> str:
        return self.name


class Line(Named):
    """A run of kilometres. `irregular_km` gives the metres of each that is not 1000 m long."""

    section: ClassVar[str] = "lines"

    up_direction: Direction = "rising"
    high_speed: Flag = Field(False, description="A new line that is defined as höghastighetsbana.")
    irregular_km: dict[Annotated[int, BeforeValidator(_kilometre)], Positive] = Field(
        default_factory=dict[int, Decimal]
    )


class SpeedSection(Part):
    """A speed that replaces the track's own, for one direction, one train category or both.

    Where several hold for a train, one that names both goes first, and then the lowest.
    """

    start: Address = Field(alias="from")
    end: Address = Field(alias="to")
    speed: Positive
    direction: Direction | None = None
    category: Category | None = None


class Track(Named):
    """Each step holds from its address towards rising km. Per mille is positive uphill that way.

    `from` and `to` are its ends, `from` the lower. An end that is not given is unknown. One that
    no points, join or buffer stop names is open: the railway goes on outside the plan.
    """

    section: ClassVar[str] = "tracks"

    line: Name
    start: Address | None = Field(None, alias="from")
    end: Address | None = Field(None, alias="to")
    length: Positive | None = Field(
        None, description="True metres between the ends, where the kilometres give another length."
    )
    speeds: tuple[tuple[Address, Positive], ...] = ()
    gradients: tuple[tuple[Address, Number], ...] = ()
    speed_sections: tuple[SpeedSection, ...] = ()


class Leg(Part):
    """A stretch of one track."""

    track: Name
    start: Address = Field(alias="from")
    end: Address = Field(alias="to")

    @property
    def direction(self) -> Direction:
        return "rising" if self.end >= self.start else "falling"


class Route(Named):
    """Legs that follow one another. `aspects` names a row for a group that is to show it."""

    section: ClassVar[str] = "routes"

    legs: tuple[Leg, ...] = ()
    aspects: dict[Name, Name] = Field(default_factory=dict)


class Located(Item):
    """An object at a point of a track."""

    track: Name
    km: Address


class Placed(Located):
    """An object at a point of a track, facing one way."""

    direction: Direction


class Room(Named):
    """A cabinet or kiosk. A coder may name a room that is not listed."""

    section: ClassVar[str] = "rooms"

    km: Address | None = None
    description: ShortName | None = None
    proposed: Proposed | None = None


class BrakeStep(Part):
    """The decelerations of a gamma train above a speed, up to the next step."""

    speed: Metres = Field(description="Km/h.")
    emergency: Positive = Field(description="M/s².")
    service: Positive = Field(description="M/s².")
    dry: Positive = Field(Decimal(1), description="Kdry_rst, at the plan's confidence level.")
    wet: Positive = Field(Decimal(1), description="Kwet_rst.")


class Train(Named):
    """A train to simulate, with the figures of a real one (K161196).

    ETCS supervises it by the curves of Subset-026 if it has a `brake_percentage` (a lambda train)
    or `brake_steps` (a gamma train).
    """

    section: ClassVar[str] = "trains"

    length: Positive = Field(description="Metres.")
    top_speed: Positive = Field(description="Km/h.")
    braking: Positive = Field(description="The deceleration on level track, in m/s².")
    delay: Metres = Field(description="Seconds from a brake order until the brakes act.")
    category: Category = Field("A", description="Exceeds curve speeds by 0, 15 or 30 per cent.")
    pt: Flag = Field(False, description="PT restrictions apply to the train.")
    acceleration: Positive | None = Field(
        None, description="M/s². When absent, the train is at once at the speed it may hold."
    )
    brake_percentage: Whole | None = Field(None, description="Lambda trains: λ.")
    brake_position: BrakePosition | None = Field(None, description="Lambda trains.")
    brake_steps: tuple[BrakeStep, ...] = Field((), description="Gamma trains.")
    emergency_build_up: Metres | None = Field(None, description="Gamma trains: seconds.")
    service_build_up: Metres | None = Field(None, description="Gamma trains: seconds.")
    rotating_mass: Metres | None = Field(
        None, description="Per cent. When absent, 15 uphill and 2 downhill."
    )
    traction_cut_off: Metres | None = Field(None, description="Seconds until traction ends.")
    traction_interface: Flag = Field(False, description="ETCS can cut off the traction.")
    service_interface: Flag = Field(False, description="ETCS can apply the service brake.")
    speed_inaccuracy: Metres | None = Field(None, description="Per cent of the speed.")
    position_inaccuracy: Metres | None = Field(None, description="Metres.")
