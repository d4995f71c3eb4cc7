"""The ATC proof of a design."""

from collections.abc import Iterator

from telegrams.atc.reading import MessageKind
from telegrams.derive.belonging import coded_reach, crossing_of
from telegrams.derive.design import Design, per_design
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.network.network import Network
from telegrams.plan.atc import AtcGroup
from telegrams.proof.answers import Proof
from telegrams.proof.atc.claims import CLAIMS, CROSSING, SPEED
from telegrams.proof.atc.model import AtcModel
from telegrams.proof.atc.surroundings import REACH
from telegrams.proof.atc.unsupervised import name_landslide_stops, name_restrictions, severity_on
from telegrams.proof.exploring import explore
from telegrams.proof.starts import Start, drawn_tracks, starts_of

_SAME_CROSSING = 600_000
"""Millimetres between the targets of two groups that warn of one crossing, each short of it."""


@per_design
def prove_atc(design: Design) -> Proof:
    """It has no claims in a plan without ATC groups."""
    proof = Proof("ATC", CLAIMS, keeps_worst=True)
    if design.plan.atc_groups:
        model = AtcModel(design.network, design.etcs)
        explore(design.network, model, proof, _starts(design.network))
        for group in design.plan.atc_groups:
            if id(group) not in model.passed:
                proof.not_judged(SPEED, group, msg("No train can come there."), Severity.WARNING)
        equipped = {group.track for group in design.plan.atc_groups}
        _name_unwarned_crossings(model, proof, equipped)
        name_restrictions(design.network, proof, equipped)
        name_landslide_stops(design.network, proof)
    return proof


def _starts(network: Network) -> Iterator[Start]:
    """Where the layout is drawn, the trains from its ends run every typed route as well."""
    drawn = drawn_tracks(network)
    for start in starts_of(network):
        if start.path is None or any(each.track not in drawn for each in start.path.stretches):
            yield start


def _name_unwarned_crossings(model: AtcModel, proof: Proof, equipped: set[str]) -> None:
    """Not every crossing has ATC, but one that has it is warned of from both sides."""
    network, warned = model.network, set()
    for group in network.plan.atc_groups:
        if not any(
            each.reading.kind is MessageKind.CROSSING for each in model.around.showings(group)
        ):
            continue
        tie = crossing_of(network, group)
        warned.add(id(tie.item) if tie else None)
        reach = tie.distance if tie else coded_reach(group)
        if reach and reach > 0 and not _has_counterpart(model, group, reach):
            missing = msg("No group warns of the level crossing from the other side.")
            proof.not_judged(CROSSING, group, missing, Severity.WARNING)
    for crossing in network.plan.level_crossings:
        if id(crossing) not in warned:
            missing = msg("No ATC group warns of the crossing.")
            severity = severity_on(network, crossing.track, equipped)
            proof.not_judged(CROSSING, crossing, missing, severity)


def _has_counterpart(model: AtcModel, group: AtcGroup, reach: int) -> bool:
    """Whether a group beyond the crossing, which lies `reach` ahead, aims back at it."""
    network = model.network
    for distance, other, direction in network.atc_groups.ahead(network.heading(group), reach=REACH):
        kinds = (each.reading.kind for each in model.around.showings(other))
        opposed = (
            other.direction != direction and distance > reach and MessageKind.CROSSING in kinds
        )
        if opposed and abs(distance - reach - (coded_reach(other) or 0)) <= _SAME_CROSSING:
            return True
    return False
