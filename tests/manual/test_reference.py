"""The generated reference pages are current, and every finding has its entry."""

import re

import pytest

from apps.accounts.models import DUTIES, Role
from apps.manual.topics import rule_anchor, rule_help
from scripts.reference import FOLDER, PAGES, page
from telegrams.rules.registry import all_rules
from tests.shared import ROOT


@pytest.mark.parametrize("name", PAGES)
def test_a_generated_page_is_current(name):
    assert (FOLDER / name).read_text("utf-8") == page(name), "Run python -m scripts.reference"


def test_every_role_has_its_duties():
    assert set(DUTIES) == set(Role)


def test_every_declared_rule_has_an_entry_of_its_own():
    ids = {name for rule in all_rules() for name in (rule.id, rule.abroad) if name}
    assert len({rule_anchor(each) for each in ids}) == len(ids) > 300
    text = (FOLDER / "rules.md").read_text("utf-8")
    for each in ids:
        anchor = rule_help(each).partition("#")[2]
        assert f'<a id="{anchor}"></a>`{each}` |' in text


def test_every_id_that_is_reported_without_a_rule_has_an_entry():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("telegrams/**/*.py"))
    reported = set(re.findall(r'"(BV/[\w:-]+)"', source))
    deriving = "".join(path.read_text("utf-8") for path in ROOT.glob("telegrams/derive/**/*.py"))
    reported |= set(re.findall(r'"(0\d+/[\w.:-]+)"', deriving))
    assert {"BV/session", "BV/ways", "0630/7.8"} <= reported
    assert {each for each in reported if "#" not in rule_help(each)} == set()


def test_a_rule_that_is_gone_leads_to_the_page():
    assert rule_help("BV/long-gone") == "/manual/reference/rules.html"
