"""`balisverk backup` and `restore`, as whole processes."""

import json
import shutil
import sqlite3
import stat
import subprocess
import zipfile
from contextlib import closing, contextmanager

import pytest

from apps.site.backup.archive import MANIFEST, BackupManifest, Writer
from tests.faults.sites import Site
from tests.plans import hillared
from tests.remote import Team, shell, verified
from tests.servers import Installation, scratch_database
from tests.shared import ROOT


def run(installation, *arguments, status=0):
    result = installation.run(*arguments)
    assert result.returncode == status, result.stdout + result.stderr
    assert "Traceback" not in result.stderr
    return result.stdout + result.stderr


def contents(path):
    """Rows are parsed, since PostgreSQL keeps the keys of JSON in its own order."""
    with zipfile.ZipFile(path) as archive:
        found = {name: archive.read(name) for name in archive.namelist() if name != MANIFEST}
    return {
        name: list(map(json.loads, content.splitlines())) if name.endswith(".jsonl") else content
        for name, content in found.items()
    }


def rewritten(source, target, members=(), **manifest):
    """A backup with right checksums and other contents."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        writer = Writer(new)
        kept = {name: old.read(name) for name in old.namelist() if name != MANIFEST}
        for name, content in (kept | dict(members)).items():
            writer.add(name, [content])
        data = json.loads(old.read(MANIFEST)) | manifest | {"members": writer.members}
        writer.finish(BackupManifest(**data))
    return target


@pytest.fixture(scope="module")
def origin(embedded):
    """A running server with a release, and a backup of it."""
    team = embedded.team(facilities=1)
    team.add_room("Kiosk “Åby” \\ 🚂")
    team.release()
    assert "keep it private" in run(embedded, "backup", "first.zip")
    return team, embedded.folder / "first.zip"


@pytest.fixture
def copy(origin, embedded, tmp_path):
    """Of that installation, which is quicker to make than by restoring."""
    database = "data/balisverk.sqlite3"
    shutil.copytree(
        embedded.folder / "data", tmp_path / "data", ignore=shutil.ignore_patterns("*.sqlite3*")
    )
    with closing(sqlite3.connect(embedded.folder / database)) as source:
        source.execute("VACUUM INTO ?", [str(tmp_path / database)])
    with Site(tmp_path) as site:
        yield site


@contextmanager
def stopped_at(site, statement, *arguments):
    site.close(statement)
    options = {"env": site.environment, "cwd": site.folder}
    with subprocess.Popen([site.command, *arguments], **options) as process:
        try:
            site.reached()
            yield process
        finally:
            site.open()


def saved_during_an_edit(site, team, name):
    """The edit falls after the audit trail is read, and before the draft is."""
    with stopped_at(site, 'FROM "facilities_auditentry" ORDER BY', "backup", name) as process:
        team.add_room(f"Too late for {name}")
    assert process.returncode == 0
    assert f"Too late for {name}" not in str(contents(site.folder / name))
    return site.folder / name


def test_a_backup_is_private_and_holds_every_secret(origin, embedded):
    _, file = origin
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    for name in ("secret-key", "seal-key", "signing-key", "first-passwords/administrator"):
        assert contents(file)[f"data/{name}"] == (embedded.folder / "data" / name).read_bytes()
    assert "The file exists" in run(embedded, "backup", file, status=2)


def test_an_installation_at_work_moves_to_postgresql_and_back(origin, embedded, tmp_path):
    team, _ = origin
    release, first = team.archive(1), saved_during_an_edit(embedded, team, "sqlite.zip")
    with scratch_database() as url, Site(tmp_path, DATABASE_URL=url) as moved:
        assert "Releases: 1." in run(moved, "restore", first)
        run(moved, "backup", "again.zip")
        again, saved = contents(tmp_path / "again.zip"), contents(first)
        assert "restored" in again["tables/facilities_auditentry.jsonl"].pop()
        assert again.pop("data/audit-witness").startswith(saved.pop("data/audit-witness"))
        assert again == saved

        moved.start()
        there = Team(moved, team.tokens)
        assert there.archive(1) == release
        there.add_room("On PostgreSQL")
        later = there.archive(there.release())
        second = saved_during_an_edit(moved, there, "postgres.zip")

        stranger = Installation(tmp_path / "stranger", DATABASE_URL=url)
        assert "is using this" in run(stranger, "restore", first, "--replace", status=2)
        moved.kill("server")
        assert "Releases: 1." in run(moved, "restore", first, "--replace")

    with Installation(tmp_path / "back") as back:
        assert "Releases: 2." in run(back, "restore", second)
        back.serve()
        here = Team(back, team.tokens)
        assert here.archive(2) == later
        here.add_room("On SQLite")
        assert here.archive(here.release())
        assert "Releases: 3." in verified(back)
        assert back.passwords == embedded.passwords


def test_nothing_is_restored_under_a_running_server(origin, embedded):
    assert "is using this" in run(embedded, "restore", origin[1], "--replace", status=2)


def test_an_installation_is_replaced_only_on_request_whole_and_after_being_saved(copy):
    """The copy is replaced with another installation, which has other keys."""
    file, data = ROOT / "tests" / "compatibility" / "0.1" / "backup.zip", copy.folder / "data"
    run(copy, "backup", "before.zip")
    assert "give --replace" in run(copy, "restore", file, status=2)

    broken = rewritten(file, copy.folder / "broken.zip", {"tables/review_content.jsonl": b""})
    assert "has a row that" in run(copy, "restore", broken, "--replace", status=2)
    with stopped_at(
        copy, 'INSERT INTO "review_signature"', "restore", file, "--replace"
    ) as process:
        process.kill()
    assert "Revisions: 2." in run(copy, "restore", file, "--replace")
    found_by_each = [contents(each) for each in data.glob("replaced-*.zip")]
    assert found_by_each == [contents(copy.folder / "before.zip")] * 3
    assert stat.S_IMODE((data / "signing-key").stat().st_mode) == 0o600

    (data / "restore-unfinished").touch()
    assert "restore was interrupted" in run(copy, "serve", "--port", "0", status=2)


def test_a_backup_that_cannot_be_used_is_refused_with_the_cause(origin, tmp_path):
    _, file = origin
    whole, empty = file.read_bytes(), Installation(tmp_path)
    (tmp_path / "cut.zip").write_bytes(whole[: len(whole) // 2])
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(tmp_path / "edited.zip", "w") as new:
        new.comment = old.comment
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"Design AB", b"Design CD"))
    causes = {
        "cut.zip": "damaged or cut short",
        "edited.zip": "damaged or cut short",
        rewritten(
            file, tmp_path / "2.zip", format="balisverk-backup/2"
        ): "reads balisverk-backup/1",
        rewritten(file, tmp_path / "3.zip", migrations=[["jobs", "9999_x"]]): "a later version",
        rewritten(file, tmp_path / "4.zip", {"data/../escaped": b""}): "does not belong",
    }
    for path, cause in causes.items():
        assert cause in run(empty, "restore", path, status=2)
    assert "nothing to save" in run(empty, "backup", "empty.zip", status=2)


def test_a_backup_from_before_later_migrations_is_migrated(copy, tmp_path):
    with closing(sqlite3.connect(tmp_path / "data" / "balisverk.sqlite3")) as database, database:
        # The old tables have no place for the installation's own trail.
        database.execute("DELETE FROM facilities_auditentry WHERE facility_id IS NULL")
    run(copy, "manage", "migrate", "facilities", "0003")
    run(copy, "backup", "old.zip")
    with zipfile.ZipFile(tmp_path / "old.zip") as archive:
        assert b"facilities_bufferstop" not in archive.read(MANIFEST)
    with scratch_database() as url:
        for name, database in {"sqlite": "", "postgres": url}.items():
            new = Installation(tmp_path / name, DATABASE_URL=database)
            assert "Restored the backup" in new.run("restore", tmp_path / "old.zip").stdout
            code = "print([f.name for f in Facility.objects.all()])"
            assert shell(new, code) == f"{[hillared()['name']]}\n"


def test_lost_keys_are_reported_and_not_made_anew(origin, copy, tmp_path):
    for name in ("seal-key", "signing-key"):
        shutil.move(tmp_path / "data" / name, tmp_path)
    copy.start()
    assert "WARNING: The database has sealed rows" in copy.log()
    team = Team(copy, origin[0].tokens)
    rooms, answer = team.rooms(), team.ask("POST", "rooms/", {"name": "Unsealed"})
    assert (answer.status, team.rooms()) == (503, rooms)
    assert "lost its keys" in answer.json()["message"]
    assert "would not be whole" in run(copy, "backup", "x.zip", status=2)
    assert [path.name for path in (tmp_path / "data").glob("*-key")] == ["secret-key"]

    for name in ("seal-key", "signing-key"):
        shutil.move(tmp_path / name, tmp_path / "data")
    team.add_room("Sealed")
    verified(copy)

    (tmp_path / "data" / "seal-key").unlink()
    copy.serve("--new-keys")
    assert "does not fit its seal" in run(copy, "verify", status=1)
