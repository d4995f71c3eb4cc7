"""Gives a file's tracks the facility's names, where only the spelling differs."""

from telegrams.exchange.matching import loosely
from telegrams.exchange.railml.document import FUNCTIONAL, Node, RailmlReport
from telegrams.exchange.railml.ids import bare, ids_of
from telegrams.messages import msg
from telegrams.plan.model import Plan


def respell_tracks(root: Node, plan: Plan, report: RailmlReport) -> None:
    """A like name is not enough: the file must also have a group that the plan has on the track."""
    groups = root.all(f"{FUNCTIONAL}/baliseGroups/baliseGroup")
    numbers = {mark.get("groupID") for each in groups for mark in each.all("isEurobaliseGroup")}
    names = {each.name for each in groups}
    shared = {each.track for each in plan.etcs_groups if str(each.nid_bg) in numbers}
    shared |= {each.track for each in plan.atc_groups if each.label in names}
    tracks = root.all(f"{FUNCTIONAL}/tracks/track")
    free = {loosely(name): name for name in sorted(shared - {each.name for each in tracks})}
    known, ids = {each.name for each in plan.tracks}, set(map(bare, ids_of(plan, "tracks")))
    for track in tracks:
        if track.name in known or track.id in ids:
            continue
        if ours := free.pop(loosely(track.name), None):
            note = msg(
                "These tracks are read as the facility's, since the same groups lie on them."
            )
            report.note(note, f"{track.name} → {ours}")
            for each in track.all("name"):
                each.attributes["name"] = ours
