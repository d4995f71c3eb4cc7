"""A disk that fills up in the middle of a job. A test's `disk` property says how it was filled."""

import re
import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.faults.services import OWNER, Disk
from tests.faults.sites import Site, right_files
from tests.remote import until, verified


@pytest.fixture(params=["embedded", "embedded with a size limit", "services"])
def cramped(request, tmp_path, record_property):
    """The data folder lies on the disk, and so do the tables of PostgreSQL if it is mounted."""
    with Disk(mount="limit" not in request.param) as disk:
        record_property("disk", "tmpfs" if disk.mounted else "size limit")
        variables = {"BALISVERK_DATA": str(disk.folder / "data")}
        if request.param == "services":
            postgres, broker = map(request.getfixturevalue, ("postgres", "broker"))
            variables |= {"DATABASE_URL": postgres.url("cramped"), "REDIS_URL": broker.url()}
            space = disk.folder / "tables"
            space.mkdir()
            if OWNER:
                disk.folder.chmod(0o755)
                shutil.chown(space, OWNER)
            postgres.sql(f"CREATE TABLESPACE small LOCATION '{space}'")
            postgres.sql("CREATE DATABASE cramped TABLESPACE small")
        with Site(tmp_path, **variables) as site:
            yield site, disk


def test_a_full_disk_is_reported_and_loses_nothing(cramped):
    site, disk = cramped
    team = site.team(facilities=1)
    team.add_room("Saved before")
    saved, refusal = team.rooms(), None
    database_is_full = disk.mounted or site.runner == "server"

    site.close('FROM "jobs_product"')
    job = team.submit()
    site.reached()
    with disk.full(site):
        site.open()
        status, parts = site.health()
        assert (status, parts["disk"]) == (503, "unwritable")
        # A database fills the room that it has already taken before it fails.
        for number in range(900 if database_is_full else 3):
            name = f"Room {number} {'x' * 150}"
            if (answer := team.ask("POST", "rooms/", {"name": name})).status != 201:
                refusal = answer.status, answer.json()["code"]
                break
            saved.add(name)
        if database_is_full:
            assert refusal == (507, "disk_full")
        if disk.mounted:
            until(lambda: re.search(f"Job submit {job} (took|failed|was)", site.log()), "the job")
            result = site.run("backup", disk.folder / "backup.zip")
            assert result.returncode == 2
            assert "Traceback" not in result.stderr
            assert not [*disk.folder.glob("*.zip"), *disk.folder.glob(".*.part")]

    ended = team.ended(job)
    assert len(team.rows("revisions/")) == (ended["state"] == "done")
    assert ended["state"] == "done" or ended["cause"].startswith(("The disk", "The draft has ch"))
    assert team.rooms() == saved
    assert site.health()[0] == 200
    team.add_room("Saved after")
    assert team.draft_files(team.done(team.build())["id"]) == right_files(team)
    assert team.archive(team.release())
    verified(site)


def test_no_approval_is_committed_without_its_witness(tmp_path):
    """SQLite has room left in its own files, while the witness needs a new block."""
    with Disk(mount=True) as disk, Site(tmp_path, BALISVERK_DATA=str(disk.folder / "data")) as site:
        team, witness = site.team(facilities=1), disk.folder / "data" / "audit-witness"
        team.done(team.submit())
        body = team.review(1)
        with closing(sqlite3.connect(disk.folder / "data" / "balisverk.sqlite3")) as database:
            database.execute("PRAGMA wal_checkpoint(RESTART)")
        with witness.open("ab") as file:
            file.write(b"\n" * (-file.tell() % 2**16))
        with disk.full(site):
            status = team.ask("POST", "revisions/1/approve/", body, "approver").status
        assert status == (507 if disk.mounted else 503)
        assert team.do("GET", "revisions/1/")["state"] == "reviewed"
        team.done(team.approve(1))
        verified(site)
