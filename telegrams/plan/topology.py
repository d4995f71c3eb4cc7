"""How tracks connect and end, and what else is built into them."""

from typing import ClassVar, Literal, TypeAlias

from pydantic import Field

from telegrams.messages import msg
from telegrams.plan.track import Located, Named, Placed
from telegrams.plan.values import Address, Direction, Item, Name, Part, Place, Positive, ShortName

End: TypeAlias = Literal["from", "to"]
Hand: TypeAlias = Literal["left", "right"]
Operation: TypeAlias = Literal["central", "local"]
Interlocking: TypeAlias = Literal["relay", "85", "95", "11"]

END_TITLES = {"from": msg("lower km"), "to": msg("higher km")}


class Designated(Item):
    """An object that is known by its place and name: "Möb 101"."""

    place: Place
    name: ShortName

    @property
    def label(self) -> str:
        return f"{self.place} {self.name}"


class TrackEnd(Part):
    track: Name
    end: End


class Points(Placed, Designated):
    """`km` is that of the toe, and `direction` that of a train that faces them."""

    section: ClassVar[str] = "points"

    branch: TrackEnd = Field(description="The track end that lies at the toe.")
    side: Hand = Field(description="Where the branch goes, seen when facing.")
    fouling: Positive | None = Field(None, description="Metres from the toe to the fouling point.")
    speed: Positive | None = Field(None, description="Km/h on the branch, to the fouling point.")
    operation: Operation | None = None
    throw_time: Positive | None = Field(
        None, description="Seconds until they have been thrown; 2.7 when absent."
    )
    blocking: tuple[Name, ...] = Field((), description="The track circuits that block a throw.")


class CrossingTrack(Part):
    """`direction` is that of a train which runs alongside a rising one on the first track."""

    track: Name
    km: Address
    direction: Direction = "rising"


class TrackCrossing(Located, Designated):
    """Two tracks that cross at `km`. In a slip, a train can also turn from one onto the other."""

    section: ClassVar[str] = "track_crossings"

    kind: Literal["diamond", "single slip", "double slip"] = "diamond"
    other: CrossingTrack
    side: Hand = Field(description="Where the other track leaves, seen towards rising km.")
    turn: Direction | None = Field(
        None, description="Single slip: the direction in which a train can turn off `track`."
    )
    fouling: Positive | None = Field(
        None, description="Metres from the middle to the fouling point on each side."
    )
    speed: Positive | None = Field(None, description="Km/h for a train that turns.")


class Join(Named):
    """Two track ends that meet. The km may jump there, or turn to count the other way."""

    section: ClassVar[str] = "joins"

    ends: tuple[TrackEnd, TrackEnd]


class BufferStop(Named):
    section: ClassVar[str] = "buffer_stops"

    track: Name
    end: End


class Derailer(Placed, Designated):
    """A spårspärr. `direction` is that of the movements that it derails."""

    section: ClassVar[str] = "derailers"

    operation: Operation | None = None
    blocking: tuple[Name, ...] = Field((), description="The track circuits that block a throw.")


class InsulatedJoint(Located, Named):
    """The boundary between two track circuits."""

    section: ClassVar[str] = "insulated_joints"


class Spot(Part):
    track: Name
    km: Address


class TrackCircuit(Located, Designated):
    """Names the track between the joints around `km`, and says how it is fitted."""

    section: ClassVar[str] = "track_circuits"

    kind: Literal["interlocking", "level crossing", "none"] = Field(
        "interlocking",
        description="What it works; level crossing if nothing else, none for track without one.",
    )
    feed: Spot | None = None
    relays: tuple[Spot, ...] = Field((), description="Where each relay is connected (upptag).")


class LevelCrossing(Located, Designated):
    section: ClassVar[str] = "level_crossings"


def other_hand(hand: Hand) -> Hand:
    return "left" if hand == "right" else "right"
