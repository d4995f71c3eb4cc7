"""The newer ERTMS data, through the forms, the workbook and the comparison."""

import re

from django.urls import reverse

from apps.balise_groups.models import EtcsGroup, SpeedRestriction
from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Route
from telegrams.exchange.vocabulary import SHEETS
from telegrams.exchange.workbook.additions import ADDED
from telegrams.exchange.workbook.layout import sections
from telegrams.plan.compare import compare
from tests.plans import changed, plan_of
from tests.spreadsheets import imported, notes, opened, saved, written
from tests.submitting import submit
from tests.telegrams.derive.etcs.scenes import exempelby
from tests.telegrams.derive.signals.test_sr_list import MAIN, station

TYPED = {"name": "<b>Culvert", "track": "E", "from": "54+200", "to": "54+500", "speed": "40"}
TYPED |= {"first_day": "2020-05-03", "last_day": "2020-05-28"}


def with_everything():
    data = exempelby()
    keys = {"speed": 42.5, "direction": "falling", "front_only": True, "nid_tsr": 0}
    data["speed_restrictions"] = [TYPED | keys]
    border = next(each for each in data["etcs_groups"] if each["name"] == "LTO in")
    border |= {"nid_c": 0, "coder": "Stlv Exb"}
    border["roles"][0] |= {"switchable": True, "stop_shunting_inbound": True}
    return changed(changed(data, "rbcs.1.nid_c", 6), "etcs.stop_in_sr", True)


def test_a_typed_restriction_shows_the_groups_that_send_it(browser, designer):
    facility = create_facility(designer, plan_of(exempelby()))
    answer = submit(browser, reverse("speed_restrictions:new", args=[facility.pk]), TYPED)
    assert answer.status_code == 302
    page = browser.get(SpeedRestriction.objects.get().get_absolute_url()).text
    senders = re.findall(r">([^<]+)</a></td>", page.partition('id="senders"')[2])
    assert senders == ["Pos 52", "Pos 53", "Pos 56", "BBG"]
    assert "The period has ended" in page
    assert "<b>Culvert" not in page


def test_every_key_is_stored_and_saved_unchanged_through_its_form(browser, designer):
    plan = plan_of(with_everything())
    facility = create_facility(designer, plan)
    rows = (SpeedRestriction.objects.get(), EtcsGroup.objects.get(label="LTO in"))
    urls = [row.get_absolute_url() + "edit/" for row in rows]
    for url in (*urls, reverse("etcs_settings", args=[facility.pk])):
        assert submit(browser, url).status_code == 302
    assert load_plan(facility) == plan
    other = create_facility(designer, plan_of(exempelby() | {"name": "Other", "main_number": "1"}))
    assert {(0, 208), (998, 209)} <= elsewhere(other).groups
    assert (998, 208) not in elsewhere(other).groups


def test_the_workbook_and_the_comparison_carry_them():
    plan = plan_of(with_everything())
    assert imported(written(plan, ".xlsx").content).plan == plan
    changes = compare(plan_of(exempelby()), plan)
    fields = {each.field for change in changes for each in change.differences}
    assert {"nid_c", "roles.0.switchable", "etcs.stop_in_sr", "speed"} <= fields


def test_a_workbook_from_before_them_leaves_them_in_the_draft():
    draft = plan_of(with_everything())
    book = opened(written(draft, ".xlsx").content)
    for name in (*ADDED, *(d.name for s in sections() if s.name in ADDED for d in s.details)):
        if SHEETS.title(name) in book:
            del book[SHEETS.title(name)]
    later = ("NID_C", "Switchable", "Stop shunting inbound")
    for sheet in (book[name] for name in ("RBCs", "Eurobalise groups", "Roles")):
        for cell in reversed([each for each in sheet[1] if each.value in later]):
            sheet.delete_cols(cell.column)
    [row] = [each.row for each in book["Settings"]["A"] if each.value == "Stop in SR at boards"]
    book["Settings"].delete_rows(row)
    result = imported(saved(book), base=draft)
    assert result.plan == draft
    assert "kept from the draft" in notes(result)


def test_a_routes_page_shows_its_balise_list(browser, designer):
    facility = create_facility(designer, plan_of(station()))
    found = browser.get(reverse("train_route", args=[facility.pk]), {"name": MAIN})
    typed = browser.get(Route.objects.get().get_absolute_url())
    for page in (found, typed):
        listed = page.text.partition('id="sr-list"')[2]
        assert re.findall(r">([^<]+)</a></td>", listed) == ["At 33", "Line", "At L1"]
