"""The proof on the pages and in REST: its figures, its counter-examples and its dispensations."""

import html
import io
import re
import zipfile

import pytest

from apps.facilities.lifecycle import replace_plan
from apps.jobs.queue import start_job
from apps.review import freezing, releasing, ticking
from apps.review.frozen import Frozen
from telegrams.findings import warning
from telegrams.messages import msg
from telegrams.rules import engine
from telegrams.rules.registry import Rule
from tests import refuted
from tests.api import Caller
from tests.plans import findings, hillared, plan_of
from tests.printouts import page_texts

EXAMPLE = "Simulate the counter-example"


@pytest.fixture
def api(designer, facility):
    return Caller(designer, f"facilities/{facility.pk}/")


@pytest.fixture
def check(designer, facility, run_jobs):
    """check(data) makes that the draft, and gives the address of its check."""

    def run(data=None):
        if data:
            facility.refresh_from_db()
            replace_plan(designer, facility, facility.version, plan_of(data))
        with run_jobs():
            return start_job(designer, facility, "check").get_absolute_url()

    return run


def links(page, text, beside=""):
    rows = [row for row in re.split("<tr|<label", page) if beside in row]
    return [html.unescape(u) for row in rows for u in re.findall(f'href="([^"]+)">{text}', row)]


def printed(content):
    content = content if isinstance(content, bytes) else content.getvalue()
    return " ".join(" ".join(page_texts(content)).split())


def figures(data):
    """As the command line says them, by system."""
    said = (dict(each.message.parameters) for each in findings(data, "BV/proof"))
    return {each["system"]: each for each in said}


def test_page_report_and_rest_lead_with_the_same_figures_until_they_go_stale(
    check, browser, api, life
):
    url, expected = check(), figures(hillared())
    job = f"jobs/{url.split('/')[-2]}/"
    page, rest = browser.get(url).text, api.read(job + "proof/")
    report = printed(browser.get(url + "report/"))
    assert [each["system"] for each in rest["systems"]] == ["ATC", "ERTMS"]
    for each in rest["systems"]:
        own = expected[each["system"]]
        assert (each["proven"], each["not_judged"]) == (own["proven"], own["open"])
        proven = f"Proven: {own['proven']} of {own['claims']} claims"
        assert page.index(proven) < page.index("Errors: 0")
        assert report.index(proven) < report.index("Errors: 0")
        assert all(cause in report and html.escape(cause) in page for cause in each["missing"])
    assert any(each["missing"] for each in rest["systems"])
    assert (rest["stale"], "Stale" in page, "STALE" in report) == (False, False, False)

    life.edit("rooms", [{"name": "New"}])
    for address in (url, url.rsplit("/", 2)[0] + "/"):
        assert "say nothing of the draft as it stands" in browser.get(address).text
        assert "badge success" not in browser.get(address).text
    assert api.read(job + "proof/")["stale"]
    assert "STALE" in printed(api.get(job + "check-report/"))


def test_a_revision_keeps_its_own_figures_in_review_and_release(life, browser, api):
    own = figures(hillared())["ATC"]
    proven = f"{own['proven']} of {own['claims']} claims"
    release = life.approve()
    revision = release.revision
    life.edit("atc_groups", [])
    url = revision.get_absolute_url()
    for address in (url, url + "warnings/", url + "decision/", release.get_absolute_url()):
        page = browser.get(address).text
        assert proven in page
        assert "As frozen in revision 1" in page
    for path in ("revisions/1/", f"simulations/{revision.simulations.get().pk}/"):
        rest = api.read(path + "proof/")
        assert (rest["systems"][0]["proven"], rest["stale"]) == (own["proven"], True)
    archive = zipfile.ZipFile(io.BytesIO(releasing.archive_of(life.approver, release).read()))
    for name in ("check-report", "andringslista", "file-list", "enclosures/simulation-report"):
        text = printed(archive.read(f"{name}.pdf"))
        assert f"Bevisat: {own['proven']} av {own['claims']}" in text


def test_a_revision_from_before_the_proof_says_that_it_has_none(life, browser, api, monkeypatch):
    frozen = freezing._findings
    with monkeypatch.context() as patch:
        patch.setattr(
            freezing, "_findings", lambda *a: (f for f in frozen(*a) if f.rule != "BV/proof")
        )
        revision = life.submit()
    digest, url = revision.digest, revision.get_absolute_url()
    assert "Nothing is proven" in browser.get(url + "warnings/").text
    assert "Nothing is proven" in printed(browser.get(url + "check-report/"))
    rest = api.read("revisions/1/proof/")
    assert (rest["systems"], rest["absence"][:18]) == ([], "Nothing is proven.")
    assert Frozen.load(revision).record().digest == digest


def test_a_refutation_opens_as_a_run_for_any_member_though_the_draft_has_errors(
    check, browser, client, member, facility, life
):
    url = check(refuted.full_speed_into_the_loop())
    client.force_login(member("reader"))
    [example, *_] = links(client.get(url).text, EXAMPLE, "BV/speed")
    page = client.get(example).text
    assert re.search(r"supervised at up to 12\d.* km/h, where 40 is permitted", page)
    assert "does not repeat" not in page
    assert "where 40 is permitted" in printed(client.get(example + "&format=pdf"))
    assert client.post(example).status_code == 403
    assert not facility.simulations.exists()

    check(refuted.line())
    assert EXAMPLE not in client.get(url).text
    gone = client.get(example)
    assert (gone.status_code, "no such refutation" in gone.text) == (409, True)


