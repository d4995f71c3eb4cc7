import re

from telegrams.rules.registry import all_rules
from telegrams.rules.trace.trvinfra import OTHER_SECTIONS, REGULATION
from tests.shared import shared

SECTIONS = ["5.3.1", "5.3.4.2", "6", "7", "12.1", "12.4", "15.1"]
SECTIONS += ["15.2.1", "15.2.2", "15.2.5", "15.2.8"]
SECTIONS += ["8.1", "8.3", "8.4", "9.1.2", "14.3", "14.4", "14.5", "15.2.3", "15.2.4"]
LISTED = [each.clause for each in REGULATION.requirements]


def _k_numbers():
    """Each with its section. A list item set as a heading ends its number with a dot."""
    text = shared("regulations/TRVINFRA-00301-projektering-allmant.md").read_text("utf-8")
    section = ""
    for line in text.splitlines():
        if heading := re.match(r"#+ \**(\d+(?:\.\d+)*) ", line):
            section = heading[1]
        for number in re.findall(r"K16\d{4}", line):
            yield number, section


def test_every_k_number_of_our_sections_is_listed_once_and_none_is_invented():
    numbers = dict(_k_numbers())
    wanted = {k for k, at in numbers.items() if any(f"{at}.".startswith(f"{s}.") for s in SECTIONS)}
    assert {"K161022", "K161081", "K161201", "K161746"} <= wanted <= set(LISTED) <= set(numbers)
    assert len(LISTED) == len(set(LISTED))


def test_every_other_k_number_lies_in_one_of_the_other_sections():
    def parts(section):
        return [int(part) for part in section.split(".")]

    def holds(clause, section):
        ends = [parts(end) for end in clause.removeprefix("00301/").split("-")]
        return ends[0] <= parts(section)[: len(ends[0])] <= ends[-1]

    rest = {section for number, section in _k_numbers() if number not in LISTED}
    assert {"5.1.1.1", "8.8", "13.5", "15.2.7"} <= rest
    for section in rest:
        found = [each for each in OTHER_SECTIONS.requirements if holds(each.clause, section)]
        assert len(found) == 1, section


def test_every_requirement_is_dealt_with():
    open_ones = [
        each.clause
        for each in (*REGULATION.requirements, *OTHER_SECTIONS.requirements)
        if not (each.rules or each.product or each.reviewer or each.outside)
    ]
    assert open_ones == []


def test_every_k_rule_is_in_the_list():
    checked = {rule.clause for rule in all_rules() if rule.id.startswith("K")}
    assert "K161096" in checked
    assert checked <= set(LISTED)
