"""The papers of a release, its work list, and read-backs that a person enters."""

import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from apps.facilities.drafts import load_plan
from apps.handsets.work import work_list
from apps.handsets.work_changes import changes_of
from apps.review import field_papers, packing, releasing
from apps.review.keys import public_key
from telegrams.codefiles.reader import read_file
from telegrams.release.archive import verify_archive
from tests.api import Caller
from tests.handsets import K1, approved_files, balise, change
from tests.printouts import page_texts


def text_of(response):
    return " ".join(" ".join(page_texts(response.getvalue())).split())


def tasks(release):
    return [(item.action, item.group.label) for item in work_list(release).items]


@pytest.fixture
def field(member):
    client = Client()
    client.force_login(user := member("field"))
    client.user = user
    return client


def test_a_release_holds_the_papers_of_its_frozen_plan(life, field):
    revision = life.review()
    release = life.approve(revision)
    life.edit("atc_groups.3.balises.0.telegram", "7,0,8")
    page = field.get(release.get_absolute_url())
    with releasing.archive_of(field.user, release) as archive:
        assert not verify_archive(archive, public_key()).faults
        members = {n: zipfile.ZipFile(archive).read(n) for n in zipfile.ZipFile(archive).namelist()}
    api = Caller(field.user, f"facilities/{life.facility.pk}/releases/1/")
    for paper in api.rows("papers/"):
        address = f"{release.get_absolute_url()}papers/{paper['name']}"
        assert address in page.text
        download = field.get(address)
        assert "NOT-IN-SERVICE" in download["Content-Disposition"]
        assert download.getvalue() == members[paper["name"]]
        assert api.get(f"papers/{paper['name']}/").getvalue() == members[paper["name"]]
    sheets = " ".join(page_texts(members["commissioning-sheets.pdf"]))
    assert "7,2,2" in sheets
    for paper in (sheets, " ".join(page_texts(members["code-tables.pdf"]))):
        assert all(each in paper for each in ("HT Hil 14+000", "a approver", revision.digest[:20]))
        assert "UNREVIEWED" not in paper
    assert field.get(f"{release.get_absolute_url()}papers/plan.json").status_code == 404


def test_a_paper_never_shows_other_telegrams_than_the_files(life, monkeypatch):
    revision = life.submit()
    life.edit("atc_groups.3.balises.0.telegram", "7,0,8")
    monkeypatch.setattr(field_papers, "plan_of", lambda _: load_plan(life.facility))
    monkeypatch.setattr(field_papers, "VOLUME", 3)
    printed = dict(field_papers.print_field_papers(revision))
    assert {"code-tables-2.pdf", "commissioning-sheets-1.pdf"} < printed.keys()
    pages = [page for content in printed.values() for page in page_texts(content)]
    assert not any("7,0,8" in page for page in pages)
    assert ["HT Hil 14+000" in p for p in pages if "nothing is" in " ".join(p.split())] == [
        True
    ] * 2


def test_a_release_without_papers_says_so(life, field, monkeypatch):
    monkeypatch.setattr(packing, "print_field_papers", lambda _: ())
    assert "No code tables" in field.get(life.approve().get_absolute_url()).text


def test_the_list_has_what_differs_from_the_release_in_service(life, field, plan):
    first = life.commission()
    assert {action for action, _ in tasks(first)} == {"program"}
    places = [item.group.km for item in work_list(first).items]
    assert (len(places), places) == (len(plan["atc_groups"]) + 1, sorted(places))

    life.edit("etcs_groups.0.km", "1+111")
    second = change(life)
    items = {item.group.label: item for item in work_list(second).items}
    assert {label: item.action for label, item in items.items()} == {
        "FS Hil 21": "replace",
        "HT Åsä 14+000": "replace",
        plan["etcs_groups"][0]["name"]: "move",
    }
    renamed = items["HT Åsä 14+000"]
    assert [f.name for f in renamed.to_withdraw + renamed.to_program] == [
        "Hil_004.bal",
        "Åsä_004.bal",
    ]
    assert changes_of(renamed) == [("Name", "HT Hil 14+000", "HT Åsä 14+000")]
    [word] = changes_of(items["FS Hil 21"])
    assert tuple(map(str, word)) == ("Balise B · Fixed telegram", "9,4,12", "9,4,11")
    rows = Caller(field.user).rows(f"/api/v1/facilities/{life.facility.pk}/releases/2/work-list/")
    assert [(row["group"], row["status"]) for row in rows] == [
        (label, None if item.action == "move" else "waiting") for label, item in items.items()
    ]
    printed = text_of(field.get(f"/facilities/{life.facility.pk}/commissioning/2/work.pdf"))
    assert "9,4,12 → 9,4,11" in printed

    groups = load_plan(life.facility).data()["atc_groups"]
    life.edit("atc_groups", groups[:3] + groups[4:])
    third = life.approve()
    assert ("remove", "HT Hil 14+000") in tasks(third)
    assert ("replace", "FS Hil 21") in tasks(life.commission(third))


