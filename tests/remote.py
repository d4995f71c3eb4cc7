"""People at work on a real server, through its REST API."""

import http.client
import io
import json
import time
import zipfile
from typing import NamedTuple
from urllib.parse import urlsplit

from telegrams.release.archive import verify_archive
from telegrams.release.keys import PublicKey
from tests.shared import ROOT

ROLES = ("designer", "reviewer", "approver")


def until(condition, what="the condition"):
    """Gives the first true value. The limit only keeps a hang from lasting for ever."""
    deadline = time.monotonic() + 240
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}"
        time.sleep(0.1)
    return value


class Answer(NamedTuple):
    status: int
    content: bytes

    def json(self):
        return json.loads(self.content)


def request(installation, method, path, body=None, headers=None):
    connection = http.client.HTTPConnection(urlsplit(installation.url).netloc, timeout=240)
    try:
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return Answer(response.status, response.read())
    finally:
        connection.close()


def shell(installation, code):
    prelude = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
    result = installation.run("manage", "shell", "--verbosity=0", "--command", prelude + code)
    assert result.returncode == 0, result.stderr
    return result.stdout


def seed(installation, facilities=1, more=()):
    """Gives a token for each account. Every password is "secret"."""
    code = f"from tests.seeding import seed; seed({facilities}, {[*ROLES, *more]})"
    return json.loads(shell(installation, code))


class Team:
    """The designer, reviewer and approver of one facility."""

    def __init__(self, installation, tokens, facility=1):
        self.installation, self.tokens, self.facility = installation, tokens, facility

    def ask(self, method, path, body=None, who="designer", version=None):
        headers = {
            "Authorization": f"Bearer {self.tokens[who]}",
            "Content-Type": "application/json",
        }
        if version is not None:
            headers["If-Match"] = f'"{version}"'
        root = "/api/v1" if path.startswith("/") else f"/api/v1/facilities/{self.facility}/"
        content = None if body is None else json.dumps(body)
        return request(self.installation, method, root + path, content, headers)

    def do(self, *args, **options):
        answer = self.ask(*args, **options)
        assert answer.status < 300, (answer, self.installation.log()[-4000:])
        return answer.json()

    def rows(self, path):
        return self.do("GET", f"{path}?page_size=1000")["results"]

    def add_room(self, name, who="designer"):
        return self.do("POST", "rooms/", {"name": name}, who)

    def rooms(self):
        return {row["label"] for row in self.rows("rooms/")}

    def build(self):
        return self.do("POST", "jobs/", {"kind": "build"})["id"]

    def submit(self):
        note = f"Ä27{10 + len(self.rows('revisions/'))}"
        body = {"note": note, "description": "New signal", "company": "Design AB"}
        version = self.do("GET", "submission/")["version"]
        return self.do("POST", "submission/", body, version=version)["id"]

    def ended(self, job):
        def state():
            found = self.do("GET", f"jobs/{job}/")
            return found["state"] in ("done", "failed") and found

        return until(state, f"job {job}")

    def done(self, job):
        found = self.ended(job)
        assert (found["state"], found["error_count"]) == ("done", 0), found
        return found

    def draft_files(self, job):
        with zipfile.ZipFile(
            io.BytesIO(self.ask("GET", f"jobs/{job}/draft-archive/").content)
        ) as z:
            return {name.split("/")[1]: z.read(name) for name in z.namelist() if "/" in name}

    def sign(self, number):
        """Reviews and approves, and gives the job that packs the release."""
        self.review(number)
        return self.approve(number)

    def review(self, number):
        """Ticks every point and signs, and gives the body that approves."""
        path = f"revisions/{number}/"
        points = self.rows(path + "points/")
        ticks = [{"subject": p["subject"], "point": p["point"], "ticked": True} for p in points]
        self.do("POST", path + "points/", {"ticks": ticks}, "reviewer")
        body = {"signing_hash": self.do("GET", path)["signing_hash"], "password": "secret"}
        self.do("POST", path + "review/", body | {"company": "Review AB"}, "reviewer")
        return body

    def approve(self, number):
        path = f"revisions/{number}/"
        body = {"signing_hash": self.do("GET", path)["signing_hash"], "password": "secret"}
        self.do("POST", path + "approve/", body, "approver")
        return max(job["id"] for job in self.rows("jobs/") if job["kind"] == "release")

    def release(self):
        number = self.done(self.submit())["revision"]
        self.done(self.sign(number))
        return number

    def archive(self, number):
        """The release's zip, verified against the server's key."""
        content = self.ask("GET", f"releases/{number}/archive/").content
        key = PublicKey.parse(self.ask("GET", "/public-key/").content.decode())
        assert verify_archive(io.BytesIO(content), key).faults == []
        return content


def verified(installation):
    result = installation.run("verify")
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout
