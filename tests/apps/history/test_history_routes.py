"""The pages and REST routes of the history."""

import json
from pathlib import Path

from django.urls import reverse

from tests.api import Caller
from tests.remote import shell
from tests.servers import Installation

OLD_TRAIL = """
import json
from django.test import Client
from apps.accounts.models import Membership
member = Membership.objects.filter(role="designer").first()
client, root = Client(headers={"host": "localhost"}), f"/facilities/{member.facility_id}/history/"
client.force_login(member.user)
board = {"section": "atc_groups", "object": "HT Hil 14+000"}
pages = [client.get(root + "find/", board, follow=True), client.get(root + "reset/?release=1")]
pages.append(client.post(root + "undo/", {"version": member.facility.version}, follow=True))
print(json.dumps([page.text for page in pages]))
"""


def history_of(browser, facility, section, label):
    asked = {"section": section, "object": label}
    return browser.get(reverse("history_find", args=[facility.pk]), asked, follow=True)


def test_an_object_has_only_its_own_entries_through_its_renames(browser, draft, facility):
    draft.add("tracks", name="1", line="Main")
    draft.add("tracks", name="11", line="Main")
    draft.edit("tracks", "1", "name", "<2>")
    draft.add("tracks", name="1", line="Main")
    draft.remove("tracks", "<2>")

    def versions(label):
        page = history_of(browser, facility, "tracks", label)
        assert "<2>" not in page.text
        return [row.entry.version for row in page.context["rows"]]

    assert (versions("<2>"), versions("1"), versions("11")) == ([6, 4, 2], [5], [3])
    assert history_of(browser, facility, "tracks", "never").status_code == 404
    assert history_of(browser, facility, "roles", "1").status_code == 404


def test_the_page_takes_back_only_what_it_showed(browser, draft, facility):
    address = reverse("undo", args=[facility.pk])
    assert "There is no change to undo" in browser.get(address).text
    shown = draft.add("rooms", name="One")
    draft.add("rooms", name="Two")
    assert "has changed since you looked" in browser.post(address, {"version": shown}).text
    assert len(draft.data["rooms"]) == 2
    revert = reverse("revert", args=[facility.pk, shown])
    assert browser.get(revert + "?object=x").status_code == 404
    assert "about no object" in browser.get(revert + "?object=9999").text
    done = browser.post(revert, {"version": facility.version}, follow=True)
    assert f"Reverts change {shown}" in done.text
    assert draft.data["rooms"] == [{"name": "Two"}]


def test_by_rest(draft, life, facility):
    life.approve()
    api, released = Caller(draft.user, f"facilities/{facility.pk}/history/"), draft.data
    first = draft.edit("coders", "K1", "revision", "R7")
    last = draft.edit("coders", "K1", "revision", "R8")
    assert api.post("revert/", {"change": first}, version=last).status_code == 409
    assert api.post("undo/", {}, version=first).status_code == 412
    preview = api.post("undo/", {"preview": True}, version=last).json()
    assert preview["version"] == last
    assert preview["changes"][0]["differences"] == [
        {"field": "revision", "before": "R8", "after": "R7"}
    ]
    assert api.post("undo/", {}, version=last).json()["version"] == last + 1
    assert api.post("reset/", {"release": 9}, version=last + 1).status_code == 404
    assert api.post("reset/", {"release": 1}, version=last + 1).status_code == 200
    assert draft.data == released


def test_the_trail_of_the_first_version_is_shown_and_taken_back(tmp_path):
    backup = Path(__file__).parents[2] / "compatibility/0.1/backup.zip"
    with Installation(tmp_path) as installation:
        assert installation.run("restore", backup).returncode == 0
        history, reset, undone = json.loads(shell(installation, OLD_TRAIL))
        assert installation.run("verify").returncode == 0
    assert all(each in history for each in ("Change 1", "Change 2", "<del>7,2,2</del>"))
    assert all("<ins>7,2,2</ins>" in page for page in (reset, undone))
    assert "Undoes change 2" in undone