def test_field_staff_enter_read_backs_on_the_page_and_by_rest(life, field, member):
    release = life.commission()
    root = f"/facilities/{life.facility.pk}/commissioning/1/"

    def enter(file, part, **values):
        address = f"{root}read-back/?file={file}&part={part}"
        return field.post(address, {"serial": "S1"} | values, follow=True)

    def status(file, part):
        parts = (each for item in work_list(release).items for each in item.parts)
        return next(each.status for each in parts if each.anchor == f"{file}-{part}")

    board = "Hil_004.bal", "balise-A"
    assert "7,2,2" not in field.get(f"{root}read-back/?file=Hil_004.bal&part=balise-A").text
    assert "at least one" in enter(*board).text
    assert "not three words" in enter(*board, telegram0="7,2").text
    assert not life.facility.read_backs.exists()
    assert "differs from Hil_004.bal" in enter(*board, telegram0="7,2,3").text
    wrong = enter(*board, telegram0="7,2,3", form_receipt="5")
    assert wrong.client.cookies["balisverk_receipt"].value == "5.taken"
    assert "<b>Z</b> reads <b>3</b>" in field.get(f"{root}work/?status=wrong").text
    assert "agrees" in enter(*board, telegram0="7 2 2").text
    assert status(*board) == "verified"
    assert enter("Hil_004.bal", "coder-1").status_code == 404

    coder = "Hil_001.il", "coder-1"
    sent = enter(*coder).context["form"].emissions
    typed = {f"telegram{number}": K1[each.state] for number, each in enumerate(sent)}
    enter(*coder, telegram0=typed["telegram0"])
    assert status(*coder) == "waiting"
    enter(*coder, **typed)
    assert status(*coder) == "verified"
    enter(*coder, **typed, t1=1)
    assert status(*coder) == "wrong"

    name, content = next(each for each in approved_files(release).items() if "ETCS" in each[0])
    lines = [line for line in content.decode().splitlines() if "Default Telegram" in line]
    shaped = [bytes.fromhex(line.split()[-1]) for line in lines]
    assert len(shaped) == len(read_file(name, content).file.balises)
    raw = SimpleUploadedFile("bg.tlg", shaped[0])
    assert "128 raw bytes" in enter(name, "balise-0", file0=raw).text
    assert status(name, "balise-0") == "verified"

    api = Caller(field.user, f"facilities/{life.facility.pk}/releases/1/")
    two = f"{shaped[1].hex()}\n{shaped[0].hex()}"
    dumps = [shaped[1].hex("\n", 16), f"{int.from_bytes(shaped[1]) >> 1:01023b}", two]
    body = {"read_backs": [balise(each, name, "1") for each in dumps]}
    outcomes = api.post("read-backs/", body).json()["outcomes"]
    assert [each["outcome"] for each in outcomes] == ["right", "right", "refused"]
    assert [each["notes"] for each in outcomes[:2]] == [
        ["Lines 1 to 8 were read as one value."],
        ["Read as 1023 bits."],
    ]
    assert Caller(life.designer, api.root).post("read-backs/", body).status_code == 403

    life.commission(change(life))
    assert api.post("read-backs/", {"read_backs": [balise()]}).status_code == 409
    assert enter(*board, telegram0="7,2,2").status_code == 409
    assert "Enter read-back" not in field.get(f"{root}work/").text


def test_moves_and_removals_are_marked_as_done(life, field):
    life.commission()
    groups = load_plan(life.facility).data()["atc_groups"]
    life.edit("atc_groups", groups[:3] + groups[4:])
    life.edit("etcs_groups.0.km", "1+111")
    second = life.approve()
    root = f"/facilities/{life.facility.pk}/commissioning/2/"
    api = Caller(field.user, f"facilities/{life.facility.pk}/releases/2/")

    def done(release):
        return {item.action: item.done for item in work_list(release).items}

    def waiting():
        return len(field.get(f"{root}work/?status=waiting").context["rows"])

    ids = {row["action"]: row["work_id"] for row in api.rows("work-list/")}
    assert (done(second), waiting()) == ({"move": False, "remove": False}, 2)
    page = field.post(f"{root}work/mark/", {"work_id": ids["remove"], "done": "yes"}, follow=True)
    assert ("Mark as not done" in page.text, waiting()) == (True, 1)
    assert "a field" in text_of(field.get(f"{root}work.pdf"))
    for answer in (True, False, True):
        assert (
            api.post("work-marks/", {"work_id": ids["move"], "done": answer}).json()["done"]
            == answer
        )
        assert done(second) == {"move": answer, "remove": True}
    assert api.post("work-marks/", {"work_id": "0", "done": True}).status_code == 409
    body = {"work_id": ids["move"], "done": False}
    assert Caller(life.designer, api.root).post("work-marks/", body).status_code == 403

    # The removal is the same work in the next release, but the move is another.
    life.edit("etcs_groups.0.km", "1+112")
    assert done(life.commission()) == {"move": False, "remove": True}
    assert api.post("work-marks/", body).status_code == 409


def test_the_list_names_groups_that_a_passed_over_release_changed(life, field):
    life.commission()
    life.edit("atc_groups.0.balises.1.telegram", "9,4,11")
    life.edit("etcs_groups.0.km", "1+111")
    second = life.approve()
    assert not work_list(second).passed_over
    life.edit("atc_groups.0.balises.1.telegram", "9,4,12")
    assert work_list(life.approve()).passed_over == {second: ["FS Hil 21"]}
    root = f"/facilities/{life.facility.pk}/commissioning/3/"
    for shown in (field.get(f"{root}work/").text, text_of(field.get(f"{root}work.pdf"))):
        assert "check these groups on site too: FS Hil 21." in shown
