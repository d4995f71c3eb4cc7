import re

from django.urls import reverse
from django.utils.html import escape

from apps.rulebook.chapters import REGULATIONS, chapters
from telegrams.rules.registry import all_rules
from tests.shared import ROOT

RULE_ID = re.compile(r'"(K16\d{4}|0\d{2,3}/\d[\d.]*|BV/[a-z-]+)(?::[a-z0-9-]+)?"')


def anchors(response):
    return re.findall(r'<tr id="([^"]+)"', response.text)


def test_every_requirement_and_every_rule_is_listed_once(browser):
    response = browser.get(reverse("traceability"))
    listed = anchors(response)
    assert len(listed) == len(set(listed))
    required = [each.clause for regulation in REGULATIONS for each in regulation.requirements]
    assert listed[: len(required)] == required
    assert all(escape(str(rule.title)) in response.text for rule in all_rules())
    assert all(entry.ways for chapter in chapters() for entry in chapter.entries)


def test_every_id_that_a_finding_can_carry_has_an_entry(browser):
    sources = [ROOT / "telegrams" / "build.py"]
    sources += [p for name in ("derive", "rules") for p in ROOT.glob(f"telegrams/{name}/**/*.py")]
    ids = {found for path in sources for found in RULE_ID.findall(path.read_text("utf-8"))}
    assert {"K161096", "BV/channel", "BV/read-back", "026/3.16.1.1.1"} <= ids
    assert ids - set(anchors(browser.get(reverse("traceability")))) == set()


def test_it_is_searched_and_filtered(browser):
    def found(**query):
        return anchors(browser.get(reverse("traceability"), query))

    assert found(q="k161180") == found(q="k161180", way="outside") == ["K161180"]
    assert found(q="k161180", way="rule") == []
    assert "K161163" in found(way="reviewer")
    assert "K161179" in found(way="product")


def test_it_is_in_the_top_menu(browser):
    assert f'href="{reverse("traceability")}"' in browser.get(reverse("facilities")).text


def test_it_tells_which_national_rules_cannot_be_waived(browser):
    lines = browser.get(reverse("traceability")).text.splitlines()

    def marks(rule_id):
        [title] = {escape(str(rule.title)) for rule in all_rules() if rule.id == rule_id}
        return re.findall("<small>· (.*?)</small>", next(each for each in lines if title in each))

    assert marks("K161096") == ["Never off, never waived."]
    assert marks("K161136") == []
    for rule_id in ("K161158:restrictive", "K161160:restrictive"):
        assert marks(rule_id) == ["Off without national rules, but never waived."]
