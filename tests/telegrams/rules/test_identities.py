import pytest

from telegrams.derive.design import Elsewhere, derive
from telegrams.rules.engine import check
from tests.plans import atc_only, changed, findings, hillared, plan_of

FAULTS = [
    ("K161683", "atc_groups.2.name", " 21", "HS Hil 21"),
    ("K161683", "coders.1.name", "k1", "K1"),
    ("BV/reference", "atc_groups.0.coder", "K9", "FS Hil 21"),
    ("BV/reference", "routes.0.aspects", {"HS Hil 99": "Stopp"}, "Through Hillared"),
    ("K161151", "atc_groups.1.serial", 1, "FS Hil 21"),
    ("026/3.18.4.4.2", "etcs_groups.1.nid_bg", 101, "RT"),
    ("026/7.5.1.85", "etcs_groups.0.nid_bg", 16383, "RT"),
    ("026/7.5.1.86", "etcs.nid_c", 1024, "Hillared - Exempelby (invented)"),
    ("026/7.5.1.86", "etcs", None, "Hillared - Exempelby (invented)"),
    ("BV/km", "etcs_groups.3.km", "22+980", "aTAF"),
    ("BV/km", "routes.1.legs.0.to", "31+1000", "Into E2"),
    ("BV/steps", "tracks.0.speeds.1.0", "10+000", "E"),
]


def test_the_example_has_no_error():
    assert [each for each in findings(hillared()) if each.severity == "error"] == []


@pytest.mark.parametrize(("rule", "path", "value", "label"), FAULTS)
def test_a_fault_is_an_error_on_its_object(rule, path, value, label):
    found = findings(changed(hillared(), path, value), rule)
    assert ("error", label) in [(each.severity, each.object) for each in found]


def test_without_national_rules_the_report_says_so_and_ambiguity_is_still_refused():
    data = changed(atc_only(), "atc_groups.1.serial", 1) | {"national_rules": False}
    rules = {each.rule for each in findings(data)}
    assert {"BV/national-rules", "BV/file-name"} <= rules
    assert not [rule for rule in rules if rule.startswith("K") and rule != "K161096"]
    assert findings(atc_only(), "BV/national-rules") == []


def test_identities_of_other_facilities_are_warned_of():
    others = Elsewhere(groups=frozenset({(999, 101), (998, 102)}), serials=frozenset({("hil", 2)}))
    plan = plan_of(hillared())
    added = set(check(derive(plan, others))) - set(check(derive(plan)))
    assert {(each.rule, each.severity, each.object) for each in added} == {
        ("026/3.18.4.4.2", "warning", "RT"),
        ("K161151", "warning", "HS Hil 21"),
    }
