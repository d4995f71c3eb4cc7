"""The case that drives a train to a refutation of the proof."""

from telegrams.network.network import Network
from telegrams.proof.answers import CounterExample
from telegrams.simulation.case import Case
from telegrams.simulation.routes import legs_of


def case_of(network: Network, example: CounterExample) -> Case:
    """A path that no typed route has is given by its legs, and named by its ends."""
    if example.route:
        return Case.model_validate({"route": example.route.name, **example.conditions})
    legs = legs_of(network, example.path)
    name = f"{legs[0].track} {legs[0].start} – {legs[-1].track} {legs[-1].end}"
    return Case.model_validate({"route": name[:190], "legs": legs, **example.conditions})
