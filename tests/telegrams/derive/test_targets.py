from decimal import Decimal

from telegrams.atc.entry import enter
from telegrams.derive.targets import Gradients
from telegrams.derive.targets import offer as offered
from telegrams.network.network import network_of
from telegrams.plan.layout import Layout
from tests.plans import atc_only, changed, plan_of
from tests.telegrams.atc.samples import fixed, only, words

STOP = "A4,0,0 B9,1,1"


def _offer(data, index=0, aspect=None):
    plan = plan_of(data)
    return offered(network_of(Layout(plan)), plan.atc_groups[index], aspect)


def test_the_next_main_signal_is_offered():
    offers = [_offer(atc_only(), index) for index in range(3)]
    assert [str(each.text) for each in offers[:2]] == ["1000 m", "800 m"]
    assert (offers[1].target.group.label, offers[1].target.exact) == ("HS Hil 31", False)
    assert offers[2] is None


def test_it_runs_through_a_short_kilometre_to_the_signal_and_past_those_facing_away():
    data = only(
        fixed("FS", "2", "23+100", "A4,14,0 B9,1,1", direction="falling"),
        fixed("HS", "1", "22+500", STOP),
        fixed("HS", "2", "21+900", STOP, direction="falling"),
    )
    signal = {"place": "Hil", "name": "2", "track": "E", "km": "21+895", "direction": "falling"}
    assert _offer(data).target.distance == 1180
    target = _offer(data | {"signal_points": [signal]}).target
    assert (target.distance, target.exact) == (1185, True)


def test_the_worst_fall_is_seen_in_the_direction_of_travel():
    data = only(
        fixed("FS", "2", "11+900", "A4,14,0 B9,1,0 C14,1,8", direction="falling"),
        fixed("HS", "2", "11+000", STOP, direction="falling"),
    )
    changed(data, "tracks.0.gradients", [["10+000", 12], ["11+300", 0], ["11+600", -3]])
    offer = _offer(data)
    assert offer.gradients == Gradients(Decimal(-12), Decimal(-3), Decimal(-6))
    assert enter(offer.text.render("sv"), "ABC").words == words("B9,4,0 C14,8,5")
    changed(data, "tracks.0.gradients", [["11+500", 0]])
    assert _offer(data).gradients is None


def test_a_route_that_names_the_aspect_leads_to_another_track():
    data = atc_only()
    data["tracks"].append({"name": "2", "line": "Main"})
    data["atc_groups"].append(fixed("HS", "33", "12+760", STOP, track="2"))
    legs = [
        {"track": "E", "from": "11+500", "to": "12+200"},
        {"track": "2", "from": "12+200", "to": "12+700"},
    ]
    data["routes"] = [{"name": "In", "legs": legs, "aspects": {"HS Hil 21": "Kör 40"}}]
    assert _offer(data, 1, "Kör 40").target.distance == 760
    assert _offer(data, 1, "Stopp").target.distance == 800


def test_a_group_on_no_known_track_gets_no_offer():
    assert _offer(changed(atc_only(), "atc_groups.0.track", "Nowhere")) is None
