from itertools import pairwise

import pytest

from telegrams.simulation.case import Case
from telegrams.simulation.chart import Chart
from telegrams.simulation.simulator import simulate
from tests.plans import hillared, plan_of

ROUTE = "Through Hillared"


def run_of(**case):
    return simulate(plan_of(hillared()), [Case(**case)]).runs[0]


def test_groups_and_speeds_stand_where_the_axes_say():
    chart = Chart(run_of(route=ROUTE))
    along = {distance: x for x, distance in chart.distance_ticks()}
    up = {speed: y for y, speed in chart.speed_ticks()}
    groups = {each.mark.group: each for each in chart.groups()}
    assert groups["HS Hil 21"].x == along[1500]  # 12+000, on a route from 10+500
    assert chart.speed()[0] == (along[0], up[100])
    assert all(chart.entries[g.event - 1].event.group == name for name, g in groups.items())


@pytest.mark.parametrize("zoom", [1, 16])
@pytest.mark.parametrize("count", [5, 200])
def test_names_never_overlap_however_crowded(zoom, count):
    run = run_of(route="Into E2")
    places = [0, 0, *(6000 + n for n in range(count)), run.length, run.length]
    marks = [run.trace.groups[0].model_copy(update={"distance": at}) for at in places]
    trace = run.trace.model_copy(update={"groups": marks})
    chart = Chart(run.model_copy(update={"trace": trace}), zoom)
    labels = [each.label_x for each in chart.groups()]
    assert min(b - a for a, b in pairwise(labels)) > 16
    assert chart.left <= labels[0] < labels[-1] <= chart.right


def test_an_error_is_not_hidden_by_a_lesser_flag_at_its_place():
    chart = Chart(run_of(route=ROUTE, aspects={"HS Hil 21": "Stopp"}))
    assert {"error", "stop"} <= {each.kind for each in chart.entries}
    assert [each.sign for each in chart.flags()] == ["✕"]
    assert [each.event is None for each in chart.groups()] == [False, False, True, True]


def test_the_band_follows_level_and_mode():
    assert [band.text for band in Chart(run_of(route="Into E2")).bands()] == ["NTC SN", "L2 FS"]
