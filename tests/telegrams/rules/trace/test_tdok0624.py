import re

from telegrams.rules.registry import all_rules
from telegrams.rules.trace.tdok0624 import REGULATION
from tests.shared import shared

CLAUSES = [each.clause for each in REGULATION.requirements]


def test_every_section_of_chapters_6_to_11_is_listed_once_and_in_order():
    text = shared("regulations/TDOK-2013-0624-skyddsavstand.md").read_text("utf-8")
    headings = re.findall(r"^#+ (\d+(?:\.\d+)*) ", text, re.MULTILINE)
    wanted = [f"0624/{number}" for number in headings if 6 <= int(number.split(".")[0]) <= 11]
    assert wanted == CLAUSES


def test_every_section_is_dealt_with():
    for each in REGULATION.requirements:
        assert each.rules or each.product or each.reviewer or each.outside, each.clause
        assert not (each.outside and each.rules), each.clause


def test_every_rule_belongs_to_a_listed_section():
    checked = {rule.clause for rule in all_rules() if rule.id.startswith("0624/")}
    assert checked >= {"0624/8.2", "0624/9", "0624/10", "0624/11", "0624/11.1"}
    assert checked <= set(CLAUSES)
