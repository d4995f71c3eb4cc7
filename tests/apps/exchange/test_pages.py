import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.exchange import exporting, importing
from apps.exchange.models import PendingImport
from apps.facilities.drafts import load_plan, plan_file
from apps.facilities.editing import add_item
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Facility
from telegrams.plan.file import read_plan
from telegrams.plan.track import Line
from tests.plans import changed, hillared, plan_of
from tests.railml import FILES
from tests.shared import ROOT
from tests.spreadsheets import opened, saved, written

NEW_GROUP = "Grupp;Spår;Km;Riktning;A;B\nHT Hil 15+000;E;15+000;stigande;7,2,2;7,1,6"


def upload(browser, facility, content, name="list.csv"):
    url = reverse("exchange", args=[facility.pk]) if facility else reverse("import_new")
    content = content.encode() if isinstance(content, str) else content
    return browser.post(url, {"file": SimpleUploadedFile(name, content)}, follow=True)


def apply(browser, page):
    token = page.context["preview"].token
    return browser.post(page.request["PATH_INFO"], {"apply": token}, follow=True)


def answer(browser, page, answers):
    """Send the mapping form as it stands, with some fields changed by their labels."""
    form = page.context["form"]
    data = {field.name: answers.get(field.label, field.value()) or "" for field in form}
    assert answers.keys() <= {str(field.label) for field in form}
    return browser.post(page.request["PATH_INFO"], data, follow=True)


def export(browser, facility, kind, extension, query=""):
    return browser.get(reverse("export", args=[facility.pk, kind, extension]) + query)


def test_a_list_is_stored_as_previewed_with_its_running_number(browser, facility):
    page = upload(browser, facility, NEW_GROUP)
    assert "<ins>HT Hil 15+000</ins>" in page.text
    assert "<ins>5</ins>" in page.text
    assert load_plan(facility) == plan_of(hillared())
    shown = read_plan(bytes(PendingImport.objects.get().plan))
    assert "list.csv is imported" in apply(browser, page).text
    assert load_plan(facility) == shown
    assert facility.audit_trail.last().label == "HT Hil 15+000"
    assert "finished or has expired" in apply(browser, page).text


def test_a_workbook_replaces_the_draft(browser, facility):
    content = export(browser, facility, "plan", "xlsx").getvalue()
    assert "nothing to import" in upload(browser, facility, content, "a.xlsx").text
    book = opened(content)
    book["ATC groups"].delete_rows(5)
    book["ATC balises"].delete_rows(8, 2)
    book["RBCs"].move_range("A2:C2", rows=2)
    book["Code tables"]["V2"] = 16
    page = upload(browser, facility, saved(book), "a.xlsx")
    assert "stays as it is in the draft" in page.text
    assert "<del>HT Hil 14+000</del>" in page.text
    assert "retired for good: Hil_004" in page.text
    assert "the order becomes RBC B, RBC A" in page.text
    apply(browser, page)
    plan = load_plan(facility)
    assert (plan.atc_groups, plan.rbcs[0].name) == (plan_of(hillared()).atc_groups[:3], "RBC B")


def test_groups_of_one_name_keep_their_numbers(browser, designer):
    plan = plan_of(changed(hillared(), "atc_groups.2.name", "21"))
    facility = create_facility(designer, plan)
    page = upload(browser, facility, written(plan, ".xlsx").content, "a.xlsx")
    assert "nothing to import" in page.text


def test_a_changed_running_number_is_refused(browser, facility):
    plan = plan_of(changed(hillared(), "atc_groups.0.serial", 9))
    page = upload(browser, facility, written(plan, ".json").content, "a.json")
    assert "that name never changes" in page.text


def test_a_list_of_bad_rows_is_refused(browser, facility):
    page = upload(browser, facility, NEW_GROUP.replace(";15+000", ";<b>"))
    assert "C (Km)" in page.text
    assert "&lt;b&gt;" in page.text
    assert 'name="apply"' not in page.text
    browser.post(page.request["PATH_INFO"], {"apply": "1-0"})
    assert load_plan(facility) == plan_of(hillared())


def test_a_draft_that_changed_after_the_preview_is_not_overwritten(browser, designer, facility):
    page = upload(browser, facility, NEW_GROUP)
    add_item(designer, facility, Line(name="Branch"))
    again = apply(browser, page)
    assert "has changed since the preview" in again.text
    assert len(load_plan(facility).atc_groups) == 4
    apply(browser, again)
    assert (len(load_plan(facility).atc_groups), len(load_plan(facility).lines)) == (5, 2)


