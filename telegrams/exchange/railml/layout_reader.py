"""Reads lines, tracks, joins, buffer stops and what is built into the track."""

from collections.abc import Iterator
from functools import partial

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node, RailmlReport
from telegrams.exchange.railml.file_tracks import FileTrack
from telegrams.exchange.railml.kilometres import System
from telegrams.exchange.railml.merging import Data, Found
from telegrams.exchange.railml.net_elements import SLACK
from telegrams.exchange.railml.placing import Stations, locate, place
from telegrams.exchange.railml.steps import Profiles
from telegrams.exchange.railml.topology import Topology, TrackSpot
from telegrams.messages import msg
from telegrams.plan.km import Km, metres
from telegrams.plan.topology import End
from telegrams.plan.track import Line, Track

_JOINTS = ("insulatedRailJoint", "trackCircuit")


def read_lines(topology: Topology) -> list[Found]:
    lines = {
        system: Found(
            system.node, system.name, {"name": system.name}, finish=partial(_lay_km, system)
        )
        for system in topology.systems.values()
    }
    for track in topology.tracks:
        if up := track.node.entry(terms.UP):
            lines[track.system].stated["up_direction"] = up
    return list(lines.values())


def _lay_km(system: System, data: Data, old: Line | None) -> None:
    had = old.irregular_km if old else {}
    kept = {
        km: length for km, length in had.items() if system.lengths.get(km) in (None, length * 1000)
    }
    data["irregular_km"] = kept | system.irregular


def read_tracks(topology: Topology, profiles: Profiles, stops: list[Found]) -> list[Found]:
    report, stopped = topology.report, {each.identity for each in stops}
    found = []
    for track in topology.tracks:
        held = {
            name
            for name, end in track.ends.items()
            if end in topology.links or (track.name, name) in stopped
        }
        finish = partial(_lay_track, track, held, profiles, report)
        found.append(Found(track.node, track.name, {"name": track.name}, finish=finish))
        if track.length and not track.ours:
            note = msg("The true length of these tracks differs from their km, and is kept.")
            report.note(note, track.name)
        if any(each.estimated for each in track.pieces):
            note = msg(
                "The file does not give the km of every end and junction on these tracks. They "
                "are estimated, and so are the distances there. Check them."
            )
            report.note(note, track.name)
    return found


def _lay_track(
    track: FileTrack,
    held: set[End],
    profiles: Profiles,
    report: RailmlReport,
    data: Data,
    old: Track | None,
) -> None:
    """`held` are the ends that points, a join or a buffer stop lie at. Any other is only where
    the file stops, so it never shortens a track of the facility."""
    if old is None or track.ours:
        data["line"] = track.system.name
    elif old.line != track.system.name:
        note = msg("The file has these tracks on another line. They keep the facility's.")
        report.note(note, track.name)
    ends: dict[End, tuple[Km, Km | None]] = {
        "from": (track.start, old.start if old else None),
        "to": (track.end, old.end if old else None),
    }
    for side, (km, had) in ends.items():
        end = track.ends[side]
        if track.ours:
            taken = bool(track.node.entry(terms.ENDS[side]))
        elif old is None:
            taken = end.end not in end.piece.estimated
        else:
            taken = had is not None and (km < had if side == "from" else km > had)
        if taken or side in held:
            data[side] = str(km)
            if old and had != km:
                report.note(msg("The file moves or sets an end of these tracks."), track.name)
    if (data.get("from"), data.get("to")) == (str(track.start), str(track.end)):
        true = track.ruler.high - track.ruler.low
        if track.measured and not (old and old.length == metres(true)):
            data["length"] = track.length
    elif track.length:
        note = msg("A true length is not read where the file holds only a part of the track.")
        report.note(note, track.name)
    profiles.lay(track, data, old)


def read_joins(topology: Topology) -> Iterator[Found]:
    for link in (link for junction in topology.junctions for link in junction.through):
        tracks = [topology.track_of[each.piece] for each in link.ends]
        names = [track.end_of(end) for track, end in zip(tracks, link.ends, strict=True)]
        if None in names:
            continue
        ends = [(track.name, str(name)) for track, name in zip(tracks, names, strict=True)]
        own = link.node.name if link.node.tag == "netRelation" else ""
        label = own or f"{ends[0][0][:90]} / {ends[1][0][:90]}"
        found = Found(link.node, label, {"ends": [{"track": t, "end": end} for t, end in ends]})
        (found.stated if own else found.assumed)["name"] = label
        found.identity = tuple(part for end in sorted(ends) for part in end)
        yield found


def read_buffer_stops(root: Node, topology: Topology) -> Iterator[Found]:
    taken = set()
    for node, spot in _located(root, "bufferStops/bufferStop", topology):
        with topology.report.trying(node):
            track, ruler = spot.track, spot.track.ruler
            places = {"from": ruler.low, "to": ruler.high}
            free = [
                name
                for name, end in track.ends.items()
                if end not in topology.links
                and (track, name) not in taken
                and (
                    abs(places[name] - spot.position) <= SLACK
                    if spot.position is not None
                    else end.piece.unmeasured
                )
            ]
            if not free:
                raise ElementFault(
                    node, msg("The buffer stop does not stand at a free end of a track.")
                )
            taken.add((track, free[0]))
            found = Found(node, node.label, {"track": track.name, "end": free[0]})
            (found.stated if node.name else found.assumed)["name"] = node.label
            found.identity = (track.name, free[0])
            yield found


def read_fittings(root: Node, topology: Topology, stations: Stations) -> dict[str, list[Found]]:
    """Derailers, insulated joints and level crossings."""
    joints = []
    for node, spot in _located(root, "trainDetectionElements/trainDetectionElement", topology):
        if node.get("type") in _JOINTS:
            joints.append(locate(Found(node, node.label, {"name": node.label}), spot))
            if node.get("type") == "trackCircuit":
                joints[-1].assume(msg("A track circuit at one spot is read as an insulated joint."))
        elif node.get("type") != "clearancePoint":
            note = msg(
                "Axle counters and other detectors are no insulated joints, and are not read."
            )
            topology.report.note(note, node.label)
    derailers = _located(root, "derailersIS/derailerIS", topology)
    crossings = _located(root, "levelCrossingsIS/levelCrossingIS", topology)
    return {
        "derailers": [place(stations.designated(node), spot) for node, spot in derailers],
        "insulated_joints": joints,
        "level_crossings": [locate(stations.designated(node), spot) for node, spot in crossings],
    }


def _located(root: Node, path: str, topology: Topology) -> list[tuple[Node, TrackSpot]]:
    """A level crossing over several tracks is there once for each."""
    found = []
    for node in root.all(f"{FUNCTIONAL}/{path}"):
        with topology.report.trying(node):
            spot = topology.spot(node)
            if spot is None:
                raise ElementFault(node, msg("The element has no spotLocation."))
            spots = {spot.track: spot}
            for each in node.all("spotLocation")[1:] if node.tag == "levelCrossingIS" else ():
                if topology.is_on_track(each):
                    spot = topology.spot_at(each, node)
                    spots.setdefault(spot.track, spot)
            found += [(node, each) for each in spots.values()]
    return found
