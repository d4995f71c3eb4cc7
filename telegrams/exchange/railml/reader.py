"""Reads railML 2.2 to 2.5 or 3 into a new plan, or over the plan that is given."""

from itertools import count

from telegrams.exchange.railml import layout_reader, terms
from telegrams.exchange.railml.atc_reader import read_atc
from telegrams.exchange.railml.document import FUNCTIONAL, Node, RailmlReport, parse, tidy
from telegrams.exchange.railml.etcs_reader import read_etcs
from telegrams.exchange.railml.file_routes import Asset, FileRoute, compare_routes, read_routes
from telegrams.exchange.railml.ids import bare, ids_of
from telegrams.exchange.railml.members import MemberGroup, gather
from telegrams.exchange.railml.merging import Found, merged
from telegrams.exchange.railml.placing import Stations, in_file_order, tell_apart
from telegrams.exchange.railml.points_reader import PointsReader
from telegrams.exchange.railml.radio_reader import Settings, read_rbc
from telegrams.exchange.railml.signal_reader import read_signals
from telegrams.exchange.railml.spelling import respell_tracks
from telegrams.exchange.railml.states import drop_removed
from telegrams.exchange.railml.steps import Profiles
from telegrams.exchange.railml.topology import Topology
from telegrams.exchange.railml.version2.upgrade import upgraded
from telegrams.exchange.transfer import Imported, Options
from telegrams.messages import Refusal, msg
from telegrams.plan.model import FORMAT, Plan
from telegrams.plan.validation import require_room, validated

_TITLE = "{http://purl.org/dc/elements/1.1/}title"
_READ = {
    *("balises", "baliseGroups", "borders", "bufferStops", "crossings", "derailersIS"),
    *("levelCrossingsIS", "mileageChanges", "operationalPoints", "signalsIS", "speeds"),
    *("switchesIS", "tracks", "trainDetectionElements"),
    *("assetsForIL", "assetsForInterlockings", "radioBlockCentres"),
}


def read_railml(content: bytes, options: Options, base: Plan | None) -> Imported:
    report = RailmlReport()
    root = parse(content, options.encoding, report)
    report.note(
        msg(
            "railML carries no words, code tables, packets, roles, coders or protection distances. "
            "What is already in the facility keeps its own."
        )
    )
    plan = base or validated(Plan, {"format": FORMAT, "name": _title(root)[:200] or options.name})
    version2 = root.tag != "railML"
    if version2:
        root = upgraded(root, report)
    drop_removed(root, report)
    respell_tracks(root, plan, report)
    topology = Topology(root, plan, report, by_pos=version2)
    routes, groups = read_routes(root), gather(root, topology)
    rbcs = root.all("interlocking/radioBlockCentres/radioBlockCentre")
    settings = Settings([*(group.node for group in groups), *rbcs], plan, report)
    found, halves = _layout(root, topology, routes)
    found |= _groups(topology, plan, groups, settings) | {"rbcs": []}
    for node in rbcs:
        with report.trying(node):
            if node not in settings.unread:
                found["rbcs"].append(settings.with_country(read_rbc(node)))
    if not (topology.tracks or found["rbcs"]) and (report.left_out or not found["lines"]):
        report.faults, report.left_out = report.faults + report.left_out, []
        report.require_no_faults()
        raise Refusal(msg("The file holds no tracks, balises, signals or RBCs."))
    for section, objects in found.items():
        plan = merged(plan, section, objects, report)
        require_room(section, len(plan.of(section)))
    if found["tracks"] and not any(each.item for each in (*found["tracks"], *found["rbcs"])):
        report.faults += report.left_out
    report.require_no_faults()
    plan = plan.model_copy(update={"etcs": settings.etcs})
    by_id = {each.node.id: (each, "") for objects in found.values() for each in objects} | halves
    items = {key: Asset(each.item, half) for key, (each, half) in by_id.items() if each.item}
    compare_routes(routes, plan, items, report)
    _note_losses(root, plan, found, report)
    return Imported(plan, report.notes, merged=base is not None, left_out=report.losses)


def _layout(
    root: Node, topology: Topology, routes: list[FileRoute]
) -> tuple[dict[str, list[Found]], dict[str, tuple[Found, str]]]:
    """By section, and by the id of each part of a slip, the slip and which half that is."""
    stations = Stations(root)
    switches = PointsReader(root, topology, stations)
    stops = list(layout_reader.read_buffer_stops(root, topology))
    objects = {
        "points": in_file_order(switches.points()),
        "track_crossings": in_file_order(switches.crossings()),
        "joins": in_file_order(layout_reader.read_joins(topology)),
        "buffer_stops": stops,
        **layout_reader.read_fittings(root, topology, stations),
        **read_signals(root, topology, stations, routes),
    }
    for each in objects.values():
        tell_apart(each, topology.report)
    tracks = layout_reader.read_tracks(topology, Profiles(root, topology), stops)
    return {
        "lines": layout_reader.read_lines(topology),
        "tracks": tracks,
    } | objects, switches.halves


def _title(root: Node) -> str:
    titles = (each for data in root.all("metadata") for each in data.children if each.tag == _TITLE)
    return next((tidy(each.text.replace("\n", " ").replace("\t", " ")) for each in titles), "")


def _groups(
    topology: Topology, plan: Plan, groups: list[MemberGroup], settings: Settings
) -> dict[str, list[Found]]:
    report = topology.report
    taken = [group.nid_bg + 1 for group in plan.etcs_groups]
    provisional = count(max([terms.FIRST_PROVISIONAL, *taken]))
    atc, etcs = [], []
    for group in groups:
        node = group.node
        systems = {each.get("value").upper() for each in node.all("applicationType")}
        with report.trying(node):
            if node.first("isEurobaliseGroup") or "ETCS" in systems or not systems:
                if node not in settings.unread:
                    etcs.append(settings.with_country(read_etcs(group, topology, provisional)))
            elif "NTC" in systems or any(each.startswith("OTHER:ATC") for each in systems):
                atc.append(read_atc(group, topology))
            else:
                report.note(
                    msg("Groups of other systems than ATC and ETCS are not read."), node.label
                )
    return {"atc_groups": atc, "etcs_groups": etcs}


def _note_losses(
    root: Node, plan: Plan, found: dict[str, list[Found]], report: RailmlReport
) -> None:
    holders = [*root.all(FUNCTIONAL), *root.all("interlocking")]
    lists = [each for holder in holders for each in holder.children]
    if unread := [each.tag for each in lists if each.children and each.tag not in _READ]:
        report.note(msg("A plan has no place for some of the file's lists."), *unread)
    for section, objects in found.items():
        if {each.node.id for each in objects} - set(map(bare, ids_of(plan, section))):
            report.note(msg("The file's ids are not kept: an export has Balisverk's own."))
