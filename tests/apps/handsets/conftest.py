import json
from contextlib import nullcontext

import pytest
from click.testing import CliRunner
from django.test import Client

from apps.facilities.lifecycle import create_facility
from apps.handsets import devices
from apps.site.cli import main
from apps.site.cli.handset import connection
from tests.plans import hillared, plan_of
from tests.reviews import Life


class Handset:
    """Calls the routes of one facility with a device's token."""

    def __init__(self, user, facility):
        self.user, self.facility = user, facility
        self.device, self.token = devices.register(user, "PTE 1", 30)
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})
        self.root = f"/api/v1/handset/facilities/{facility.pk}/"

    def get(self, path, headers=None, **query):
        return self.client.get(self.root + path, query, headers=headers)

    def post(self, path, body, **query):
        return self.client.post(self.root + path, body, "application/json", query_params=query)

    def names(self, **query):
        return [file["name"] for file in self.get("files/", **query).json()["results"]]

    def report(self, *read_backs, **query):
        response = self.post("read-backs/", {"read_backs": read_backs}, **query)
        assert response.status_code == 200, response.content
        return response.json()["outcomes"]

    def status(self, name="HT Hil 14+000", position="A", **query):
        [entry] = [
            each
            for each in self.get("board/", **query).json()["results"]
            if each["name"] == name
            and (each["kind"] == "coder" or each["parts"][0]["position"] == position)
        ]
        return entry["status"]


@pytest.fixture
def plan():
    """Hillared's ATC groups and its first Eurobalise group."""
    data = hillared() | {
        "name": "Hillared",
        "routes": [],
        "signal_points": [],
        "national_rules": False,
    }
    return data | {"etcs_groups": data["etcs_groups"][:1]}


@pytest.fixture
def facility(designer, plan, settings, tmp_path):
    settings.AUDIT_WITNESS = tmp_path / "audit-witness"
    return create_facility(designer, plan_of(plan))


@pytest.fixture
def life(facility, designer, member, run_jobs, request):
    """Where commits are real, they start the jobs themselves."""
    real = {"transactional_db", "live_server"} & set(request.fixturenames)
    jobs = nullcontext if real else run_jobs
    return Life(facility, designer, member("reviewer"), member("approver"), jobs)


@pytest.fixture
def handset(facility, member):
    return Handset(member("field"), facility)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "TED700"


@pytest.fixture
def command(live_server, handset, folder, monkeypatch):
    """command("sync", ...) runs the client on `folder` against a live server, in this process."""
    monkeypatch.setattr(connection, "PAUSES", (0, 0))

    def run(name, *options, server=live_server.url, lines=None, token=handset.token):
        text = lines and "\n".join(x if isinstance(x, str) else json.dumps(x) for x in lines)
        place = [] if name == "list" else [folder]
        arguments = ["handset", name, *place, *options, *(["--server", server] if server else [])]
        return CliRunner().invoke(
            main,
            list(map(str, arguments)),
            input=text,
            env={"BALISVERK_DEVICE_TOKEN": token},
            catch_exceptions=False,
        )

    return run
