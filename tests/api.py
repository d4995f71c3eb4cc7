"""A client for the REST API that holds every answer against the API's description, and a
facility that has something at every route."""

import json
import re
from functools import cache

from django.test import Client
from django.urls import resolve
from jsonschema import Draft202012Validator

from apps.api.description import description
from apps.api.tokens import create_token
from apps.exchange import exporting, importing
from apps.facilities import editing
from apps.facilities.checking import inspect
from apps.facilities.rows import tables
from apps.jobs.queue import start_job
from apps.review import deciding, drawings
from apps.review.enclosures import enclose
from apps.rulebook import dispensing
from telegrams.plan.model import SECTIONS
from telegrams.plan.validation import validated

PREFIX = "/api/v1/"

NEW = {
    "lines": {"name": "Branch", "irregular_km": {"3": 998.5}},
    "tracks": {"name": "Siding", "line": "Branch"},
    "points": {
        **{"place": "Åby", "name": "1", "track": "Siding", "km": "3+050", "direction": "rising"},
        **{"branch": {"track": "Spur", "end": "from"}, "side": "left", "fouling": 45.5},
    },
    "track_crossings": {
        **{"place": "Åby", "name": "2", "track": "Siding", "km": "3+060", "kind": "double slip"},
        **{"other": {"track": "Spur", "km": "0+100"}, "side": "right"},
    },
    "joins": {
        "name": "Border",
        "ends": [{"track": "Siding", "end": "to"}, {"track": "Spur", "end": "to"}],
    },
    "buffer_stops": {"name": "Dock", "track": "Siding", "end": "from"},
    "derailers": {
        **{"place": "Åby", "name": "Sp1"},
        **{"track": "Siding", "km": "3+070", "direction": "falling"},
    },
    "insulated_joints": {"name": "J1", "track": "Siding", "km": "3+080"},
    "track_circuits": {
        **{"place": "Åby", "name": "1011", "track": "Siding", "km": "3+085"},
        **{
            "feed": {"track": "Siding", "km": "3+081"},
            "relays": [{"track": "Spur", "km": "0+050"}],
        },
    },
    "level_crossings": {"place": "Åby", "name": "V1", "track": "Siding", "km": "3+090"},
    "distant_signals": {
        **{"place": "Åby", "name": "101", "kind": "repeater", "main": "Åby 101"},
        **{"track": "Siding", "km": "3+250", "direction": "rising"},
    },
    "forbidden_routes": {
        "name": "Out",
        "route": {"entry": "Åby 101", "via": [{"points": "Åby 2", "leg": "left", "half": "a"}]},
    },
    "simultaneous_routes": {"name": "Both", "first": {"exit": "Åby 101"}, "second": {}},
    "rooms": {"name": "Kiosk 9"},
    "coders": {"name": "Spare", "type": "JGN30104"},
    "atc_groups": {
        **{"type": "HT", "place": "Åby", "name": "1", "serial": 1},
        **{"track": "Siding", "km": "3+100.5", "direction": "rising"},
        "balises": [{"name": "A", "telegram": "9,4,12"}],
    },
    "rbcs": {"name": "Spare", "nid_rbc": 9, "phone": "0046701234567890"},
    "etcs_groups": {"nid_bg": 999, "track": "Siding", "km": "3+200", "direction": "falling"},
    "metal_masses": {"name": "Bridge", "track": "Siding", "from": "3+300", "to": "3+400"},
    "speed_restrictions": {
        **{"name": "Slow", "track": "Siding", "from": "3+300", "to": "3+400", "speed": 20},
        **{"first_day": "2027-03-01", "last_day": "2027-03-02"},
    },
    "covers": {"name": "Works", "code": 1, "first_day": "2027-03-01", "last_day": "2027-03-02"},
    "signal_points": {
        **{"place": "Åby", "name": "101"},
        **{"track": "Siding", "km": "3+500", "direction": "rising"},
    },
    "shunting_areas": {"name": "Yard"},
    "routes": {"name": "In", "legs": [{"track": "Siding", "from": "3+000", "to": "3+600"}]},
    "trains": {"name": "Freight", "length": 600, "top_speed": 100, "braking": 0.7, "delay": 8},
}
"""An object for each list of the plan that Hillared does not have."""


