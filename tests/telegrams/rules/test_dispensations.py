from dataclasses import replace

import pytest

from telegrams.build import build
from telegrams.derive.design import derive
from telegrams.findings import Severity, error
from telegrams.messages import msg, speaking
from telegrams.rules import engine
from telegrams.rules.dispensations import fingerprint
from telegrams.rules.registry import all_rules
from tests.plans import changed, findings, hillared, plan_of

LONG_CABLE = "K161136"


def long_cable():
    return changed(hillared(), "atc_groups.0.balises.0.cable.length", 9000)


def with_dispensation(data, finding, mark=None):
    dispensation = {
        "rule": finding.rule,
        "object": finding.object,
        "reference": "TRV 2027/1",
        "reason": "Measured on site",
        "fingerprint": mark or finding.fingerprint,
    }
    return data | {"dispensations": [*data.get("dispensations", ()), dispensation]}


def waived():
    return with_dispensation(long_cable(), findings(long_cable(), LONG_CABLE)[0])


def test_a_waived_error_stays_as_a_warning_and_lets_the_files_be_built():
    assert not build(plan_of(long_cable())).files
    [finding] = findings(waived(), LONG_CABLE)
    assert (finding.severity, finding.waivable) == (Severity.WARNING, False)
    assert "TRV 2027/1: Measured on site" in str(finding.message)
    assert build(plan_of(waived())).files


@pytest.mark.parametrize(
    ("path", "value"),
    [("balises.0.cable.length", 9001), ("km", "11+001"), ("rows.0.aspect", "Vänta stopp.")],
)
def test_it_lapses_when_the_object_changes(path, value):
    data = changed(waived(), f"atc_groups.0.{path}", value)
    assert [each.severity for each in findings(data, LONG_CABLE)] == [Severity.ERROR]
    [lapsed] = findings(data, "BV/dispensation")
    assert "TRV 2027/1" in str(lapsed.message)


def test_it_holds_when_another_object_changes_and_in_another_language():
    data = changed(waived(), "atc_groups.1.balises.0.cable.length", 121)
    with speaking("sv"):
        assert not findings(data, "BV/dispensation")


def test_it_lapses_when_the_figures_of_the_finding_change():
    group = plan_of(hillared()).atc_groups[0]
    marks = {fingerprint("K1", error(group, "km", msg("{metres} m", metres=n))) for n in (1, 2)}
    assert len(marks) == 2


def test_it_waives_no_other_rule_of_the_same_object():
    [other] = findings(waived(), "K161110")
    assert other.waivable


@pytest.mark.parametrize(
    ("path", "value", "rule"),
    [
        ("atc_groups.1.rows.1.inputs", "B0.11.......", "K161096"),
        ("atc_groups.1.balises.1.error", "9,13,14", "K161158:restrictive"),
        ("atc_groups.2.balises.0.default", "4,12,0", "K161160:restrictive"),
        ("etcs_groups.0.packets", ["P45 Q_DIR=9 NID_MN=1"], "026/3.16.1.1.1"),
        ("etcs_groups.0.packets", ["P45 Q_DIR=1 NID_MN=24021"] * 20, "026/"),
        ("etcs.national_values", None, "0630/7.2"),
    ],
    ids=["fail-safe proof", "error", "default", "bad packet", "too long", "cannot be derived"],
)
def test_nothing_waives_the_proof_or_a_telegram_that_cannot_be_encoded(path, value, rule):
    data = changed(hillared(), path, value)
    plan = plan_of(data)
    items = {(each.section, each.label): each for each in (plan, *plan.items())}
    before = [f for f in findings(data) if f.rule.startswith(rule) and f.severity == "error"]
    assert before
    for each in before:
        assert not each.waivable
        remark = error(items[each.section, each.object], each.field, each.message)
        data = with_dispensation(data, each, fingerprint(each.rule, remark))
    assert set(before) <= set(findings(data))
    assert not build(plan_of(data)).files


@pytest.mark.parametrize("national", [True, False])
def test_only_national_rules_that_allow_it_can_be_waived(monkeypatch, national):
    """Every rule is made to fail, and is then given the dispensation that would fit it."""
    data = hillared() | {"national_rules": national}
    remark = error(plan_of(data).coders[0], "name", msg("Wrong"))
    rules = [replace(rule, check=lambda _: [remark]) for rule in all_rules()]
    monkeypatch.setattr(engine, "all_rules", lambda: rules)
    for each in findings(data):
        data = with_dispensation(data, each, fingerprint(each.rule, remark))
    left = {f.rule for f in engine.check(derive(plan_of(data))) if f.severity == "error"}
    foreign = {rule.id for rule in rules if rule.id.startswith(("026/", "036/", "040/", "BV/"))}
    firm = {rule.id if national else rule.abroad for rule in rules if rule.abroad}
    assert "K161096" in firm
    if national:
        firm |= {"K161158:restrictive", "K161160:restrictive"}
        firm |= {rule.id for rule in rules if rule.firm}
    modelled = {name for rule in rules if rule.modelled for name in (rule.id, rule.abroad)}
    assert left == (foreign | firm) - modelled
