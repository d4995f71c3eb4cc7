import re

from telegrams.rules.trace.malmbanan import REGULATION
from tests.shared import shared


def test_every_section_of_chapters_3_to_5_is_listed_once_and_in_order():
    text = shared("regulations/Malmbanan-system-E2-drift.txt").read_text("utf-8")
    numbers = re.findall(r'^([3-5]\.\d+) ["A-Z]', text, re.MULTILINE)
    assert [each.clause for each in REGULATION.requirements] == [f"Malmbanan/{n}" for n in numbers]


def test_every_rule_that_it_names_exists_and_every_section_is_accounted_for():
    for each in REGULATION.requirements:
        assert {rule.id for rule in each.rules} == set(each.checked_by), each.clause
        assert bool(each.outside) != bool(each.rules or each.reviewer), each.clause
