"""Gives a file's tracks the facility's names, where the file has another spelling or none."""

from collections import Counter, defaultdict

from telegrams.exchange.matching import loosely
from telegrams.exchange.railml.document import FUNCTIONAL, Node, RailmlReport
from telegrams.exchange.railml.ids import bare, ids_of
from telegrams.messages import msg
from telegrams.plan.model import Plan

_SAME = msg("These tracks are read as the facility's, since the same groups lie on them.")
_PARTS = "linearLocation/associatedNetElement"


def facility_tracks(root: Node, plan: Plan) -> dict[str, set[str]]:
    """By net element, the tracks on which the plan has the groups that lie on it."""
    by_number, by_label = defaultdict(set), defaultdict(set)
    for etcs in plan.etcs_groups:
        by_number[str(etcs.nid_bg)].add(etcs.track)
    for atc in plan.atc_groups:
        by_label[atc.label].add(atc.track)
    found: dict[str, set[str]] = defaultdict(set)
    for group in root.all(f"{FUNCTIONAL}/baliseGroups/baliseGroup"):
        mark = group.first("isEurobaliseGroup")
        tracks = by_number[mark.get("groupID")] if mark else by_label[group.name]
        for spot in group.all("spotLocation"):
            found[bare(spot.get("netElementRef"))] |= tracks
    return found


def respell_tracks(root: Node, plan: Plan, report: RailmlReport) -> None:
    """A like name is not enough: the file must also have a group that the plan has on the track."""
    groups = root.all(f"{FUNCTIONAL}/baliseGroups/baliseGroup")
    numbers = {mark.get("groupID") for each in groups for mark in each.all("isEurobaliseGroup")}
    names = {each.name for each in groups}
    shared = {each.track for each in plan.etcs_groups if str(each.nid_bg) in numbers}
    shared |= {each.track for each in plan.atc_groups if each.label in names}
    tracks = root.all(f"{FUNCTIONAL}/tracks/track")
    free = {loosely(name): name for name in sorted(shared - {each.name for each in tracks})}
    known = [each.name for each in plan.tracks]
    ids = dict(zip(map(bare, ids_of(plan, "tracks")), known, strict=True))
    for track in tracks:
        if track.name in known or track.id in ids:
            continue
        if ours := free.pop(loosely(track.name), None):
            _rename(track, ours, report)
    stated = {each.label for each in tracks} | {ids[each.id] for each in tracks if each.id in ids}
    _name_the_nameless(root, plan, stated, report)


def _name_the_nameless(root: Node, plan: Plan, stated: set[str], report: RailmlReport) -> None:
    """A file that names no track moves no group to another. `stated` are the tracks it names."""
    ours, known = facility_tracks(root, plan), {each.name for each in plan.tracks}
    owners = {
        bare(part.get("netElementRef")): track
        for track in root.all(f"{FUNCTIONAL}/tracks/track")
        for part in track.all(_PARTS)
    }
    shown: dict[Node, set[str]] = defaultdict(set)
    for element in root.all("infrastructure/topology/netElements/netElement"):
        shown[owners.get(element.id, element)] |= ours[element.id]
    claims = Counter(name for each in shown.values() for name in each)
    for node, (name, *others) in ((node, each) for node, each in shown.items() if each):
        nameless = (node.tag == "netElement" or not node.name) and node.label not in known
        if nameless and not others and claims[name] == 1 and name not in stated:
            _rename(node, name, report)


def _rename(node: Node, name: str, report: RailmlReport) -> None:
    report.note(_SAME, f"{node.label} → {name}")
    node.add("name", name=name)
    node.children.insert(0, node.children.pop())
