import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.accounts.models import Role
from apps.facilities.lifecycle import replace_plan
from apps.review import deciding, ticking
from apps.review.keys import public_key
from apps.review.models import Revision, Signature
from apps.review.views import file_review, reviewing
from telegrams.release.keys import PublicKey
from tests.plans import eurobalises, plan_of
from tests.reviews import BOARD

READING = ["revision", "revision_plan", "revision_files", "revision_warnings"]
READING += ["revision_questions", "revision_comments", "revision_decision"]


def url(name, revision, *more):
    return reverse(name, args=[revision.facility_id, revision.number, *more])


def marked(response, tag):
    found = re.findall(f"<{tag}>(.*?)</{tag}>", response.text, re.DOTALL)
    return [" ".join(re.sub("<.*?>", " ", each).split()) for each in found]


def test_the_screen_leads_with_changed_words_and_variables(life, browser):
    life.approve()
    life.edit("atc_groups.1.rows.3.telegrams.A", "4,12,11")
    life.edit("rbcs.0.phone", "004600000009")
    revision = life.submit()
    page = browser.get(revision.get_absolute_url())
    assert "12" in marked(page, "del")
    assert "11" in marked(page, "ins")
    assert any("004600000001" in each for each in marked(page, "del"))
    assert any("004600000009" in each for each in marked(page, "ins"))
    assert "As a consequence" in page.text
    assert page.text.count("<th>Before</th>") == page.text.count("<th>After</th>") > 0
    assert "Hil_001.il" not in page.text


def test_every_file_has_its_printout_and_checklist(life, client, monkeypatch):
    life.approve()
    life.edit(BOARD, None)
    second = life.submit()
    first = second.base
    client.force_login(life.reviewer)
    for revision, name, wanted in (
        (first, "Hil_001.il", ["K161168", "FS( ) Hil 21", "loses input"]),
        (first, "Hil_002.leu", ["K161171", "Board position ID"]),
        (first, "ETCS_999_102.bal", ["Checklist for a .bal file", "NID_RADIO"]),
        (second, "Hil_004.bal", ["K161606", "<del>"]),
        (second, "Hil_001.il", ["Unchanged since revision 1", "a approver"]),
    ):
        page = client.get(url("revision_file", revision, name)).text
        assert [each for each in wanted if each not in page] == []
    monkeypatch.setattr(file_review, "FILES_DRAWN_AT_ONCE", 3)
    address = url("revision_file", first, "Hil_001.il")
    assert 'hx-get="?part=site"' in client.get(address).text
    assert "km 11+000" in client.get(address, {"part": "site"}).text
    pdf = client.get(url("revision_file", first, "Hil_001.il"), {"format": "pdf"})
    assert pdf.getvalue().startswith(b"%PDF")
    for name in ("Hil_009.il", "a\0b"):
        assert client.get(url("revision_file", first, name)).status_code == 404


def test_queries_do_not_grow_with_the_files_and_pages_are_paged(life, client, monkeypatch):
    monkeypatch.setattr(reviewing, "CHANGES_A_PAGE", 20)
    client.force_login(life.reviewer)

    def queries(count):
        for version in ("2.0", "2.1"):
            plan = eurobalises(*[{}] * count, version=version)
            replace_plan(life.designer, life.facility, life.facility.version, plan_of(plan))
            revision = life.submit()
            if version == "2.0":
                life.approve(revision)
        life.tick(revision)
        addresses = [url(name, revision) for name in READING]
        addresses += [url("revision_file", revision, "ETCS_999_2.bal"), reverse("inbox")]
        addresses += [reverse("revisions", args=[life.facility.pk])]
        addresses += [url("release", revision.base), reverse("releases", args=[life.facility.pk])]
        counts = {}
        for address in addresses:
            with CaptureQueriesContext(connection) as made:
                assert client.get(address).status_code == 200
            counts[re.sub(r"\d+", "", address)] = len(made)
        return counts, revision

    few, _ = queries(3)
    many, revision = queries(30)
    assert many == few
    assert "21–30 of 30" in client.get(revision.get_absolute_url(), {"page": 2}).text


