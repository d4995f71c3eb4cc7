"""What the layout says about the surroundings of a signal point, over what is typed for it."""

from telegrams.network.network import Network, per_network
from telegrams.network.objects import ObjectIndex, Passing
from telegrams.plan.km import metres
from telegrams.plan.signals import Protection, SignalPoint
from telegrams.plan.topology import LevelCrossing

SHORT_SECTION = 850_000
"""Chapter 7: with the next main signal nearer than this, a vehicle can stand on the stretch."""

_NEAR_CROSSING = 100_000


def protection_in_layout(network: Network, signal: SignalPoint) -> Protection | None:
    """As typed, but no more favourable than the layout allows."""
    protection = signal.protection
    if protection is None:
        return None
    if not protection.vehicles_can_stand and near_main_signal(network, signal):
        protection = protection.model_copy(update={"vehicles_can_stand": True})
    near = _level_crossings(network).near(network.heading(signal), _NEAR_CROSSING, _NEAR_CROSSING)
    if near:
        nearest = metres(min(abs(each.distance) for each in near))
        if protection.level_crossing is None or nearest < protection.level_crossing:
            protection = protection.model_copy(update={"level_crossing": nearest})
    return protection


def in_layout(network: Network, signal: SignalPoint) -> SignalPoint:
    protection = protection_in_layout(network, signal)
    same = protection is signal.protection
    return signal if same else signal.model_copy(update={"protection": protection})


def near_main_signal(network: Network, signal: SignalPoint) -> Passing[SignalPoint] | None:
    """The nearest ahead, if under 850 m away. A dwarf counts: it may be a main one."""

    def is_main(each: Passing[SignalPoint]) -> bool:
        return each.item.direction == each.direction and each.item.kind != "stop lamp"

    found = network.signal_points.first(network.heading(signal), is_main, SHORT_SECTION - 1)
    return min(found, key=lambda each: (each.distance, each.item.label), default=None)


@per_network
def _level_crossings(network: Network) -> ObjectIndex[LevelCrossing]:
    return network.index(network.plan.level_crossings)
