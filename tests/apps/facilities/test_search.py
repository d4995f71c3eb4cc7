"""The search over a whole facility, and what the page for a removal says first."""

import pytest
from django.urls import reverse

from apps.facilities.rows import tables
from apps.facilities.search.matching import search_plan
from tests.plans import hillared, plan_of


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("k2", ["K2", "HS Hil 21"]),
        ("SKÅP 0111A", ["K1"]),
        ("hil_004", ["HT Hil 14+000"]),
        ("26+000 exe", ["Exe 101"]),
        ("fs VÄNTA", ["FS Hil 21"]),
        ("4,14,12", ["FS Hil 21"]),
        ("balises", []),
        (" ", []),
    ],
)
def test_objects_are_found_by_what_they_hold(text, labels):
    assert [hit.item.label for hit in search_plan(plan_of(hillared()), text)] == labels


def test_the_page_says_where_the_text_stands(browser, facility):
    address = reverse("search", args=[facility.pk])
    page = browser.get(address, {"anything": "4,14,12"}).text
    assert "<small>Aspect Vänta kör 80 / Balise A</small> 4,14,12" in page
    assert "<b>\0" not in browser.get(address, {"anything": "<b>\0"}).text


def test_an_object_in_use_is_not_offered_for_removal(browser, facility):
    def removal(section, label):
        row = tables()[section].objects.get(facility=facility, label=label)
        return browser.get(row.get_absolute_url() + "remove/").text

    used, free = removal("coders", "K2"), removal("atc_groups", "HT Hil 14+000")
    assert ("K2 is in use" in used, ">HS Hil 21</a>" in used) == (True, True)
    assert ('class="danger"' in used, 'class="danger"' in free) == (False, True)
