import base64
import hashlib
import zipfile
from urllib.parse import quote

import pytest
from django.db import connection

from apps.review.releasing import archive_of
from tests.reviews import BOARD

ALL = ["ETCS_999_101.bal", "Hil_001.il", "Hil_002.bal", "Hil_002.leu", "Hil_003.bal", "Hil_004.bal"]
SPEED = f"{BOARD}.balises.0.telegram"


def execute(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)


def test_nothing_is_served_before_approval(handset, life):
    revision = life.review()
    for path in ("files/", "manifest/", "files/Hil_004.bal/", "board/"):
        assert handset.get(path).status_code == 409
        assert handset.get(path, awaiting=revision.number).status_code == 404


def test_the_files_are_those_of_the_zip_whatever_the_draft_says(handset, life):
    release = life.commission()
    life.edit(SPEED, "7,2,3")
    life.submit()
    listed = handset.get("files/").json()["results"]
    assert [file["name"] for file in listed] == ALL
    bundle = handset.post("bundle/", {"release": 1, "names": ALL}).json()["files"]
    with archive_of(life.designer, release) as file, zipfile.ZipFile(file) as archive:
        for each in listed:
            content = archive.read(f"files/{each['name']}")
            response = handset.get(f"files/{each['name']}/")
            assert response.content == content == base64.b64decode(bundle[each["name"]])
            digest = hashlib.sha256(content).hexdigest()
            assert (each["sha256"], each["size"]) == (digest, len(content))
            assert response["ETag"] == f'"{digest}"'


def test_listing_by_place_and_coder_under_exact_names(handset, life):
    life.edit(f"{BOARD}.place", "Åsä")
    life.commission()
    assert handset.names(coder="K2") == ["Hil_002.bal", "Hil_002.leu"]
    assert handset.names(place="Åsä") == handset.names(place="A\u030asa\u0308") == ["Åsä_004.bal"]
    assert handset.names(place="Åsä", coder="K2") == []
    assert handset.names(page_size=2, page=2) == ["Hil_002.bal", "Hil_002.leu"]
    response = handset.get("files/Åsä_004.bal/", {"Accept": "application/octet-stream"})
    assert response["Content-Disposition"].endswith(f"utf-8''{quote('Åsä_004.bal')}")
    assert "File Name: Åsä_004.bal" in response.content.decode()
    for name in ("Asa_004.bal", "åsä_004.bal", "..", "%00"):
        assert handset.get(f"files/{name}/").status_code == 404
    for query in ({"awating": 1}, {"awaiting": "x"}, {"awaiting": ""}, {"coder": ["K1", "K2"]}):
        assert handset.get("files/", **query).status_code == 400, query


def test_awaiting_and_in_service_are_kept_apart(handset, life):
    first = life.approve()
    assert handset.get("files/").json()["message"] == "Hillared has no release in service."
    life.commission(first)
    life.edit(SPEED, "7,2,3")
    second = life.approve()
    [facility] = handset.client.get("/api/v1/handset/").json()["facilities"]
    assert (facility["in_service"]["number"], facility["awaiting"][0]["number"]) == (1, 2)
    usual, coming = handset.get("files/Hil_004.bal/"), handset.get("files/Hil_004.bal/", awaiting=2)
    assert (b"7,2,2" in usual.content, usual["Balisverk-State"]) == (True, "in_service")
    assert (b"7,2,3" in coming.content, coming["Balisverk-State"]) == (True, "approved")
    assert handset.post("bundle/", {"release": 2, "names": ALL}).status_code == 409
    life.commission(second)
    assert b"7,2,3" in handset.get("files/Hil_004.bal/").content
    assert [handset.get("files/", awaiting=n).status_code for n in (1, 2, 3)] == [410, 409, 404]


def test_an_etag_holds_until_the_thing_changes(handset, life):
    life.commission()
    paths = ("manifest/", "files/", "files/Hil_004.bal/", "files/Hil_001.il/")
    tags = {path: {"If-None-Match": handset.get(path)["ETag"]} for path in paths}
    assert [handset.get(path, tag).status_code for path, tag in tags.items()] == [304] * 4
    life.edit(SPEED, "7,2,3")
    life.commission()
    assert [handset.get(p, tag).status_code for p, tag in tags.items()] == [200, 200, 200, 304]


def test_changes_since_last_time_and_410_for_the_withdrawn(handset, life):
    life.commission()
    tag = {"If-None-Match": handset.get("files/Hil_004.bal/")["ETag"]}
    life.edit(f"{BOARD}.place", "Exe")
    life.edit("atc_groups.0.balises.1.telegram", "9,4,11")
    release = life.approve()
    assert handset.get("files/Hil_004.bal/").status_code == 200
    assert handset.get("files/Exe_004.bal/").status_code == 404
    assert handset.get("changes/", since=2).status_code == 409
    life.commission(release)

    def changes(**query):
        results = handset.get("changes/", **query).json()["results"]
        return {each["file"]["name"]: each["change"] for each in results}

    assert changes(since=1) == {
        "Exe_004.bal": "added",
        "Hil_001.il": "changed",
        "Hil_004.bal": "withdrawn",
    }
    assert (changes(since=1, coder="K1"), changes(since=2)) == ({"Hil_001.il": "changed"}, {})
    gone = handset.get("files/Hil_004.bal/", tag)
    assert (gone.status_code, gone.json()["code"]) == (410, "gone")
    assert handset.post("bundle/", {"release": 2, "names": ["Hil_004.bal"]}).status_code == 410


@pytest.mark.parametrize("warm", [False, True])
def test_an_altered_file_is_not_served(handset, life, warm):
    digest = life.commission().revision.files.get(name="Hil_004.bal").content_id
    if warm:
        assert handset.get("files/Hil_004.bal/").status_code == 200
    execute("UPDATE review_content SET data = %s WHERE digest = %s", b"7,15,15", digest)
    assert "has been altered" in handset.get("files/Hil_004.bal/").json()["message"]
    assert handset.post("bundle/", {"release": 1, "names": ALL}).status_code == 409


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE review_package SET signature = '00'",
        "UPDATE review_release SET state = 'in_service'",
        "UPDATE review_revisionfile SET content_id = (SELECT plan_id FROM review_revision)",
    ],
)
def test_an_altered_release_is_not_served(handset, life, statement):
    life.approve()
    execute(statement)
    for query in ({}, {"awaiting": 1}):
        assert handset.get("files/Hil_004.bal/", **query).status_code == 409
