"""The Plan: everything about one facility, as one immutable value."""

from collections.abc import Iterator
from typing import ClassVar, Final, Literal

from pydantic import Field

from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import Cover, Etcs, EtcsGroup, MetalMass, Rbc, SpeedRestriction
from telegrams.plan.proposed import Placing
from telegrams.plan.route_choices import ForbiddenRoute, SimultaneousRoutes
from telegrams.plan.signals import DistantSignal, ShuntingArea, SignalPoint
from telegrams.plan.topology import (
    BufferStop,
    Derailer,
    InsulatedJoint,
    Interlocking,
    Join,
    LevelCrossing,
    Points,
    TrackCircuit,
    TrackCrossing,
)
from telegrams.plan.track import Line, Room, Route, Track, Train
from telegrams.plan.values import Flag, Item, Name, ShortName, Text, Whole

FORMAT: Final = "balisverk-plan/1"


class Dispensation(Item):
    """A dispens from one finding of a national rule. It holds while `fingerprint` still fits."""

    section: ClassVar[str] = "dispensations"

    rule: ShortName
    object: Name
    reference: Name
    reason: Text
    fingerprint: ShortName

    @property
    def label(self) -> str:
        return f"{self.rule} {self.fingerprint[:8]}"


class Settings(Item):
    """What holds for the whole facility."""

    section: ClassVar[str] = "settings"

    format: Literal["balisverk-plan/1"]
    name: Name
    main_number: ShortName | None = None
    national_rules: Flag = True
    interlocking: Interlocking | None = None
    etcs: Etcs | None = None
    placing: Placing = Placing()

    @property
    def label(self) -> str:
        return self.name


class Plan(Settings):
    """A Balisverk plan: the balise groups and coders of one facility, and the track they lie in."""

    last_serials: dict[Name, Whole] = Field(
        default_factory=dict,
        description="By place, the last running number given, where its group has been removed.",
    )
    lines: tuple[Line, ...] = ()
    tracks: tuple[Track, ...] = ()
    points: tuple[Points, ...] = ()
    track_crossings: tuple[TrackCrossing, ...] = ()
    joins: tuple[Join, ...] = ()
    buffer_stops: tuple[BufferStop, ...] = ()
    derailers: tuple[Derailer, ...] = ()
    insulated_joints: tuple[InsulatedJoint, ...] = ()
    track_circuits: tuple[TrackCircuit, ...] = ()
    level_crossings: tuple[LevelCrossing, ...] = ()
    rooms: tuple[Room, ...] = ()
    coders: tuple[Coder, ...] = ()
    atc_groups: tuple[AtcGroup, ...] = ()
    rbcs: tuple[Rbc, ...] = ()
    etcs_groups: tuple[EtcsGroup, ...] = ()
    metal_masses: tuple[MetalMass, ...] = ()
    speed_restrictions: tuple[SpeedRestriction, ...] = ()
    covers: tuple[Cover, ...] = ()
    signal_points: tuple[SignalPoint, ...] = ()
    distant_signals: tuple[DistantSignal, ...] = ()
    shunting_areas: tuple[ShuntingArea, ...] = ()
    routes: tuple[Route, ...] = ()
    forbidden_routes: tuple[ForbiddenRoute, ...] = ()
    simultaneous_routes: tuple[SimultaneousRoutes, ...] = ()
    trains: tuple[Train, ...] = ()
    dispensations: tuple[Dispensation, ...] = ()

    @property
    def settings(self) -> Settings:
        return Settings(**{name: getattr(self, name) for name in Settings.model_fields})

    def of(self, section: str) -> tuple[Item, ...]:
        items: tuple[Item, ...] = getattr(self, section)
        return items

    def items(self) -> Iterator[Item]:
        for section in SECTIONS:
            yield from self.of(section)


SECTIONS: dict[str, type[Item]] = {
    kind.section: kind
    for kind in (
        Line,
        Track,
        Points,
        TrackCrossing,
        Join,
        BufferStop,
        Derailer,
        InsulatedJoint,
        TrackCircuit,
        LevelCrossing,
        Room,
        Coder,
        AtcGroup,
        Rbc,
        EtcsGroup,
        MetalMass,
        SpeedRestriction,
        Cover,
        SignalPoint,
        DistantSignal,
        ShuntingArea,
        Route,
        ForbiddenRoute,
        SimultaneousRoutes,
        Train,
        Dispensation,
    )
}
