"""Searches ignore the case of every letter, on SQLite too."""

import pytest

from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Facility
from tests.plans import plan_of

NAME = "Älvsjö [gods] 100% Čeavŋi"


@pytest.mark.parametrize(
    ("lookup", "hits", "misses"),
    [
        (
            "icontains",
            ["älvsjö", "ÄLVSJÖ", "a\u0308lv", "[GODS]", "0% č", "ŊI", ""],
            ["alvsjo", "ä.v", "ä_v", "ä%ö", "[a-z]", "\\", "^ä", "(", "ß"],
        ),
        ("istartswith", ["älv", "ÄLVSJÖ ["], ["lvsjö"]),
    ],
)
def test_any_case_is_found_and_no_sign_is_a_wildcard(db, lookup, hits, misses):
    Facility.objects.create(name=NAME)
    found = [t for t in hits + misses if Facility.objects.filter((f"name__{lookup}", t)).exists()]
    assert found == hits


def test_the_pages_find_it(browser, designer):
    plan = {"format": "balisverk-plan/1", "name": "Älvsjö", "lines": [{"name": "Östra Å"}]}
    base = create_facility(designer, plan_of(plan)).get_absolute_url()
    assert "Älvsjö" in browser.get("/", {"q": "älvsjö"}).text
    for page in ("lines/", "history/"):
        assert "Östra Å" in browser.get(base + page, {"q": "öSTRA å"}).text
        assert "Östra Å" not in browser.get(base + page, {"q": "ostra"}).text
