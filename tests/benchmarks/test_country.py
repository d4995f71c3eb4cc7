from benchmarks.country import country
from telegrams.build import build
from telegrams.network.network import network_of
from telegrams.plan.layout import Layout
from telegrams.proposal.etcs.area import ErtmsArea, Segment


def test_the_country_is_one_railway_that_builds():
    """Its ERTMS half has more ways than a walk may take, which the ATC proposal must not try."""
    plan = country(700)
    result = build(plan)
    assert [each.data() for each in result.findings if each.severity == "error"] == []
    assert len({file.group for file in result.files}) == len(plan.atc_groups + plan.etcs_groups)
    assert min(len(plan.atc_groups), len(plan.etcs_groups)) > 250
    assert len(plan.lines) == 5

    network, reached = network_of(Layout(plan)), set()
    edges = {edge for own in network.edges.values() for edge in own}
    ErtmsArea(network, []).flood(reached, Segment(next(iter(edges)), 0))
    assert {each.edge for each in reached} == edges
