from dataclasses import replace

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from apps.facilities.lifecycle import create_facility
from apps.facilities.rows import tables
from apps.printouts import views
from telegrams.printouts.document import Cell, Document, Signature, Table, TitleBlock
from tests.plans import changed, hillared, plan_of
from tests.printouts import page_texts


def group_url(facility, label, section="atc_groups"):
    row = tables()[section].objects.get(facility=facility, label=label)
    return reverse("print_group", args=[facility.pk, section, row.pk])


def pages(response):
    assert response["Content-Type"] == "application/pdf"
    return page_texts(response.getvalue())


@pytest.fixture
def faulty(designer):
    return create_facility(designer, plan_of(changed(hillared(), "coders.0.revision", None)))


@pytest.mark.parametrize(
    ("section", "label", "file"),
    [("atc_groups", "HS Hil 21", "Hil_002.leu"), ("etcs_groups", "RT", "ETCS_999_101.bal")],
)
def test_a_group_prints_as_page_and_as_pdf(browser, facility, section, label, file):
    url = group_url(facility, label, section)
    page = browser.get(url, {"note": "ä2714a"}).text
    response = browser.get(url, {"note": "ä2714a", "format": "pdf"})
    assert "UNREVIEWED-DRAFT.pdf" in response["Content-Disposition"]
    sheets = pages(response)
    assert all("UNREVIEWED DRAFT" in each and "Ä2714A" in each for each in sheets)
    for text in ("Code table, ", f"Code file {file}", "Commissioning sheet, ", "Ä2714A", "DRAFT"):
        assert text in page
        assert text in "".join(sheets)


def test_one_kind_in_swedish(browser, facility):
    query = {"kind": "code-table", "format": "pdf"}
    url = group_url(facility, "HS Hil 21")
    [sheet] = pages(browser.get(url, query, headers={"Accept-Language": "sv"}))
    assert "Kodtabell, HS Hil 21" in sheet
    assert "kör 40, vänta stopp" in sheet


@pytest.mark.parametrize("note", ["2754", "2700", "27", "X2714", "<b>", "2714\0"])
def test_a_change_note_that_is_no_year_and_week_is_refused(browser, facility, note):
    response = browser.get(group_url(facility, "HS Hil 21"), {"note": note, "format": "pdf"})
    assert response.context["form"].errors["note"]
    assert "Code table, " not in response.text


def test_a_group_with_an_error_gets_its_code_table_and_is_told_why(browser, faulty):
    url = group_url(faulty, "FS Hil 21")
    page = browser.get(url, {"format": "pdf"}).text
    assert "gets no code file" in page
    assert "K161146:t1" in page
    assert "Code table, FS Hil 21" in page
    assert "Code file Hil_001.il" not in page
    [sheet] = pages(browser.get(url, {"format": "rest"}))
    assert "K161146:t1" in sheet
    only_files = browser.get(url, {"kind": "code-file", "format": "rest"}).text
    assert "gets no code file" in only_files


def test_the_whole_facility_prints_in_parts_that_hold_every_group(browser, facility, monkeypatch):
    monkeypatch.setattr(views, "VOLUME", 10)
    plan = plan_of(hillared())
    labels = [group.label for group in (*plan.atc_groups, *plan.etcs_groups)]
    assert "11–14" in browser.get(reverse("printouts", args=[facility.pk])).text
    url, query = reverse("print_facility", args=[facility.pk]), {"kind": "code-table"}
    parts = [browser.get(url, query | {"page": n}).context["documents"] for n in (1, 2)]
    titles = [str(each.title) for part in parts for each in part]
    assert titles == [f"Code table, {label}" for label in labels]


def test_the_list_finds_a_group(browser, facility):
    page = browser.get(reverse("printouts", args=[facility.pk]), {"q": "hs hil"}).text
    assert group_url(facility, "HS Hil 31") in page
    assert "FS Hil 21" not in page


@pytest.mark.parametrize("view", ["printouts", "print_facility"])
def test_an_empty_facility_says_what_to_do(browser, designer, view):
    empty = create_facility(designer, plan_of({"format": "balisverk-plan/1", "name": "Empty"}))
    page = browser.get(reverse(view, args=[empty.pk]), {"format": "pdf"}).text
    assert "Add a balise group first" in page


def test_any_member_may_print_but_only_the_facilitys_own_groups(client, facility, faulty, member):
    url = group_url(facility, "HS Hil 21")
    client.force_login(member("reviewer"))
    assert client.get(url).status_code == 200
    foreign = group_url(faulty, "HS Hil 21").replace(f"ies/{faulty.pk}/", f"ies/{facility.pk}/")
    assert client.get(foreign).status_code == 404
    assert client.get(url.replace("atc_groups", "coders")).status_code == 404
    client.force_login(member(None))
    for each in (url, *(reverse(v, args=[facility.pk]) for v in ("printouts", "print_facility"))):
        assert client.get(each).status_code == 404


def test_the_page_keeps_text_as_text_and_shows_signatures():
    def page(block):
        table = Table(("<i>",), ((Cell("<script>", change="added"),),))
        return render_to_string(
            "printouts/document.html", {"document": Document("<u>", block, (table,))}
        )

    draft = page(TitleBlock("<s>"))
    assert not any(tag in draft for tag in ("<i>", "<script>", "<u>", "<s>"))
    assert "<ins>&lt;script&gt;</ins>" in draft
    signature = Signature("Reviewed by", "reviewer", "2027-03-02 10:00", "cd" * 32)
    signed = page(replace(TitleBlock("x"), signatures=(signature,)))
    assert all(text in signed for text in vars(signature).values())
    assert "DRAFT" in draft
    assert "DRAFT" not in signed
