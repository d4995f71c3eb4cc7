import io
import json
import zipfile

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from pypdf import PdfReader

from apps.accounts.models import Role
from apps.facilities.lifecycle import remove_facility, replace_plan
from apps.review import packing, releasing
from apps.review.keys import public_key
from apps.review.models import Package
from telegrams.build import build
from telegrams.messages import Refusal
from telegrams.plan.file import read_plan
from telegrams.release.archive import verify_archive
from tests.layouts import motesby
from tests.plans import hillared, plan_of
from tests.reviews import BOARD


def members(life, release):
    with releasing.archive_of(life.designer, release) as file:
        assert verify_archive(file, public_key()).faults == []
        with zipfile.ZipFile(file) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def text(pdf):
    return " ".join(" ".join(p.extract_text() for p in PdfReader(io.BytesIO(pdf)).pages).split())


def withdrawn(release):
    release.refresh_from_db()
    return {file.name: file.replaced for file in releasing.files_to_withdraw(release)}


def test_the_zip_holds_what_was_signed(life):
    release = life.approve(life.submit("Ä2712", description="Signal <21> & fler"))
    found = members(life, release)
    for file in build(read_plan(found["plan.json"])).files:
        assert found[f"files/{file.name}"] == file.content
        assert f"printouts/{file.name}.pdf" in found
    assert "route-table.pdf" not in found
    printout = text(found["printouts/Hil_001.il.pdf"])
    for wanted in ("NÄ2712", "designer", "a reviewer", "a approver", release.revision.digest[:20]):
        assert wanted in printout
    assert "OGRANSKA" not in printout
    changes = text(found["andringslista.pdf"])
    for wanted in (  # K161619
        "Anläggning Hillared",
        "Bygghandling signal 2712",
        "Utskriftsdatum",
        "Ändringsnot Ä2712",
        "Signal <21> & fler",
        "Design AB, designer",
        "Review AB, a reviewer",
        "Fastställd av a approver",
        "2027-W12",
    ):
        assert wanted in changes
    with (
        releasing.archive_of(life.designer, release) as one,
        releasing.archive_of(life.approver, release) as other,
    ):
        assert one.read() == other.read()


@pytest.mark.parametrize("first_packed", [True, False])
def test_an_unchanged_file_keeps_its_signatures(life, member, monkeypatch, first_packed):
    with monkeypatch.context() as patch:
        if not first_packed:
            patch.setattr(releasing, "pack", lambda *_: None)
        life.approve(life.submit("Ä2712"))
    life.edit(f"{BOARD}.balises.0.telegram", "7,3,3")
    life.reviewer = member("reviewer", "second reviewer")
    found = members(life, life.approve(life.submit("Ä2720")))
    kept, new = (text(found[f"printouts/{name}.pdf"]) for name in ("Hil_001.il", "Hil_004.bal"))
    assert ("a reviewer" in kept, "second reviewer" in kept, "NÄ2712" in kept) == (
        True,
        False,
        True,
    )
    assert ("a reviewer" in new, "second reviewer" in new, "Ä2720" in new) == (False, True, True)
    assert "Hil_001.il FS Hil 21 2712" in text(found["file-list.pdf"])
    assert all(note in text(found["andringslista.pdf"]) for note in ("Ä2712", "Ä2720"))


def test_a_layout_that_gives_routes_gets_a_signed_route_table(life):
    data = hillared()
    for section in ("lines", "tracks", "points"):
        data[section] = data.get(section, []) + motesby()[section]
    life.facility.refresh_from_db()
    replace_plan(life.designer, life.facility, life.facility.version, plan_of(data))
    table = text(members(life, life.approve(life.submit()))["route-table.pdf"])
    assert ("via Möb 101 right" in table, "a reviewer" in table) == (True, True)


def test_files_to_withdraw_are_counted_against_what_is_in_service(life):
    first = life.commission()
    life.edit(BOARD, None)
    second = life.approve()
    life.edit("atc_groups.2.rows.1.aspect", "Kör")
    third = life.approve()
    assert releasing.in_service(life.facility) == first
    assert list(releasing.awaiting(life.facility)) == [second, third]
    assert withdrawn(third) == {"Hil_003.bal": True, "Hil_004.bal": False}
    lists = json.loads(members(life, third)["manifest.json"])["withdraw"]
    assert [(x["number"], x["in_service"], [f["name"] for f in x["files"]]) for x in lists] == [
        (1, True, ["Hil_003.bal", "Hil_004.bal"]),
        (2, False, ["Hil_003.bal"]),
    ]
    life.commission(second)
    assert withdrawn(third) == {"Hil_003.bal": True}
    life.commission(third)
    assert withdrawn(second) == {"Hil_004.bal": False}
    assert (second.state, withdrawn(first)) == ("superseded", {})
    assert "files/Hil_004.bal" in members(life, first)


def test_a_release_that_was_passed_over_never_comes_into_service(life):
    first = life.approve()
    life.edit(BOARD, None)
    second = life.commission()
    with pytest.raises(Refusal, match="superseded"):
        life.commission(first)
    assert (first.in_service_since, second.replaced, withdrawn(second)) == (None, None, {})
    with pytest.raises(PermissionDenied):
        releasing.put_in_service(life.designer, second)
    with pytest.raises(IntegrityError), transaction.atomic():
        first.alter(state="in_service")


def test_a_release_whose_packing_failed_waits_until_it_is_packed(life, monkeypatch):
    revision = life.review()
    with monkeypatch.context() as patch:
        patch.setattr(packing, "pdf", lambda _: 1 / 0)
        life.sign(revision, Role.APPROVER)
    with pytest.raises(Refusal, match="not been packed"):
        life.commission(revision.release)
    for _ in range(2):
        with life.run_jobs():
            releasing.pack(life.approver, revision.release)
    assert Package.objects.count() == 1
    assert life.commission(revision.release).state == "in_service"


def test_a_facility_with_a_live_release_is_not_removed(life):
    release = life.approve()
    for _ in ("awaiting its day", "in service"):
        with pytest.raises(Refusal, match="cannot be removed"):
            remove_facility(life.designer, life.facility)
        assert not life.facility.removed
        life.commission(release)


def test_a_facility_with_only_an_open_revision_is_removed(life):
    assert life.submit().name == hillared()["name"]
    remove_facility(life.designer, life.facility)
    assert life.facility.removed
