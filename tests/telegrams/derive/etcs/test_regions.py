"""Several NID_C in one plan."""

from telegrams.build import build
from telegrams.derive.design import Elsewhere, derive
from telegrams.findings import Severity
from telegrams.rules.engine import check
from tests import railml
from tests.plans import findings, plan_of
from tests.spreadsheets import imported, notes, refused, written
from tests.telegrams.derive.etcs.scenes import exempelby, group, leg, one, role, scene

POS = role("Pos")


def two_regions():
    """Exempelby, with the border group and some within the yard's authority under NID_C 5."""
    data = exempelby()
    for each in data["etcs_groups"]:
        if each["name"] in ("LTO in", "Pos 50", "New 2"):
            each["nid_c"] = 5
    data["rbcs"][1] |= {"nid_c": 6, "nid_rbc": data["rbcs"][0]["nid_rbc"]}
    return data


def test_a_plan_with_three_nid_c_has_the_findings_of_the_same_plan_with_one():
    def told(data):
        return [(each.rule, each.object, each.severity) for each in findings(data)]

    assert told(two_regions()) == told(exempelby())


def test_a_group_has_its_own_nid_c_in_header_and_file_name():
    data = scene(group("A", "1+000", POS), group("B", "2+000", POS, nid_c=5, nid_bg=1))
    assert not [each for each in findings(data) if each.severity is Severity.ERROR]
    codings = derive(plan_of(data)).etcs
    assert [each.emissions[0].telegram.header.nid_c for each in codings] == [999, 5]
    assert {each.name for each in build(plan_of(data)).files} == {"ETCS_5_1.bal", "ETCS_999_1.bal"}


def test_the_plans_nid_c_spelt_out_is_the_same_identity():
    data = scene(group("A", "1+000", POS), group("B", "2+000", POS, nid_c=999, nid_bg=1))
    assert [each.object for each in findings(data, "026/3.18.4.4.2")] == ["A", "B"]


def test_unnamed_groups_of_one_nid_bg_have_different_labels():
    data = scene(group(None, "1+000", POS), group(None, "2+000", POS, nid_c=5, nid_bg=1))
    assert [each.label for each in plan_of(data).etcs_groups] == ["1", "5/1"]


def test_a_nid_c_out_of_range_is_an_error_at_its_object():
    data = scene(group("A", "1+000", POS, nid_c=1024))
    data["rbcs"][1]["nid_c"] = 2000
    found = findings(data, "026/7.5.1.86")
    assert {(each.object, each.field) for each in found} == {("A", "nid_c"), ("B", "nid_c")}


def test_another_facility_clashes_only_under_the_groups_own_nid_c():
    plan = plan_of(scene(group("A", "1+000", POS, nid_c=5)))
    for taken, count in (((5, 1), 1), ((999, 1), 0)):
        found = check(derive(plan, Elsewhere(groups=frozenset({taken}))))
        assert sum(each.rule == "026/3.18.4.4.2" for each in found) == count


def test_packets_name_a_country_only_where_it_changes():
    data = two_regions()
    links = one(data, "PSA LTO yard", "rising", 5, "Proceed")
    assert list(links.values("Q_NEWCOUNTRY")) == [1, 1]
    assert list(links.values("NID_C")) == [5, 998]
    assert one(data, "aTAF", "rising", 90).value("NID_C") == 5
    assert list(one(data, "aTAF", "rising", 3).values("NID_C")) == [998, 5]
    assert one(data, "BBG", "rising", 131).value("NID_C") == 6
    assert one(data, "BBG", "falling", 131).value("NID_C") == 998
    assert one(data, "Pos 56", "rising", 42).value("NID_C") == 6


def test_a_link_by_hand_counts_from_the_senders_country():
    link = (
        "P5 Q_DIR=1 Q_SCALE=1 D_LINK=1000 {} NID_BG=2 Q_LINKORIENTATION=1 Q_LINKREACTION=1 "
        "Q_LOCACC=12 N_ITER=0"
    )
    for country, missing in (("Q_NEWCOUNTRY=0", 1), ("Q_NEWCOUNTRY=1 NID_C=999", 0)):
        sender = group("A", "1+000", POS, nid_c=5, packets=[link.format(country)])
        assert len(findings(scene(sender, group("B", "2+000", POS)), "BV/link:missing")) == missing


def test_a_cover_is_laid_for_each_nid_c_under_it():
    days = {"first_day": "2027-03-01", "last_day": "2027-03-02"}
    data = scene(
        group("Before", "1+000", POS),
        group("One", "2+000", POS, nid_c=5),
        group("Other", "3+000", POS, nid_c=6),
        covers=[{"name": "C", "code": 7, "legs": [leg("E", "1+500", "3+500")]} | days],
    )
    telegram = derive(plan_of(data)).etcs[0].emissions[0].telegram
    orders = {(p.value("Q_VBCO"), p.value("NID_C")) for p in telegram.packets if p.number == 6}
    assert orders == {(1, 5), (1, 6), (0, 5), (0, 6)}


LIST = "NID_C;NID_BG;Track;Km;Direction\n999;1;E;1+100;rising\n5;1;E;2+000;rising\n"


def test_a_list_matches_groups_by_both_numbers():
    result = imported(LIST, base=plan_of(scene(group("A", "1+000", POS))))
    groups = [(each.label, str(each.km)) for each in result.plan.etcs_groups]
    assert groups == [("A", "1+100"), ("5/1", "2+000")]
    assert "also has NID_C 5" in notes(result)
    assert imported(LIST, base=result.plan).plan == result.plan


def test_a_row_must_say_which_of_two_nid_c_it_means():
    assert "must say which" in str(refused(LIST + ";1;E;2+000;rising\n"))


def test_a_written_list_reads_back_as_the_same_groups():
    plan = plan_of(two_regions())
    assert imported(written(plan, ".csv").content, base=plan).plan == plan


def test_railml_keeps_groups_and_rbcs_of_one_number_apart():
    data = scene(group(None, "1+000"), group(None, "2+000", nid_c=5, nid_bg=1), group("C", "3+000"))
    data["rbcs"][1] |= {"nid_c": 6, "nid_rbc": 1}
    plan, text = plan_of(data), railml.exported(data)
    for found in (railml.imported(text).plan, railml.imported(text, data).plan):
        assert found.etcs.nid_c == 999
        assert [(g.label, g.km) for g in found.etcs_groups] == [
            (g.label, g.km) for g in plan.etcs_groups
        ]
        assert found.rbcs == plan.rbcs
