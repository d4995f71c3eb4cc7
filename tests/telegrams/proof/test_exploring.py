"""The engine, with a model whose train only remembers the signal points that it has passed."""

import pytest

from telegrams.findings import Severity, error
from telegrams.messages import msg
from telegrams.network.routes import train_routes
from telegrams.proof import exploring
from telegrams.proof.answers import Proof, Property, Tally
from telegrams.proof.exploring import explore
from telegrams.proof.model import Model, Option
from tests.layouts import layout, leg, network, points, signal, track

CLAIM = Property("BV/test", msg("No train passes a trap"))


class Counting(Model):
    """The state is the last `memory` aspects. A signal point called "trap" refutes the claim."""

    def __init__(self, railway, memory=1):
        self.objects, self.memory, self.left = railway.signal_points, memory, []

    def enter(self, start):
        return [((), {"train": "Test"})]

    def run(self, state, stretch, judge):
        return state

    def options(self, state, item, heading):
        if item.direction != heading.direction:
            return [Option()]
        return [
            Option("dark", {"aspects": {item.label: "dark"}}, degraded=True),
            Option("green", {"aspects": {item.label: "green"}}),
        ]

    def meet(self, state, item, value, heading, judge):
        if value is None:
            return state
        judge.proven(CLAIM, item)
        if item.name == "trap":
            judge.refuted(CLAIM, error(item, "km", msg("Trapped.")))
        return (*state, value)[-self.memory :]

    def leave(self, state, heading, judge):
        self.left.append((heading.track, heading.direction))


def prove(data, memory=1):
    railway, proof = network(data), Proof("Test", [CLAIM])
    model = Counting(railway, memory)
    return proof, explore(railway, model, proof), model


def loops(count, *signals):
    """So many loops in a row give 2 ** count ways."""
    tracks, turnouts = [track("1", "0+000", f"{count + 1}+000")], []
    for n in range(count):
        tracks.append(track(f"L{n}", f"{n}+200", f"{n}+800"))
        turnouts.append(points(f"a{n}", "1", f"{n}+200", "rising", f"L{n}", "from"))
        turnouts.append(points(f"b{n}", "1", f"{n}+800", "falling", f"L{n}", "to"))
    entries = [signal(f"S{n}", "1", f"{n}+100") for n in range(count)]
    return layout(*tracks, points=turnouts, signal_points=[*entries, *signals])


def test_the_work_grows_with_the_railway_and_not_with_its_ways():
    small, large = (prove(loops(count))[1] for count in (20, 40))
    assert large < 2.1 * small


def test_a_counter_example_leads_to_the_fault_and_holds_no_needless_failure():
    proof, _, _ = prove(loops(2, signal("trap", "L1", "1+500")))
    assert proof.total == Tally(proven=2, refuted=1)
    [refutation] = proof.refutations()
    example = refutation.example
    assert [run.track for run in example.path.track_runs()] == ["1", "L1"]
    aspects = {"Ex S0": "green", "Ex S1": "green", "Ex trap": "green"}
    assert example.conditions == {"train": "Test", "aspects": aspects}
    assert refutation.remark.severity is Severity.ERROR


def test_a_forbidden_route_is_not_taken():
    data = loops(1, signal("exit", "L0", "0+700"))
    [route] = (each for each in train_routes(network(data)).all if each.name == "Ex S0 – Ex exit")
    assert prove(data)[0].total.claims == 2
    data["signal_points"][-1]["name"] = "trap"
    data["forbidden_routes"] = [{"name": "No", "route": route.choice.data() | {"exit": "Ex trap"}}]
    [refutation] = prove(data)[0].refutations()
    assert refutation.example.path.start.track == "L0"


@pytest.mark.parametrize(("end", "severity"), [("2+500", "error"), ("1+500", "warning")])
def test_without_track_ends_only_a_typed_route_gives_an_error(end, severity):
    data = layout(
        {"name": "1", "line": "Main"},
        signal_points=[signal("S", "1", "1+000"), signal("trap", "1", "2+000")],
        routes=[{"name": "R", "legs": [leg("1", "0+500", end)]}],
    )
    [refutation] = prove(data)[0].refutations()
    assert refutation.remark.severity == severity
    assert (refutation.example.route is not None) == (severity == "error")


def test_every_open_end_is_entered_and_left():
    _, _, model = prove(loops(1))
    assert set(model.left) == {("1", "rising"), ("1", "falling")}


def test_too_many_meetings_are_not_judged_once_the_reserve_is_spent(monkeypatch):
    monkeypatch.setattr(exploring, "MOST_MEETINGS", 2)
    assert not prove(loops(6), memory=6)[0].total.not_judged
    monkeypatch.setattr(exploring, "RESERVE", 0)
    monkeypatch.setattr(exploring, "RESERVE_FOR_EACH_GROUP", 0)
    assert prove(loops(6), memory=6)[0].total.not_judged


def test_too_many_states_are_not_judged(monkeypatch):
    monkeypatch.setattr(exploring, "MOST_STATES", 10)
    proof, _, _ = prove(loops(6), memory=6)
    [gap] = proof.gaps()
    assert "too many different states" in str(gap.message)
    assert proof.total.not_judged
