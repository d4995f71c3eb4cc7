"""The ERTMS proof of a design."""

from collections.abc import Iterator

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.orders import BOTH
from telegrams.messages import msg
from telegrams.network.path import Path
from telegrams.network.walking import straight_on, to_end
from telegrams.proof.answers import Proof
from telegrams.proof.etcs import claims
from telegrams.proof.etcs.paths import EtcsModel
from telegrams.proof.etcs.stops import Stops
from telegrams.proof.exploring import explore
from telegrams.proof.starts import Start

SYSTEM = "ERTMS"


@per_design
def prove_etcs(design: Design) -> Proof:
    national = design.plan.national_rules
    in_force = [c for c in claims.ALL if national or c.abroad or c.rule.startswith("BV/")]
    proof = Proof(SYSTEM, in_force, keeps_worst=True)
    if design.plan.etcs and design.plan.etcs_groups:
        model = EtcsModel(design, proof)
        explore(design.network, model, proof, _ends(design, model))
        if unmet := list(_unmet(design, model)):
            explore(design.network, model, proof, unmet)
        _name_the_rest(design, model, proof)
    Stops(design, proof).prove()
    return proof


def _ends(design: Design, model: EtcsModel) -> Iterator[Start]:
    """Typed routes need no trains of their own, since they lie on the ways from the ends."""
    network = design.network
    for node in network.nodes:
        port = node.ports[0]
        if node.kind in ("open end", "unknown end", "buffer stop") and port.edge not in model.stubs:
            known = network.known_part(Path((to_end(port.outwards),)))
            yield Start("buffer stop" if node.kind == "buffer stop" else "end", known.start)


def _unmet(design: Design, model: EtcsModel) -> Iterator[Start]:
    """Before each group that no train from an end comes to, as in a ring."""
    for group in design.plan.etcs_groups:
        for direction in BOTH:
            unmet = (id(group), direction) not in model.met
            if unmet and (heading := design.network.heading(group, direction)):
                yield Start("signal", straight_on(heading.turned(), 1).end.turned())


def _name_the_rest(design: Design, model: EtcsModel, proof: Proof) -> None:
    for group in design.plan.etcs_groups:
        if id(group) in model.placed:
            continue
        if not model.line.passages(group, "rising"):
            missing = msg("A group has no telegrams.")
        else:
            missing = msg(
                "No train comes there from a group that names a level. The plan lacks such "
                "groups, or the points and joins that lead from them."
            )
        proof.not_judged(claims.LEVEL, group, missing)
