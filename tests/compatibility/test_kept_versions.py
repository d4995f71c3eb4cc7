import io
import json
import zipfile
from contextlib import nullcontext
from pathlib import Path

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from scripts.keep_version import KEYS
from telegrams.release.keys import SigningKey
from tests.handsets import files_in
from tests.remote import Team, shell, verified
from tests.servers import Installation, scratch_database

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
