"""A restore takes a release away, and its number is given to another."""

import json

from tests.field_devices import FieldDevice
from tests.handsets import files_in
from tests.remote import Team, seed
from tests.servers import Installation


def release(team, telegram):
    plan = team.do("GET", "plan/")
    plan["atc_groups"][3]["balises"][0]["telegram"] = telegram
    team.do("PUT", "plan/", plan, version=team.do("GET", "submission/")["version"])
    team.do("POST", f"releases/{team.release()}/in-service/", who="approver")


def test_a_handset_is_never_told_that_nothing_has_changed(tmp_path):
    def restore(file):
        site.stop()
        result = site.run("restore", file, "--replace")
        assert result.returncode == 0, result.stdout + result.stderr
        site.serve()

    def changes(query):
        answer = device.get(f"changes/?{query}")
        if answer.status != 200:
            return answer.status, answer.json()["code"]
        return [each["file"]["name"] for each in answer.json()["results"]]

    def held(folder):
        return json.loads((folder / ".balisverk" / "ledger.json").read_bytes())["revision"]

    with Installation(tmp_path) as site:
        site.serve()
        team = Team(site, seed(site))
        device, early, late = FieldDevice(site), tmp_path / "early", tmp_path / "late"
        release(team, "7,2,2")
        assert site.run("backup", "first.zip").returncode == 0
        release(team, "7,0,8")
        assert device.sync(early)[0] == device.sync(late)[0] == 0
        lost, files = held(early), files_in(early)
        assert changes("since=2") == []

        restore("first.zip")
        assert "older than the folder's" in device.sync(early)[1]
        release(team, "7,3,3")
        assert changes("since=2") == (409, "unknown_release")
        assert changes(f"since_hash={lost}") == (409, "unknown_release")
        assert changes("since=1") == ["Hil_004.bal"]
        status, said = device.sync(early)
        assert (status, "restored from a backup" in said, files_in(early)) == (2, True, files)
        assert device.sync(early, "--accept", lost)[0] == 2
        assert device.sync(early, "--accept", said.split()[-1])[0] == 0
        assert files_in(early) != files
        assert changes(f"since_hash={held(early)}") == []
        assert changes("") == (400, "invalid")

        release(team, "7,2,2")
        assert device.sync(early)[0] == 0
        assert "does not know the folder's" in device.sync(late)[1]

        # Undoing the restore brings back a number 2 that `early` has never had.
        restore(*(tmp_path / "data").glob("replaced-*.zip"))
        assert changes("since=2") == (409, "unknown_release")
        assert changes(f"since_hash={lost}") == []
