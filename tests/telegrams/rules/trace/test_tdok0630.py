import re

from telegrams.rules.registry import all_rules
from telegrams.rules.trace.tdok0630 import REGULATION
from tests.shared import shared

CLAUSES = [each.clause for each in REGULATION.requirements]


def test_every_section_of_chapters_6_to_9_is_listed_once_and_in_order():
    text = shared("regulations/TDOK-2013-0630-balisdata.txt").read_text("utf-8")
    # The table of contents has a tab after the number, and a heading has a space.
    numbers = re.findall(r"^([6-9](?:\.\d+)*) [A-ZÅÄÖ]", text, re.MULTILINE)
    assert [f"0630/{number}" for number in numbers] == CLAUSES


def test_a_section_lies_outside_only_if_it_is_a_mere_heading():
    for each in REGULATION.requirements:
        if each.outside:
            assert not each.rules, each.clause
            assert f"{each.clause}.1" in CLAUSES
        else:
            assert each.rules or each.reviewer, each.clause


def test_no_rule_lacks_its_section():
    assert {rule.clause for rule in all_rules() if rule.id.startswith("0630/")} <= set(CLAUSES)


def test_what_rests_on_the_plan_being_whole_is_put_to_the_reviewer():
    asked = {each.clause for each in REGULATION.requirements if each.reviewer}
    assert asked >= {f"0630/{n}" for n in ("6", "7.3.1", "7.3.2", "7.3.3", "7.3.5", "7.6.1")}
