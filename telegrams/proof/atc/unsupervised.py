"""What the plan demands of a train, but no ATC group need speak of. It is named, not refuted."""

from telegrams.atc.reading import MessageKind, kind_of
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.network.graph import Heading
from telegrams.network.network import Network
from telegrams.network.path import Path
from telegrams.network.walking import straight_on, to_end
from telegrams.plan.atc import AtcGroup
from telegrams.proof.answers import Judge, Proof
from telegrams.proof.atc.claims import BRAKING, SPEED
from telegrams.proof.atc.onboard import LEAST, MARGIN, AtcTrainState
from telegrams.proof.atc.surroundings import REACH

_HIGHEST_RELEASE = 40
"""Km/h at which ATC leaves any stop to the driver."""


def name_end(network: Network, state: AtcTrainState, place: Heading, judge: Judge) -> None:
    """A buffer stop, or a lower speed that begins where the plan ends."""
    fastest, node = state.fastest(state.at, LEAST), place.edge.nodes[place.direction]
    if node.kind == "buffer stop" and node.item and not place.left:
        if fastest > _HIGHEST_RELEASE + MARGIN:
            missing = msg("ATC lets a train come to the buffer stop at more than 40 km/h.")
            judge.not_judged(BRAKING, node.item, missing, Severity.WARNING)
    elif node.kind == "unknown end" and not network.known_part(Path((to_end(place),))).length:
        category = state.runner.train.category
        before = network.profiles.speeds(straight_on(place.turned(), 1).backwards(), category)
        after = network.profiles.speeds(straight_on(place, 1), category)
        if before and after and after[0].value < min(float(before[0].value), fastest - MARGIN):
            missing = msg("The track's speed falls where the plan ends, and no group says so.")
            judge.not_judged(SPEED, network.layout.tracks[place.track], missing, Severity.WARNING)


def severity_on(network: Network, track: str, equipped: set[str]) -> Severity:
    """A warning where ATC is all that protects the track."""
    alone = track in equipped and not network.plan.etcs_groups
    return Severity.WARNING if alone else Severity.INFO


def name_restrictions(network: Network, proof: Proof, equipped: set[str]) -> None:
    missing = msg("ATC groups are not held against temporary speed restrictions.")
    for each in network.plan.speed_restrictions:
        if each.track in equipped:
            proof.not_judged(SPEED, each, missing, severity_on(network, each.track, equipped))


def name_landslide_stops(network: Network, proof: Proof) -> None:
    """Those that no landslide distant signal comes before."""
    for group in network.plan.atc_groups:
        if _sends(group, MessageKind.LANDSLIDE_STOP) and (start := network.heading(group)):
            behind = network.atc_groups.ahead(start.turned(), reach=REACH)
            facing = (each.item for each in behind if each.item.direction != each.direction)
            if not any(_sends(each, MessageKind.LANDSLIDE_DISTANT) for each in facing):
                missing = msg("No group warns of the landslide stop.")
                proof.not_judged(BRAKING, group, missing, Severity.WARNING)


def _sends(group: AtcGroup, kind: MessageKind) -> bool:
    return kind in map(kind_of, group.ordinary("A"))
