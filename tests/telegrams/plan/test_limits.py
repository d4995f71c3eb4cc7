"""What comes in is refused past a limit; what is stored opens, with a finding."""

import json

import pytest

from telegrams.build import build
from telegrams.derive.design import derive
from telegrams.exchange.formats import format_of
from telegrams.exchange.transfer import BadFile, Options
from telegrams.messages import Refusal
from telegrams.plan import limits
from telegrams.plan.file import read_plan, read_stored_plan
from telegrams.plan.validation import MOST_COLLECTED, InvalidPlan
from telegrams.rules import engine
from tests.plans import findings, hillared, plan_of
from tests.telegrams.atc.samples import long_table, only

EMPTY = {"format": "balisverk-plan/1", "name": "Large"}


def stored(data):
    return read_stored_plan(json.dumps(data).encode())


def limit_findings(plan):
    found = engine.check(derive(plan))
    return [(each.severity, each.field) for each in found if each.rule == "BV/limits"], found


@pytest.mark.parametrize(
    ("lists", "field", "text"),
    [
        ({"atc_groups": [{}] * 300_000}, "atc_groups", "300000 entries, and the limit is 100000"),
        ({"atc_groups": [{"rows": [{}] * 500}]}, "atc_groups.0.rows", "the limit is 256"),
        ({"atc_groups": [{"balises": [{}] * 17}]}, "atc_groups.0.balises", "the limit is 16"),
        ({"etcs_groups": [{"roles": [{}] * 65}]}, "etcs_groups.0.roles", "the limit is 64"),
        ({"etcs_groups": [{"packets": [1] * 501}]}, "etcs_groups.0.packets", "the limit is 500"),
        ({"routes": [{"legs": [{}] * 5001}]}, "routes.0.legs", "the limit is 5000"),
        ({"etcs": dict.fromkeys(map(str, range(50_001)))}, "etcs", "the limit is 50000"),
        ({"tracks": [{"speeds": [[0] * 1000] * 1000}]}, "tracks.0", "the limit is 250000"),
        ({"tracks": [{"speeds": [[0, 0]] * 15_000}]}, "tracks.0", "of its values are wrong"),
    ],
)
def test_a_long_list_is_one_fault(lists, field, text):
    with pytest.raises(InvalidPlan, match=text) as refused:
        plan_of(EMPTY | lists)
    assert [fault.field for fault in refused.value.faults] == [field]


def test_reading_stops_after_many_faults():
    with pytest.raises(InvalidPlan, match="The rest was not read") as refused:
        plan_of(EMPTY | {"atc_groups": [{}] * 100_000})
    assert len(refused.value.faults) == MOST_COLLECTED


def test_json_with_too_many_values_is_not_parsed():
    with pytest.raises(Refusal, match="more than 5000000 values"):
        read_plan(b"[" + b"{}," * 3_000_000)


def test_a_list_at_its_limit_is_read_and_gives_no_finding():
    assert limit_findings(plan_of(only(long_table(256))))[0] == []


def test_a_stored_plan_past_a_limit_is_judged_as_usual():
    own, found = limit_findings(stored(only(long_table(500))))
    assert own == [("warning", "rows")]
    assert "K161096" in {each.rule for each in found}


def test_a_stored_plan_far_past_a_limit_is_not_judged_and_gives_no_files():
    plan = stored(only(long_table(1025)))
    own, found = limit_findings(plan)
    assert (own, len(found)) == ([("error", "rows")], 1)
    assert build(plan).files == []


def test_a_stored_plan_with_too_many_objects_still_builds(monkeypatch):
    plan = plan_of(hillared())
    monkeypatch.setitem(limits._LIMITS, "etcs_groups", 9)
    assert limit_findings(plan)[0] == [("warning", "")]
    assert build(plan).files


def test_a_rule_with_too_many_findings_stops_with_an_error(monkeypatch):
    monkeypatch.setattr(engine, "most_findings", lambda plan: 20)
    found = findings(only(long_table(30)), "BV/limits")
    assert {each.severity for each in found} == {"error"}
    assert any("K161096 gave more than 20 findings" in str(each.message) for each in found)


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_a_table_with_too_many_rows_is_refused_at_its_place(name):
    content = format_of(name).write(stored(only(long_table(257)))).content
    with pytest.raises(BadFile, match=r"row \d+.*257 entries, and the limit is 256"):
        format_of(name).read(content, Options(), None)


def test_a_list_may_not_bring_too_many_groups(monkeypatch):
    content = format_of("a.csv").write(plan_of(hillared())).content
    monkeypatch.setitem(limits._LIMITS, "etcs_groups", 9)
    with pytest.raises(Refusal, match="etcs_groups: This holds 10 entries"):
        format_of("a.csv").read(content, Options(), None)


@pytest.mark.parametrize("row", ["HS;Hil;{};1;x;rising", ";;{};;;"], ids=["wrong", "lacking"])
def test_a_list_with_too_many_faulty_rows_is_refused_whole(monkeypatch, row):
    for module in ("entries", "mapping"):
        monkeypatch.setattr(f"telegrams.exchange.lists.{module}.MOST_FAULTY_ROWS", 3)
    lines = ["Type;Place;Name;Track;Km;Direction", *map(row.format, range(10))]
    with pytest.raises(BadFile, match="More than 3 rows have faults") as refused:
        format_of("a.csv").read("\n".join(lines).encode(), Options(), None)
    assert refused.value.survey


@pytest.mark.parametrize(
    ("holder", "element"), [("signalsIS", "<signalIS/>"), ("tracks", "<track id='same'/>")]
)
def test_railml_with_too_many_faults_is_refused_whole(monkeypatch, holder, element):
    monkeypatch.setattr("telegrams.exchange.railml.document.MOST_COLLECTED", 3)
    content = (
        "<railML xmlns='https://www.railml.org/schemas/3.2'><infrastructure>"
        f"<functionalInfrastructure><{holder}>{element * 10}</{holder}></functionalInfrastructure>"
        "</infrastructure></railML>"
    )
    with pytest.raises(BadFile, match="More than 3 elements have faults") as refused:
        format_of("a.xml").read(content.encode(), Options(), None)
    assert len(refused.value.problems) <= 4


def test_railml_may_not_bring_too_many_objects(monkeypatch):
    content = format_of("a.xml").write(plan_of(hillared())).content
    monkeypatch.setitem(limits._LIMITS, "etcs_groups", 9)
    with pytest.raises(Refusal, match="etcs_groups: This holds 10 entries"):
        format_of("a.xml").read(content, Options(), None)
