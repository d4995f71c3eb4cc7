"""The ATC proof of a design."""

from collections.abc import Iterator

from telegrams.derive.belonging import crossing_of
from telegrams.derive.design import Design, per_design
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.network.network import Network
from telegrams.proof.answers import Proof
from telegrams.proof.atc.claims import CLAIMS, CROSSING, SPEED
from telegrams.proof.atc.model import AtcModel
from telegrams.proof.exploring import explore
from telegrams.proof.starts import Start, drawn_tracks, starts_of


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
        _name_unwarned_crossings(design.network, proof)
    return proof


def _starts(network: Network) -> Iterator[Start]:
    """Where the layout is drawn, the trains from its ends run every typed route as well."""
    drawn = drawn_tracks(network)
    for start in starts_of(network):
        if start.path is None or any(each.track not in drawn for each in start.path.stretches):
            yield start


def _name_unwarned_crossings(network: Network, proof: Proof) -> None:
    """Not every crossing has ATC, but one that has it is warned of from both sides."""
    sides: dict[int, set[str]] = {id(each): set() for each in network.plan.level_crossings}
    for group in network.plan.atc_groups if sides else ():
        if (tie := crossing_of(network, group)) and tie.distance is not None:
            ways = network.ways_between(group, group.direction, tie.item)
            sides[id(tie.item)].update(each.end.direction for each in ways[:1])
    for crossing in network.plan.level_crossings:
        if not sides[id(crossing)]:
            proof.not_judged(CROSSING, crossing, msg("No ATC group warns of the crossing."))
        elif len(sides[id(crossing)]) == 1:
            missing = msg("ATC warns of the crossing from one side only.")
            proof.not_judged(CROSSING, crossing, missing, Severity.WARNING)