def test_unknown_headings_get_a_mapping_step(browser):
    page = upload(browser, None, "Nr,Km,Mot\n7,1+000,Åby\n")
    assert "Some headings are unknown" in page.text
    page = answer(browser, page, {"Read Nr as": "nid_bg", "Read Mot as": "direction"})
    page = answer(browser, page, {"Direction: Åby": "falling", "Name of the facility": "North"})
    other = answer(browser, page, {"Direction: Åby": "rising"})
    assert "has changed since the preview" in apply(browser, page).text
    apply(browser, other)
    [group] = load_plan(Facility.objects.get(name="North")).etcs_groups
    assert (group.nid_bg, group.direction) == (7, "rising")


def test_a_file_in_another_code_page_can_be_read_again(browser, facility):
    page = upload(browser, facility, NEW_GROUP.encode("cp850"))
    assert "<ins>HT Hil 15+000</ins>" in answer(browser, page, {"Encoding": "cp850"}).text


def test_a_plan_file_becomes_a_facility_and_is_handed_back(browser):
    content = (ROOT / "fixtures" / "hillared.json").read_bytes()
    apply(browser, upload(browser, None, content, "a.json"))
    assert plan_file(Facility.objects.get()) == content


def test_an_unknown_extension_is_refused_at_once(browser, facility):
    assert "must end in one of" in upload(browser, facility, "a", "a.png").text
    assert not PendingImport.objects.exists()


@pytest.mark.parametrize(("kind", "told"), [("plan", "Left out"), ("register", "BIS")])
def test_an_export_tells_what_it_lacks_before_the_download(browser, facility, kind, told):
    assert told in export(browser, facility, kind, "csv").text
    assert b"Hil" in export(browser, facility, kind, "csv", "?download").getvalue()
    assert export(browser, facility, kind, "pdf").status_code == 404


@pytest.mark.parametrize(("role", "reading", "writing"), [("reviewer", 200, 403), (None, 404, 404)])
def test_only_a_designer_imports(browser, facility, member, role, reading, writing):
    page = upload(browser, facility, NEW_GROUP)
    browser.force_login(member(role))
    assert export(browser, facility, "plan", "json").status_code == reading
    assert upload(browser, facility, NEW_GROUP).status_code == writing
    assert apply(browser, page).status_code == writing
    assert upload(browser, None, NEW_GROUP).status_code == 403
    browser.force_login(member("designer"))
    assert "finished or has expired" in apply(browser, page).text


def test_the_preview_lists_files_distances_and_what_is_left_out(browser, designer):
    facility = create_facility(designer, read_plan((FILES / "base-plan.json").read_bytes()))
    page = upload(browser, facility, "NID_BG;Km\n13;7+360\n14;nio")
    for text in ("ETCS_77_12.bal", "D_LEVELTR", "<del>1440 m</del>", "NID_BG 14 is left out"):
        assert text in page.text
    assert "Import the rest" in page.text
    apply(browser, page)
    assert [str(each.km) for each in load_plan(facility).etcs_groups[3:5]] == ["7+360", "9+000"]


def test_a_large_file_is_previewed_and_imported_by_jobs(browser, monkeypatch, run_jobs):
    monkeypatch.setattr(importing, "LARGEST_READ_AT_ONCE", 10)
    with run_jobs():
        page = upload(browser, None, NEW_GROUP)
        assert "<progress" in page.text
        assert "an empty facility was created" in page.text
    url = page.request["PATH_INFO"]
    with run_jobs():
        assert "<progress" in apply(browser, browser.get(url)).text
    assert "list.csv is imported" in browser.get(url, follow=True).text
    assert len(load_plan(Facility.objects.get()).atc_groups) == 1


def test_a_job_that_fails_stores_nothing_and_can_be_tried_again(
    browser, designer, facility, monkeypatch, run_jobs
):
    monkeypatch.setattr(importing, "is_large", lambda _: True)
    with run_jobs():
        url = upload(browser, facility, NEW_GROUP).request["PATH_INFO"]
    with run_jobs():
        apply(browser, browser.get(url))
        add_item(designer, facility, Line(name="Branch"))
    assert "has changed since the preview" in browser.get(url).text
    assert len(load_plan(facility).atc_groups) == 4
    with run_jobs():
        browser.post(url, {"again": ""}, follow=True)
    assert "<ins>HT Hil 15+000</ins>" in browser.get(url).text


def test_a_large_draft_is_exported_by_a_job(browser, facility, monkeypatch, run_jobs):
    monkeypatch.setattr(exporting, "is_large", lambda _: True)
    with run_jobs():
        assert "<progress" in export(browser, facility, "plan", "json", "?download").text
    assert "is ready" in export(browser, facility, "plan", "json").text
    content = export(browser, facility, "plan", "json", "?download").getvalue()
    assert (read_plan(content), facility.jobs.count()) == (plan_of(hillared()), 1)
