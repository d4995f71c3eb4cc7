"""The sections between the joints as plain values, for the page and the REST API."""

from dataclasses import dataclass
from decimal import Decimal

from telegrams.network.blocking import blocked_by
from telegrams.network.circuits import Detection, track_circuits
from telegrams.network.network import Network, per_network
from telegrams.plan.km import Km, metres


@dataclass(frozen=True)
class BoundRow:
    name: str
    kind: str
    """That of the node, unless it is a joint."""
    track: str
    km: Km


@dataclass(frozen=True)
class CircuitRow:
    """`track` and `km` give a place inside it. It has no lengths unless it is closed."""

    name: str
    named: bool
    detection: Detection
    track: str
    km: Km
    tracks: list[str]
    bounds: list[BoundRow]
    extent: Decimal | None
    length: Decimal | None
    points: list[str]
    blocks: list[str]


@per_network
def circuit_table(network: Network) -> list[CircuitRow]:
    circuits, blocked = track_circuits(network), blocked_by(network)
    return [
        CircuitRow(
            name=section.name,
            named=section.entry is not None,
            detection=section.detection,
            track=section.inside.track,
            km=network.address(section.inside),
            tracks=sorted({each.edge.track for each in section.pieces if each.high > each.low}),
            bounds=[
                BoundRow(
                    circuits.bound_name(bound),
                    "joint" if bound.is_joint else place.edge.nodes[place.direction].kind,
                    place.track,
                    network.address(place),
                )
                for bound in section.bounds
                for place in [bound.heading]
            ],
            extent=metres(section.extent) if section.closed else None,
            length=metres(section.length) if section.closed else None,
            points=sorted(each.label for each in section.points),
            blocks=[each.label for each in blocked.get(section, ())],
        )
        for section in circuits.sections
    ]
