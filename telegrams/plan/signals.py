"""Signal points, the protection beyond them, and the shunting areas between them."""

from typing import ClassVar, Literal, TypeAlias

from pydantic import Field

from telegrams.plan.proposed import Proposed
from telegrams.plan.track import Leg, Named, Placed
from telegrams.plan.values import Flag, Metres, Name, Part, Place, Positive, ShortName, Whole

Approach: TypeAlias = Literal[
    "Kör 80",
    "Kör 40",
    "Kör 40/10",
    "FS 40",
    "FS 15",
    "special route",
    "simplified route",
    "shunting route",
    "local release area",
]
SignalKind: TypeAlias = Literal["main signal", "dwarf", "board", "stop lamp"]


class Distances(Part):
    """The skyddsavstånd to each conflict that exists."""

    train_route: Metres | None = None
    special_route: Metres | None = None
    shunting_route: Metres | None = None
    local_release_area: Metres | None = None
    line: Metres | None = None


class Stretch(Part):
    """The skyddssträcka."""

    vehicle: Metres | None = None
    obstacle: Metres | None = None


class Waiver(Part):
    """The documented decision of TDOK 2013:0624, 8.2, and its conditions."""

    reference: Name
    agreed_with_traffic_control: Flag = False
    sight_distance: Metres | None = None
    expected_place: Flag = False
    considerable_hindrance: Flag = False


class Protection(Part):
    approach: Approach
    distances: Distances = Distances()
    stretch: Stretch = Stretch()
    danger_point: Metres | None = None
    release_speed: Whole | None = None
    protected_speed: Positive | None = Field(
        None, description="The highest line speed on the tracks to be protected."
    )
    wagons_can_roll: Flag = Field(
        True, description="A wagon can roll into the side of a protected track."
    )
    level_crossing: Metres | None = Field(None, description="To the nearest level crossing.")
    line_like: Flag = Field(False, description="The track beyond is linjeliknande.")
    vehicles_can_stand: Flag = Field(
        True, description="In normal service a vehicle can stand on the skyddssträcka."
    )
    waiver: Waiver | None = None


class SignalPoint(Placed):
    """A signal, or a signal point board."""

    section: ClassVar[str] = "signal_points"

    place: Place
    name: ShortName
    kind: SignalKind | None = None
    protection: Protection | None = None
    proposed: Proposed | None = None

    @property
    def label(self) -> str:
        return f"{self.place} {self.name}"


class DistantSignal(Placed):
    """A distant signal that stands alone, or a repeater. No route begins or ends at it."""

    section: ClassVar[str] = "distant_signals"

    place: Place
    name: ShortName
    kind: Literal["distant", "repeater"] = "distant"
    main: Name | None = Field(None, description="The signal point; the next one when absent.")

    @property
    def label(self) -> str:
        return f"{'Fsi' if self.kind == 'distant' else 'RFsi'} {self.place} {self.name}"


class ShuntingArea(Named):
    """Bounded by the signal points in `limits`. `legs` adds tracks with no limit of their own."""

    section: ClassVar[str] = "shunting_areas"

    limits: tuple[Name, ...] = ()
    legs: tuple[Leg, ...] = ()
