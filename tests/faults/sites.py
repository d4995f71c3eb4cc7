"""An installation whose processes can be held at a statement, killed and started again."""

import os
import shlex
import signal
import sys
from contextlib import contextmanager

from telegrams.build import build
from tests.plans import plan_of
from tests.remote import Team, request, seed, until
from tests.servers import Installation
from tests.shared import ROOT

READING = 'FROM "balise_groups_atcgroup"'
STORING_FILES = 'INSERT INTO "jobs_draftfile"'
STORING_REVISION = 'INSERT INTO "review_revisionfile"'
STORING_PACKAGE = 'INSERT INTO "review_package"'
AUDITING = 'INSERT INTO "facilities_auditentry"'
DESIGNERS = [f"designer-{number}" for number in range(20)]


class Site(Installation):
    def __init__(self, folder, **variables):
        command = folder / "balisverk"
        command.write_text(
            f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m tests.faults.gate "$@"'
        )
        command.chmod(0o700)
        variables |= {"PYTHONPATH": str(ROOT), "BALISVERK_JOB_SILENCE": "4"}
        variables.setdefault("BALISVERK_PROCESSES", "2")
        super().__init__(folder, str(command), **variables)
        self.running, self.tokens, self.used = {}, None, 0
        self.roles = ("server", "worker") if "REDIS_URL" in variables else ("server",)

    @property
    def runner(self):
        """Who runs the jobs."""
        return self.roles[-1]

    def start(self):
        """Starts what is not running."""
        for role in self.roles:
            if role not in self.running:
                self.running[role] = self.serve() if role == "server" else self.worker(2)

    def kill(self, *roles):
        for role in roles:
            os.killpg(self.running[role].pid, signal.SIGKILL)
            self.running.pop(role).wait()

    def team(self, facilities=10):
        """For a facility that no test has used."""
        self.open()
        self.start()
        self.tokens = self.tokens or seed(self, facilities, DESIGNERS)
        self.used += 1
        return Team(self, self.tokens, self.used)

    def close(self, statement):
        (self.folder / "next").write_text(statement)
        (self.folder / "next").rename(self.folder / "gate")

    def reached(self):
        until((self.folder / "held").exists, "a job to reach the gate")

    def holder(self):
        """The process that last stood at the gate."""
        return int((self.folder / "holder").readlink().name)

    def open(self):
        for name in ("gate", "held"):
            (self.folder / name).unlink(missing_ok=True)

    @contextmanager
    def held(self, statement, start):
        """Gives what `start` gives, once the job that it starts has just run the statement."""
        self.close(statement)
        job = start()
        self.reached()
        yield job
        self.open()

    def health(self):
        answer = request(self, "GET", "/health/")
        return answer.status, answer.json()


def right_files(team):
    """What the draft gives when it is built here, undisturbed."""
    return {file.name: file.content for file in build(plan_of(team.do("GET", "plan/"))).files}