class Caller:
    """`api.get("facilities/")`. Bytes are sent as they are, anything else as JSON."""

    def __init__(self, user, root=""):
        self.user, self.root = user, root
        self.secret = create_token(user, "Test", 1)

    def __getattr__(self, method):
        return lambda *args, **options: self.call(method, *args, **options)

    def call(self, method, path, body=b"", *, version=None, media="application/json", **headers):
        url = path if path.startswith("/") else PREFIX + self.root + path
        headers = {"authorization": f"Bearer {self.secret}"} | headers
        if version is not None:
            headers["if-match"] = f'"{version}"'
        content = body if isinstance(body, bytes) else json.dumps(body)
        client = Client(enforce_csrf_checks=True)
        response = client.generic(method.upper(), url, content, media, headers=headers)
        _conform(method, url.partition("?")[0], response)
        return response

    def read(self, path):
        response = self.get(path)
        assert response.status_code == 200, response.json()
        return response.json()

    def rows(self, path):
        return self.read(path)["results"]


def _conform(method, url, response):
    route = re.sub(r"<\w+:(\w+)>", r"{\1}", resolve(url).route).replace("{pk}", "{id}")
    operations = description()["paths"][f"/{route}"]
    answers = (operations.get(method) or next(iter(operations.values())))["responses"]
    status = str(response.status_code)
    answer = answers.get(status) or answers[f"{status[0]}XX"]
    if "content" in answer:
        schema = answer["content"][response["Content-Type"]]["schema"]
        if "$ref" in schema:
            response.body = json.loads(response.getvalue())
            _validator(schema["$ref"]).validate(response.body)


@cache
def _validator(reference):
    return Draft202012Validator({"$ref": reference, "components": description()["components"]})


def user_operations():
    """Those that a user's token opens, as (method, path)."""
    return [
        (method, path)
        for path, operations in description()["paths"].items()
        for method, operation in operations.items()
        if operation.get("security") == [{"userToken": []}]
    ]


@cache
def own_operations():
    """Those of apps.api itself, which `furnish` has values for."""
    return [
        (method, path)
        for method, path in user_operations()
        if resolve(with_ids(path, 1)).func.cls.__module__.startswith("apps.api.")
    ]


def with_ids(path, number):
    return re.sub(r"{\w+}", str(number), path)


def waivable_finding(life):
    life.edit("atc_groups.0.balises.0.cable.length", 9000)
    group = tables()["atc_groups"].objects.get(facility=life.facility, position=0).item()
    return next(each for each in inspect(life.facility, group).findings if each.waivable)


def furnish(life):
    """Revision 1 is in service, and 2 awaits review. Gives a function from a path of the
    description to the values of its parameters."""
    facility, designer = life.facility, life.designer
    with life.run_jobs():
        build = start_job(designer, facility, "build")
    life.commission()
    life.edit("atc_groups.3.balises.0.telegram", "7,0,8")
    life.edit("rbcs.0.phone", "0046709999999999")
    drawing = drawings.add(designer, facility, "1234-001", "plan.pdf", b"%PDF-1.7")
    revision = life.submit()
    enclosure = enclose(designer, revision, "Drawing.txt", b"A drawing")
    deciding.comment(designer, revision, "See the drawing")
    finding = waivable_finding(life)
    about = (finding.section, finding.object, finding.fingerprint)
    dispensing.record(designer, facility, *about, reference="2027/1", reason="Measured")
    editing.add_items(designer, facility, [validated(SECTIONS[s], NEW[s]) for s in NEW])
    simulation = revision.simulations.get()
    ids = {"jobs": build.pk, "revisions": enclosure.pk, "simulations": simulation.pk} | {
        section.replace("_", "-"): table.objects.filter(facility=facility).earliest("position").pk
        for section, table in tables().items()
    }
    ids["drawings"] = drawing.pk
    pending = importing.receive(designer, facility, "a.csv", b"NID_BG;Km\n999;3+210")
    importing.preview(designer, pending)
    ids |= {"imports": pending.pk, "exports": exporting.export(designer, facility, "plan.json").pk}
    name = revision.file_changes.latest("pk").name

    def parameters(path):
        part = [*path.split("/"), "", ""][5]
        number = 1 if part == "releases" else 2
        values = {"facility_id": facility.pk, "id": ids.get(part), "number": number, "name": name}
        if part == "simulations":
            values["name"] = "simulation-report.pdf"
        return {key: value for key, value in values.items() if f"{{{key}}}" in path}

    return parameters
