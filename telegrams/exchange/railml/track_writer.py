"""Writes each line as a positioning system, and each track with its speeds and gradients."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.elements import add, add_named, designate, length
from telegrams.exchange.railml.extents import Extent
from telegrams.exchange.railml.ids import ids_of, new_id
from telegrams.exchange.railml.speed_tables import CATEGORIES, gradients_of, sections_of
from telegrams.network.locations import FAR
from telegrams.plan.model import Plan
from telegrams.plan.topology import End
from telegrams.plan.track import Line


def write_systems(systems: Element, plan: Plan, extents: Iterable[Extent]) -> None:
    """An anchor stands at each kilometre post, with the true length to the next."""
    used: dict[str, list[int]] = defaultdict(list)
    for extent in extents:
        last = extent.end - (extent.ruler.high == FAR)
        used[extent.track.line] += [extent.address(at).km for at in (extent.start, last)]
    for line, line_id in zip(plan.lines, ids_of(plan, "lines"), strict=True):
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


def write_track(tracks: Element, extent: Extent, line: Line, ends: Mapping[End, str]) -> None:
    """`ends` are the ids of what the track begins and ends at."""
    ruler, data = extent.ruler, extent.track.model_dump(mode="json", by_alias=True)
    track = add_named(tracks, "track", extent.track.name, id=extent.track_id, mainDirection="both")
    extent.stretch(track, extent.start, extent.end)
    steps = {key: data[key] for key in terms.STEP_KEYS if data[key]}
    designate(
        track,
        {
            terms.UP: line.up_direction,
            terms.ENDS["from"]: None if ruler.low == -FAR else data["from"],
            terms.ENDS["to"]: None if ruler.high == FAR else data["to"],
            terms.STEPS: json.dumps(steps, separators=(",", ":")) if steps else None,
        },
    )
    add(track, "trackBegin", ref=ends["from"])
    add(track, "trackEnd", ref=ends["to"])
    add(track, "length", type="physical", value=length(extent.end - extent.start))


def write_speed_profiles(profiles: Element, plan: Plan) -> None:
    """A section for one category leaves the others their own, so all three are needed."""
    if any(each.category for track in plan.tracks for each in track.speed_sections):
        for category in CATEGORIES:
            add_named(profiles, "speedProfile", category, id=new_id("speed profile", category))


def write_speeds(speeds: Element, extent: Extent) -> None:
    """No two sections overlap for any train, so that no reader needs the plan's precedence."""
    for each in sections_of(extent.track, extent.ruler, extent.start, extent.end):
        trains = filter(None, (each.direction, each.category))
        own = new_id(extent.track_id, "speeds", str(extent.address(each.low)), *trains)
        section = add(speeds, "speedSection", id=own, maxSpeed=each.speed)
        direction = terms.ALONG[each.direction] if each.direction else "both"
        extent.stretch(section, each.low, each.high, direction)
        if each.category:
            add(section, "validForSpeedProfile", ref=new_id("speed profile", each.category))


def write_gradients(curves: Element, extent: Extent) -> None:
    for near, far, value in gradients_of(extent.track, extent.ruler, extent.start, extent.end):
        start, end = extent.start + near, extent.start + far
        own = new_id(extent.track_id, "gradients", str(extent.address(start)))
        curve = add(curves, "gradientCurve", id=own, curveType="straight", gradient=value)
        curve.set("length", length(end - start))
        extent.stretch(curve, start, end, "normal")
