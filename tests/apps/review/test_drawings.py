import hashlib
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from apps.accounts.models import Membership, Role
from apps.review import drawings, releasing
from apps.review.integrity import database_faults
from apps.review.keys import public_key
from telegrams.messages import Refusal
from telegrams.release.archive import verify_archive

PDF = b"%PDF-1.7 <script>"


def test_drawings_are_frozen_served_as_downloads_and_released(life, browser, member):
    address, helper = reverse("drawings", args=[life.facility.pk]), member("designer", "helper")
    file = SimpleUploadedFile("Plan å;1.PDF", PDF, "text/html")
    browser.post(address, {"reference": "1234-001 <b>", "file": file})
    drawings.add(helper, life.facility, "1234-002, sheet 3, Ä2712")
    attached = life.facility.drawings.get(name="Plan å_1.PDF")
    assert "1234-001 &lt;b&gt;" in browser.get(address).text
    revision = life.submit()
    enclosure = revision.enclosures.get(name="drawing-Plan å_1.PDF")
    for url in (
        f"{address}{attached.pk}/",
        f"{revision.get_absolute_url()}enclosures/{enclosure.pk}/",
    ):
        response = browser.get(url)
        assert (response.getvalue(), response["Content-Type"]) == (PDF, "application/octet-stream")
        assert response["Content-Disposition"].startswith("attachment")
        assert response["X-Content-Type-Options"] == "nosniff"
    browser.post(f"{address}{attached.pk}/remove/")
    assert life.facility.drawings.count() == 1

    Membership.objects.create(user=helper, facility=life.facility, role=Role.REVIEWER)
    with pytest.raises(Refusal, match="own edits"):
        life.tick(revision, helper)
    with releasing.archive_of(life.designer, life.approve(revision)) as file:
        assert verify_archive(file, public_key()).faults == []
        assert zipfile.ZipFile(file).read("enclosures/drawing-Plan å_1.PDF") == PDF
        listed = json.loads(zipfile.ZipFile(file).read("changes.json"))["agenda"]["drawings"]
    assert [(each["reference"], each["sha256"]) for each in listed] == [
        ("1234-001 <b>", hashlib.sha256(PDF).hexdigest()),
        ("1234-002, sheet 3, Ä2712", None),
    ]
    revision.agenda["drawings"].pop()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE review_revision SET agenda = %s", [json.dumps(revision.agenda)])
    assert "does not fit its hash" in str(next(database_faults()))


def test_what_cannot_be_attached_is_refused_and_replaces_nothing(facility, designer, monkeypatch):
    monkeypatch.setattr(drawings, "LARGEST", 40)
    monkeypatch.setattr(drawings, "LARGEST_TOGETHER", 50)
    assert drawings.add(designer, facility, "", "..\\../a.pdf", PDF).reference == "a.pdf"
    drawings.add(designer, facility, "B", "b.pdf", PDF)
    for reference, name, content, cause in (
        ("B", "b.html", PDF, "is one of"),
        ("B", "b.svg", b"<svg>", "is one of"),
        ("B", "b.pdf", b"<html>", "not what its name says"),
        ("B", "b.png", b"", "is empty"),
        ("B", "b.pdf", PDF * 3, "larger than"),
        ("B", "b.pdf", PDF * 2, "at most"),
        ("B", "b" * 100 + ".pdf", PDF, "100 characters"),
        ("", "", None, "must be filled in"),
    ):
        with pytest.raises(Refusal, match=cause):
            drawings.add(designer, facility, reference, name, content)
    assert sorted(facility.drawings.values_list("name", "size")) == [("a.pdf", 17), ("b.pdf", 17)]