def test_a_kept_counter_example_is_listed_with_its_conditions(check, browser, facility, run_jobs):
    [example, *_] = links(browser.get(check(refuted.full_speed_into_the_loop())).text, EXAMPLE)
    with run_jobs():
        browser.post(example)
    simulation = facility.simulations.get()
    listing = browser.get(f"/facilities/{facility.pk}/simulations/").text
    assert "HS Ala 101 shows “Kör 40”" in listing
    protocol = simulation.documents.get(name="simulation-protocol.pdf").read()
    assert "Supervised above permitted" in printed(protocol)


def test_rest_gives_each_counter_example_as_a_case_that_it_can_run(check, api, run_jobs):
    check(refuted.full_speed_into_the_loop())
    example = next(e for e in api.rows("counter-examples/") if e["finding"]["rule"] == "BV/speed")
    with run_jobs():
        job = api.post("simulations/", {"case": example["case"]}).json()
    [simulation] = api.rows(f"simulations/?job={job['id']}")
    [run] = api.rows(f"simulations/{simulation['id']}/runs/")
    assert "BV/speed" in {each["rule"] for each in run["findings"]}


def test_the_etcs_curves_are_drawn_for_a_train_that_has_their_data(check, browser):
    [example] = links(browser.get(check(refuted.late_restriction())).text, EXAMPLE, "etcs-braking")
    page = browser.get(example).text
    assert all(f'<polyline class="curve {kind}"' in page for kind in ("I", "P", "EBI"))
    assert "does not repeat" not in page
    assert "ETCS emergency brake (EBI)" in printed(browser.get(example + "&format=pdf"))


def test_the_degraded_runs_are_named_in_the_list(simulate, browser):
    page = browser.get(simulate().get_absolute_url()).text
    conditions = " | ".join(re.findall(r"<td>([^<]*)</td>", page))
    assert all(each in conditions for each in ("SR", "SH", "no radio", "dead in "))


def test_braking_is_waived_on_the_pages_and_the_reviewer_can_drive_it(
    check, browser, client, life, api
):
    page = browser.get(check(refuted.heavy_train())).text
    offers = links(page, "Dispensation", "BV/braking")
    assert offers
    for offer in offers:
        assert browser.post(offer, {"reference": "2027/4", "reason": "Tried"}).status_code == 302
    assert "Errors: 0." in browser.get(check()).text

    revision = life.submit()
    life.edit("trains", [])
    client.force_login(life.reviewer)
    page = client.get(revision.get_absolute_url() + "warnings/").text
    [example, *_] = links(page, EXAMPLE, "Waived by dispensation 2027/4")
    run = client.get(example).text
    assert "Malmtåg" in run
    assert "on the frozen files" in run
    assert "does not repeat" not in run
    assert any(e["case"]["train"] == "Malmtåg" for e in api.rows("revisions/1/counter-examples/"))
    assert life.review(revision).signatures.count() == 1


def test_nothing_waives_a_stop_that_sends_proceed(check, browser, facility):
    data = refuted.stop_that_sends_proceed()
    page = browser.get(check(data)).text
    assert links(page, EXAMPLE, "BV/stop")
    assert not links(page, "Dispensation", "BV/stop")
    [stop, *_] = findings(data, "BV/stop")
    asked = f"section=atc_groups&object={stop.object}&fingerprint={stop.fingerprint}"
    response = browser.post(
        f"/facilities/{facility.pk}/dispensations/new/?{asked}", {"reference": "1", "reason": "No"}
    )
    assert "no such finding that can be waived" in response.text


@pytest.fixture
def repeated(monkeypatch):
    """Every group gets one and the same warning, which can be waived. Gives their number."""

    def remarks(design):
        groups = (*design.plan.atc_groups, *design.plan.etcs_groups)
        return (warning(each, "", msg("It is painted blue.")) for each in groups)

    rules = (*engine.all_rules(), Rule("K1", msg("Paint"), remarks, None))
    monkeypatch.setattr(engine, "all_rules", lambda: rules)
    return len(hillared()["atc_groups"]) + len(hillared()["etcs_groups"])


def test_a_repeated_message_is_one_row_whose_objects_are_waived_one_by_one(
    repeated, check, browser, api
):
    url = check()
    page = browser.get(url).text
    assert page.count("It is painted blue.") == 1
    assert f"{repeated} objects" in page
    assert browser.get(url + "?rule=K1").text.count("It is painted blue.") == repeated
    assert len(api.rows(f"jobs/{url.split('/')[-2]}/findings/?rule=K1")) == repeated
    [own] = links(page, "FS Hil 21", "painted blue")
    assert "It is painted blue." in browser.get(own, follow=True).text

    offers = links(page, "Dispensation", "painted blue")
    assert len(offers) == repeated
    browser.post(offers[0], {"reference": "2027/5", "reason": "Agreed"})
    page = browser.get(check()).text
    assert f"{repeated - 1} objects" in page
    assert "Waived by dispensation 2027/5" in page


def test_one_box_accepts_a_repeated_warning_for_each_object(repeated, life, client):
    revision = life.submit()
    client.force_login(life.reviewer)
    url = revision.get_absolute_url() + "warnings/"
    keys = set(revision.findings.filter(rule="K1").values_list("key", flat=True))
    ticking.set_ticks(life.reviewer, revision, {("warnings", min(keys)): True})
    page = client.get(url).text
    assert page.count("It is painted blue.") == 1
    assert f"Accepted so far: 1 of {repeated}" in page
    [box] = re.findall('painted(?:(?!<fieldset).)*?name="was:([^"]+)"', page, re.DOTALL)

    client.post(url, {f"was:{box}": "open", f"answer:{box}": "right"})
    assert set(revision.ticks.values_list("point", flat=True)) == keys
    assert f'name="was:{box}" value="right"' in client.get(url).text
    client.post(url, {f"was:{box}": "right", f"answer:{box}": "remark", f"remark:{box}": "Red"})
    assert (revision.ticks.count(), revision.comments.count()) == (0, 1)
