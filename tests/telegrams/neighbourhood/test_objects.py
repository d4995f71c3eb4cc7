import pytest

from benchmarks import plans
from telegrams.derive.design import derive
from telegrams.derive.targets import Targets
from telegrams.findings import warning
from telegrams.messages import msg
from telegrams.neighbourhood import network
from telegrams.neighbourhood.objects import ahead_of, neighbourhood
from telegrams.plan.file import read_plan
from telegrams.plan.layout import Layout
from telegrams.plan.model import Dispensation
from telegrams.plan.serials import numbered
from telegrams.rules.engine import check
from tests.damage import damaged
from tests.neighbourhoods import PlanSource, require_same_nearby
from tests.plans import hillared, plan_of
from tests.shared import ROOT, shared


@pytest.fixture
def three_lines(monkeypatch):
    monkeypatch.setattr(plans, "PER_LINE", 22)
    return plans.national_data(66)


def with_dispensations(plan):
    granted = [
        Dispensation(
            rule=each.rule,
            object=each.object,
            fingerprint=each.fingerprint,
            reference="D",
            reason="R",
        )
        for each in check(derive(plan))
        if each.waivable
    ]
    return plan.model_copy(update={"dispensations": tuple(granted[::3])})


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "fixtures").glob("*.json")))
def test_each_object_of_a_fixture_is_judged_as_in_the_whole_plan(name):
    require_same_nearby(derive(read_plan((ROOT / "fixtures" / name).read_bytes())))


@pytest.mark.parametrize("name", ["lysaker", "amsterdam-utrecht"])
def test_each_object_of_a_real_plan_is_judged_as_in_the_whole_plan(name):
    require_same_nearby(derive(read_plan(shared(f"data/plans/{name}.json").read_bytes())))


@pytest.mark.parametrize("seed", range(24))
def test_each_object_of_a_damaged_plan_is_judged_as_in_the_whole_plan(three_lines, seed):
    plan = plan_of(damaged(three_lines, seed, 5 + 3 * seed))
    require_same_nearby(derive(with_dispensations(plan)))


@pytest.mark.parametrize("seed", range(24))
def test_the_distance_offered_is_that_of_the_whole_plan(three_lines, seed):
    plan = numbered(plan_of(damaged(three_lines, seed, 120)))
    source, whole = PlanSource(plan), Targets(Layout(plan))
    for group in plan.atc_groups:
        near = Targets(Layout(ahead_of(source, group)))
        for aspect in ["", *(row.aspect for row in group.rows)]:
            assert near.offer(group, aspect) == whole.offer(group, aspect)


def test_a_rule_that_looks_beyond_the_neighbourhood_is_caught(three_lines):
    def with_a_far_sighted_rule(design):
        last = design.plan.atc_groups[-1:]
        remarks = (warning(each, "km", msg("The text is empty.")) for each in last)
        return [*check(design), *(each.under("BV/last") for each in remarks)]

    with pytest.raises(AssertionError, match="outside its neighbourhood"):
        require_same_nearby(derive(plan_of(three_lines)), with_a_far_sighted_rule)


def test_a_neighbourhood_does_not_grow_with_the_plan(monkeypatch):
    monkeypatch.setattr(plans, "PER_LINE", 60)

    def sizes(groups):
        plan = numbered(plans.national_plan(groups))
        subjects = [*plan.atc_groups[:9], plan.coders[1], plan.tracks[0], plan.routes[0]]
        nears = [neighbourhood(PlanSource(plan), [(i.section, i.label)]) for i in subjects]
        euro = neighbourhood(PlanSource(plan), [("etcs_groups", plan.etcs_groups[9].label)])
        return [len(list(near.items())) for near in nears], len(euro.etcs_groups)

    few, many = sizes(120), sizes(600)
    assert few == many
    assert max(many[0]) < 12
    assert many[1] < 40


def test_the_whole_plan_is_asked_for_where_no_less_is_known_to_do(monkeypatch):
    plan = numbered(plan_of(hillared()))
    source, settings = PlanSource(plan), [("settings", plan.name)]
    assert neighbourhood(source, [("rbcs", "RBC A")]) is None
    assert neighbourhood(source, settings) is not None
    source.settings = plan.settings.model_copy(
        update={"etcs": plan.etcs.model_copy(update={"radio_network": None})}
    )
    assert neighbourhood(source, settings) is None
    monkeypatch.setattr(network, "MOST_STEPS", 1)
    assert neighbourhood(source, [("etcs_groups", "RT")]) is None
