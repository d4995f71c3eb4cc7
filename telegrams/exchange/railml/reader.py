"""Reads railML 3.1 or 3.2 into a new plan, or over the plan that is given."""

from functools import partial
from itertools import count

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.atc_reader import read_atc
from telegrams.exchange.railml.document import Node, Report, parse, tidy
from telegrams.exchange.railml.etcs_reader import read_etcs
from telegrams.exchange.railml.ids import bare, ids_of
from telegrams.exchange.railml.kilometres import System
from telegrams.exchange.railml.members import Group, gather
from telegrams.exchange.railml.merging import Data, Found, merged
from telegrams.exchange.railml.network import FUNCTIONAL, Network, Way
from telegrams.exchange.railml.radio_reader import Settings, read_rbc
from telegrams.exchange.railml.signal_reader import read_signals
from telegrams.exchange.railml.steps import Profile, read_profiles
from telegrams.exchange.transfer import Imported, Options
from telegrams.messages import Refusal, msg
from telegrams.plan.model import FORMAT, Plan
from telegrams.plan.track import Line, Track
from telegrams.plan.validation import validated

_TITLE = "{http://purl.org/dc/elements/1.1/}title"
_READ = {"balises", "baliseGroups", "borders", "signalsIS", "speeds", "tracks", "radioBlockCentres"}


def read_railml(content: bytes, options: Options, base: Plan | None) -> Imported:
    report = Report()
    root = parse(content, options.encoding, report)
    report.note(
        msg(
            "railML carries no words, code tables, packets, roles, coders, protection distances or "
            "routes. What is already in the facility keeps its own."
        )
    )
    plan = base or validated(Plan, {"format": FORMAT, "name": _title(root) or options.name})
    network = Network(root, report)
    groups = gather(root, network)
    rbcs = root.all("interlocking/radioBlockCentres/radioBlockCentre")
    settings = Settings([*(group.node for group in groups), *rbcs], plan.etcs, report)
    found = _objects(root, network, plan, groups, settings)
    found["rbcs"] = []
    for node in rbcs:
        with report.trying(node):
            if _ours(node, settings, report):
                found["rbcs"].append(read_rbc(node))
    found = _trackwork(root, network) | found
    report.require_no_faults()
    if not any(found.values()):
        raise Refusal(msg("The file holds no tracks, balises, signals or RBCs."))
    for section, objects in found.items():
        plan = merged(plan, section, objects, report)
    report.require_no_faults()
    plan = plan.model_copy(update={"etcs": settings.etcs})
    _note_losses(root, plan, found, report)
    return Imported(plan, report.notes, merged=base is not None)


def _title(root: Node) -> str:
    titles = (each for data in root.all("metadata") for each in data.children if each.tag == _TITLE)
    return next((tidy(each.text.replace("\n", " ").replace("\t", " ")) for each in titles), "")


def _ours(node: Node, settings: Settings, report: Report) -> bool:
    if not settings.covers(node):
        report.note(msg("What has another NID_C than the facility is not read."), node.label)
    return settings.covers(node)


def _objects(
    root: Node, network: Network, plan: Plan, groups: list[Group], settings: Settings
) -> dict[str, list[Found]]:
    report = network.report
    taken = [group.nid_bg + 1 for group in plan.etcs_groups]
    provisional = count(max([terms.FIRST_PROVISIONAL, *taken]))
    atc, etcs = [], []
    for group in groups:
        node = group.node
        systems = {each.get("value").upper() for each in node.all("applicationType")}
        with report.trying(node):
            if node.first("isEurobaliseGroup") or "ETCS" in systems or not systems:
                if _ours(node, settings, report):
                    etcs.append(read_etcs(group, network, provisional))
            elif "NTC" in systems or any(each.startswith("OTHER:ATC") for each in systems):
                atc.append(read_atc(group, network))
            else:
                report.note(
                    msg("Groups of other systems than ATC and ETCS are not read."), node.label
                )
    signals = read_signals(root, network)
    return {"atc_groups": atc, "etcs_groups": etcs, "signal_points": signals}


def _trackwork(root: Node, network: Network) -> dict[str, list[Found]]:
    """Comes last, since a net element outside every track becomes one when it is first used."""
    profiles = read_profiles(root, network)
    used = {way.system for way in network.ways}
    lines = {
        system: Found(
            system.node, system.name, {"name": system.name}, finish=partial(_lay_km, system)
        )
        for system in network.systems.values()
        if system in used or system.node.tag != "netElement"
    }
    for way in network.ways:
        if up := way.node.entry(terms.UP):
            lines[way.system].stated["up_direction"] = up
    return {
        "lines": list(lines.values()),
        "tracks": [_track(way, profiles.get(way, {})) for way in network.ways],
    }


def _track(way: Way, profiles: dict[str, Profile]) -> Found:
    def lay_steps(data: Data, old: Track | None) -> None:
        for kind, profile in profiles.items():
            data[kind] = profile.over(getattr(old, kind) if old else ())

    return Found(way.node, way.name, {"name": way.name, "line": way.system.name}, finish=lay_steps)


def _lay_km(system: System, data: Data, old: Line | None) -> None:
    had = old.irregular_km if old else {}
    kept = {
        km: length for km, length in had.items() if system.lengths.get(km) in (None, length * 1000)
    }
    data["irregular_km"] = kept | system.irregular


def _note_losses(root: Node, plan: Plan, found: dict[str, list[Found]], report: Report) -> None:
    holders = [*root.all(FUNCTIONAL), *root.all("interlocking")]
    lists = [each for holder in holders for each in holder.children]
    lists += root.all("infrastructure/topology/netRelations")
    if unread := [each.tag for each in lists if each.children and each.tag not in _READ]:
        report.note(msg("A plan has no place for some of the file's lists."), *unread)
    for section, objects in found.items():
        if {each.node.id for each in objects} - set(map(bare, ids_of(plan, section))):
            report.note(msg("The file's ids are not kept: an export has Balisverk's own."))
