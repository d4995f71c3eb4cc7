import io
import json
import shutil
import zipfile
from contextlib import nullcontext
from pathlib import Path

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from scripts.keep_version import KEYS
from telegrams.hashing import sha256
from telegrams.release.keys import SigningKey
from tests.field_devices import FieldDevice
from tests.handsets import files_in
from tests.remote import Team, shell, verified
from tests.servers import Installation, scratch_database

KEEPER = 'from apps.accounts.models import User; User.objects.create_superuser("keeper")'
TOKENS = """
import json
from apps.accounts.models import User
from apps.api.tokens import create_token
print(json.dumps({user.username: create_token(user, "Test", 1) for user in User.objects.all()}))
"""


@pytest.fixture(params=sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda path: path.name)
def kept(request):
    return request.param


def output(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    return result.stdout


def members(source):
    with zipfile.ZipFile(source) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_code_files_say_what_they_said(kept):
    now = output("read", "--json", *sorted((kept / "files").iterdir())).splitlines()
    then = (kept / "telegrams.jsonl").read_text().splitlines()
    assert then
    for new, old in zip(map(json.loads, now), map(json.loads, then), strict=True):
        assert new.items() >= old.items()


def test_the_plan_gives_the_same_code_files(kept, tmp_path):
    output("build", kept / "plan.json", "--out", tmp_path)
    assert files_in(tmp_path) == files_in(kept / "files")


def test_the_release_verifies_and_holds_those_files(kept):
    key = SigningKey(KEYS["signing-key"]).public
    assert "the key that you trust" in output("verify", kept / "release.zip", "--key", key)
    files = {f"files/{name}": content for name, content in files_in(kept / "files").items()}
    assert members(kept / "release.zip").items() > files.items()


@pytest.mark.parametrize(
    "database", [lambda: nullcontext(""), scratch_database], ids=["sqlite", "postgres"]
)
def test_the_backup_is_restored_and_its_open_review_can_be_finished(kept, database, tmp_path):
    with database() as url, Installation(tmp_path, DATABASE_URL=url) as installation:
        result = installation.run("restore", kept / "backup.zip")
        assert result.returncode == 0, result.stdout + result.stderr
        installation.serve()
        team = Team(installation, json.loads(shell(installation, TOKENS)))
        assert members(io.BytesIO(team.archive(1))) == members(kept / "release.zip")
        team.done(team.approve(2))
        assert team.archive(2)
        team.add_room("Added by a later version")
        team.done(team.submit())
        assert "Revisions: 3. Releases: 2." in verified(installation)


def handset_folder(kept, folder):
    """What version 0.1's `handset sync` left, with the release in service."""
    shutil.copytree(kept / "files", folder)
    manifest = json.loads(members(kept / "release.zip")["manifest.json"])
    ledger = {name: manifest[name] for name in ("key", "facility", "number", "note", "revision")}
    ledger |= {
        "format": "balisverk-handset/1",
        "server": "http://127.0.0.1:8000",
        "awaiting": False,
        "files": {name: sha256(content) for name, content in files_in(folder).items()},
        "leaving": {},
        "unfinished": False,
    }
    (folder / ".balisverk").mkdir()
    (folder / ".balisverk" / "ledger.json").write_text(json.dumps(ledger))
    return folder


def test_all_of_it_outlives_new_keys_under_a_running_server_and_an_encrypted_move(kept, tmp_path):
    def run(installation, *arguments):
        result = installation.run(*arguments)
        assert result.returncode == 0, result.stdout + result.stderr

    rotate = ("keys", "rotate", "--by", "keeper", "--reason", "Yearly")
    folder, identity = handset_folder(kept, tmp_path / "TED700"), tmp_path / "backup-key.txt"
    old_key, file = SigningKey(KEYS["signing-key"]).public, tmp_path / "backup.age"
    with scratch_database() as url, Installation(tmp_path / "old", DATABASE_URL=url) as site:
        run(site, "restore", kept / "backup.zip")
        site.serve()
        tokens = json.loads(shell(site, f"{KEEPER}\n{TOKENS}"))
        team, device = Team(site, tokens), FieldDevice(site)
        assert device.get("changes/?since=1").json()["results"] == []
        run(site, *rotate)
        assert "Fetched: 0. Removed: 0." in device.sync(folder, "--key", old_key)[1]
        team.done(team.approve(2))
        assert team.archive(2), "the running server signs with the new key"
        run(site, *rotate)
        run(site, "backup", file, "--encrypt-to", output("keys", "for-backups", identity))
    assert not zipfile.is_zipfile(file)

    with Installation(tmp_path / "new") as site:
        run(site, "restore", file, "--identity", identity)
        site.serve()
        team.installation = device.installation = site
        archive = team.ask("GET", "releases/1/archive/").content
        assert members(io.BytesIO(archive)) == members(kept / "release.zip")
        team.do("POST", "releases/2/in-service/", who="approver")
        assert "Fetched: 1. Removed: 0." in device.sync(folder, "--key", old_key)[1]
        team.add_room("Added by a later version")
        team.done(team.submit())
        assert "Revisions: 3. Releases: 2." in verified(site)