def test_ticking_goes_on_to_the_next_file_and_a_stale_page_undoes_nothing(life, client):
    revision = life.submit()
    client.force_login(life.reviewer)
    address = url("revision_file", revision, "Hil_001.il")
    shown = re.findall(r'name="was:(Hil_001.*?)"', client.get(address).text)

    def post(verdicts, was="open", **more):
        form = {f"was:{name}": was for name in verdicts} | more
        return client.post(address, form | {f"answer:{n}": v for n, v in verdicts.items()})

    assert post(dict.fromkeys(shown[:2], "right")).url == address
    assert post({shown[0]: "open", shown[2]: "not_applicable"}).url == address
    assert ticking.counts_left(revision)["Hil_001.il"] == 7
    post({shown[0]: "open", shown[1]: "right"}, was="right")
    assert ticking.counts_left(revision)["Hil_001.il"] == 8
    post({shown[3]: "remark", shown[4]: "right"})
    assert "must be filled in" in client.get(address).text
    assert ticking.counts_left(revision)["Hil_001.il"] == 7
    last = post(
        dict.fromkeys(shown[1:], "right") | {shown[0]: "open"}, **{f"remark:{shown[0]}": "No"}
    )
    assert last.url.endswith("/Hil_002.leu/")
    post({shown[0]: "right"})
    assert "which you must read" in client.get(address).text
    post({"x\0 y": "right"}, **{"remark:x\0 y": "My long text"})
    page = client.get(address).text
    assert ("has no point" in page, "not saved: My long text" in page) == (True, True)


def test_guessing_the_password_at_signing_is_throttled(life, client):
    revision = life.submit()
    life.tick(revision)
    client.force_login(life.reviewer)
    form = {"digest": revision.digest, "company": "Review AB", "password": "guess"}
    assert "password is wrong" in client.post(url("revision_review", revision), form).text
    for _ in range(5):
        client.post(url("revision_review", revision), form)
    right = client.post(url("revision_review", revision), form | {"password": "secret"})
    assert right.status_code == 429
    assert not Signature.objects.exists()


def test_a_refused_submission_keeps_what_was_typed(life, browser):
    address = reverse("submit", args=[life.facility.pk])
    form = {"version": 0, "note": "2712", "description": "<b>Mine</b>", "company": "Design AB"}
    page = browser.post(address, form).text
    assert "The draft has changed" in page
    assert "&lt;b&gt;Mine" in page
    life.edit("coders.0.revision", "R1")
    with life.run_jobs():
        following = browser.post(address, form | {"version": life.facility.version}).url
    page = browser.get(following).text
    assert ("Nothing was submitted" in page, "K161146" in page) == (True, True)
    assert "&lt;b&gt;Mine" in browser.get(address).text
    assert not Revision.objects.exists()


def test_remarks_stay_text_and_survive_a_lost_race(life, client, member):
    revision = life.submit(description="<script>")
    deciding.send_back(life.reviewer, revision, "<script>")
    client.force_login(member("reviewer", "late"))
    page = client.post(url("revision_return", revision), {"remarks": "My long remarks"}).text
    assert ("has been returned" in page, "My long remarks" in page) == (True, True)
    for name in READING:
        assert "<script>" not in client.get(url(name, revision)).text


@pytest.mark.parametrize("role", [*Role.values, None])
def test_who_may_do_what(life, client, member, role):
    revision = life.approve().revision
    client.force_login(member(role, "tried"))
    reading = [url(name, revision) for name in (*READING, "release", "release_download")]
    reading += [url("revision_plan_file", revision), url("revision_file", revision, "Hil_001.il")]
    lists = ["releases"] if role == "field" else ["releases", "revisions"]
    reading += [reverse(name, args=[life.facility.pk]) for name in lists]
    assert {client.get(each).status_code for each in reading} == {200 if role else 404}
    for name, roles in {
        "revision_warnings": ["reviewer"],
        "revision_questions": ["reviewer"],
        "revision_comments": ["designer", "reviewer", "approver"],
        "revision_review": ["reviewer"],
        "revision_approve": ["approver"],
        "revision_return": ["reviewer", "approver"],
        "revision_recall": ["designer"],
        "release_pack": ["approver"],
        "release_in_service": ["approver"],
    }.items():
        status = client.post(url(name, revision), {"text": "x"}).status_code
        assert status in ((200, 302, 409) if role in roles else (403,) if role else (404,)), name


def test_a_download_says_if_it_is_not_in_service(life, browser):
    def name(release):
        return browser.get(url("release_download", release.revision)).filename

    first = life.approve()
    assert name(first).endswith("-NOT-IN-SERVICE.zip")
    assert name(life.commission(first)).endswith("-1-Ä2710.zip")
    life.edit(BOARD, None)
    life.commission()
    assert name(first).endswith("-SUPERSEDED.zip")
    assert PublicKey.parse(browser.get(reverse("public_key")).getvalue().decode()) == public_key()
