"""Writes lines and tracks: a positioning system for each line and a net element for each track."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal
from xml.etree.ElementTree import Element

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.elements import add, add_named, designate, length
from telegrams.exchange.railml.ids import ids_of, new_id
from telegrams.messages import Refusal, msg
from telegrams.network.network import network_of
from telegrams.network.typed_routes import covered
from telegrams.plan.km import KILOMETRE, Chainage, Km
from telegrams.plan.layout import Layout
from telegrams.plan.track import Track
from telegrams.plan.values import Direction

# Twelve decimals place a point to the millimetre on the longest track that a plan can hold.
_INTRINSIC = Decimal("1e-12")


@dataclass(frozen=True)
class Extent:
    """The whole kilometres `kms` of one track, which run from position `start` to `end`."""

    track: Track
    track_id: str
    element_id: str
    system_id: str
    chainage: Chainage
    kms: range
    start: int
    end: int

    def intrinsic(self, position: int) -> Decimal:
        share = Decimal(position - self.start) / (self.end - self.start)
        return share.quantize(_INTRINSIC)

    def spot(
        self, owner: Element, position: int | None, direction: Direction | None = None
    ) -> None:
        """Without a position it names only the net element. Only what has a direction gets a
        measure, and not beyond metre 1000, where it would be that of the next kilometre."""
        spot = add(
            owner,
            "spotLocation",
            id=new_id(owner.get("id"), "spot"),
            netElementRef=self.element_id,
            applicationDirection=terms.ALONG[direction] if direction else None,
            intrinsicCoord=None if position is None else self.intrinsic(position),
            pos=None if position is None else length(position - self.start),
        )
        if position is not None and direction:
            address = self.chainage.address(position)
            if address.mm < KILOMETRE:
                self.measure(spot, address)

    def measure(self, owner: Element, address: Km) -> None:
        measure = length(address.km * KILOMETRE + address.mm)
        add(owner, "linearCoordinate", positioningSystemRef=self.system_id, measure=measure)

    def stretch(self, owner: Element, start: int, end: int, direction: str | None = None) -> None:
        location_id = new_id(owner.get("id"), "stretch")
        add(
            add(owner, "linearLocation", id=location_id, applicationDirection=direction),
            "associatedNetElement",
            netElementRef=self.element_id,
            intrinsicCoordBegin=self.intrinsic(start),
            intrinsicCoordEnd=self.intrinsic(end),
            keepsOrientation=True,
            posBegin=length(start - self.start),
            posEnd=length(end - self.start),
        )


def extents_of(layout: Layout, used: Iterable[tuple[str, int]]) -> dict[str, Extent]:
    """By track. A plan's track has no ends, so it is given the kilometres in which it is used."""
    plan = layout.plan
    systems = dict(zip((each.name for each in plan.lines), ids_of(plan, "lines"), strict=True))
    positions = defaultdict(list)
    for name, position in used:
        positions[name].append(position)
    extents = {}
    for track, track_id in zip(plan.tracks, ids_of(plan, "tracks"), strict=True):
        chainage = layout.chainage(track.name)
        if chainage is None:
            raise Refusal(msg("The line of track {track} is not in the plan.", track=track.name))
        steps = [address for address, _ in (*track.speeds, *track.gradients)]
        if not all(map(chainage.exists, steps)):
            raise Refusal(
                msg(
                    "Track {track} has a speed or gradient at a km that does not exist.",
                    track=track.name,
                )
            )
        places = [*positions[track.name], *map(chainage.position, steps)] or [0]
        kms = range(chainage.address(min(places)).km, chainage.address(max(places)).km + 1)
        start, end = (chainage.position(Km(km, 0)) for km in (kms.start, kms.stop))
        element_id = new_id(track_id, "element")
        extents[track.name] = Extent(
            track, track_id, element_id, systems[track.line], chainage, kms, start, end
        )
    return extents


def write_systems(systems: Element, layout: Layout, extents: Iterable[Extent]) -> None:
    """An anchor stands at each kilometre post, with the true length to the next."""
    used: dict[str, list[int]] = defaultdict(list)
    for extent in extents:
        used[extent.track.line] += [extent.kms[0], extent.kms[-1]]
    for line, line_id in zip(layout.plan.lines, ids_of(layout.plan, "lines"), strict=True):
        known = [*used[line.name], *line.irregular_km] or [0]
        kms = range(min(known), max(known) + 1)
        system = add_named(
            systems,
            "linearPositioningSystem",
            line.name,
            id=line_id,
            units="m",
            startMeasure=kms.start * 1000,
            endMeasure=kms.stop * 1000,
            linearReferencingMethod="absolute",
        )
        add(system, "isValid")
        for km in kms:
            add(
                system,
                "anchor",
                id=new_id(line_id, km),
                anchorName=km,
                measure=km * 1000,
                measureToNext=line.irregular_km.get(km, 1000),
            )


def write_topology(topology: Element, extents: list[Extent]) -> None:
    elements = add(topology, "netElements")
    network = add(add(topology, "networks"), "network", id=new_id("network"))
    level = add(network, "level", id=new_id("level"), descriptionLevel="Micro")
    for extent in extents:
        own = extent.element_id
        add(level, "networkResource", ref=own)
        system = add(
            add(elements, "netElement", id=own, length=length(extent.end - extent.start)),
            "associatedPositioningSystem",
            id=new_id(own, "system"),
            positioningSystemRef=extent.system_id,
        )
        for km in (*extent.kms, extent.kms.stop):
            share = extent.intrinsic(extent.chainage.position(Km(km, 0)))
            post = add(system, "intrinsicCoordinate", id=new_id(own, km), intrinsicCoord=share)
            extent.measure(post, Km(km, 0))


def write_track(tracks: Element, borders: Element, layout: Layout, extent: Extent) -> None:
    name = extent.track.name
    track = add_named(tracks, "track", name, id=extent.track_id, mainDirection="both")
    extent.stretch(track, extent.start, extent.end)
    designate(track, {terms.UP: layout.lines[extent.track.line].up_direction})
    for tag, position in (("trackBegin", extent.start), ("trackEnd", extent.end)):
        border_id = new_id(extent.track_id, tag)
        where = f"{name} {extent.chainage.address(position)}"
        border = add_named(borders, "border", where, id=border_id, type="area", isOpenEnd=True)
        extent.spot(border, position)
        add(track, tag, ref=border_id)
    add(track, "length", type="physical", value=length(extent.end - extent.start))


def write_steps(
    parent: Element, layout: Layout, extent: Extent, kind: Literal["speeds", "gradients"]
) -> None:
    track = extent.track
    first = min((address for address, _ in getattr(track, kind)), default=None)
    if first is None:
        return
    network = network_of(layout)
    way = covered(network, track.name, extent.chainage.position(first), extent.end)
    if way is None:
        return
    profile = network.profiles.speeds if kind == "speeds" else network.profiles.gradients
    for near, far, value in profile(way):
        start, end = way.start.at + near, way.start.at + far
        own = new_id(extent.track_id, kind, str(extent.chainage.address(start)))
        if start < end and kind == "speeds":
            extent.stretch(add(parent, "speedSection", id=own, maxSpeed=value), start, end, "both")
        elif start < end:
            curve = add(parent, "gradientCurve", id=own, curveType="straight", gradient=value)
            curve.set("length", length(end - start))
            extent.stretch(curve, start, end, "normal")
