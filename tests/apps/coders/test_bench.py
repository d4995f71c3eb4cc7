"""A coder's page and its test bench."""

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from apps.coders.models import Coder
from apps.facilities.lifecycle import create_facility
from tests.plans import changed, hillared, plan_of


def text(client, facility, view, coder, **query):
    pk = Coder.objects.get(facility=facility, name=coder).pk
    page = client.get(reverse(f"coders:{view}", args=[facility.pk, pk]), query)
    return " ".join(strip_tags(page.text.replace("><", "> <")).split())


@pytest.mark.parametrize(
    ("coder", "query", "expected"),
    [
        ("K2", {}, "A Stopp 4,0,0 stop"),
        ("K2", {"i5": "1"}, "A Kör 40 4,1,0"),
        ("K2", {"i2": "B", "i4": "1"}, "4,12,12"),
        ("K2", {"i4": "1", "i5": "1"}, "4,0,1"),
        ("K2", {"i5": "B"}, "error telegram 2 is presumed"),
        *(("K2", {"fault": code}, f"9,{code},0") for code in range(1, 6)),
        ("K1", {"fault": 4}, "B Fixed telegram 9,4,12 1000 m"),
        ("U1", {}, "no contact with the coder 4,0,0"),
        ("U1", {"fault": 1}, "it has no error telegrams"),
        ("K2", {"fault": 9}, "A fault is 1 to 5."),
        ("K2", {"i1": "11"}, "Give 12 input states"),
    ],
)
def test_the_bench_shows_what_is_sent(browser, facility, coder, query, expected):
    assert expected in text(browser, facility, "bench", coder, **query)


def test_a_eurobalise_shares_the_coder_with_an_atc_group(browser, designer):
    role = {"role": "cTAF", "inbound": "rising", "border": "LTO in", "input": 4}
    group = {"nid_bg": 111, "name": "cTAF", "track": "E", "km": "23+200", "direction": "rising"}
    plan = hillared()
    plan["etcs_groups"].append(group | {"roles": [role], "coder": "K2", "channel": 2})
    facility = create_facility(designer, plan_of(plan))
    page = text(browser, facility, "show", "K2")
    assert "Channel 2 more than one balise HS Hil 21, B cTAF, N_PIG 1" in page
    assert "HS Hil 21 Steady cTAF Steady shared, but not listed as such" in page
    assert "P90" not in page
    assert "P90" in text(browser, facility, "bench", "K2", i4="1")


def test_the_sealed_output_is_shown(browser, designer):
    facility = create_facility(designer, plan_of(changed(hillared(), "coders.0.revision", "R4A")))
    assert "Channel 4 sealed" in text(browser, facility, "show", "K1")
