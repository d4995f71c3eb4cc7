"""The API may only grow. After adding to it, run this file with REFRESH_API=1.

A refresh never forgives a loss. To break a promise on purpose, delete its line in promises.txt.
"""

import copy
import os
from pathlib import Path

import pytest
from django.core.management import call_command

from apps.api.description import description
from telegrams.plan.model import Plan
from tests.promises import broken, needs

PROMISES = Path(__file__).with_name("promises.txt")


def promises(document):
    """One line for each thing that a client may rely on. Growth only adds lines."""
    found, waiting = set(), []
    for place, operation in _operations(document):
        parameters = operation.get("parameters", ())
        found.add(needs(place, [each["name"] for each in parameters if each.get("required")]))
        waiting += [(f"{place} {p['in']} {p['name']}", p["schema"], True) for p in parameters]
        for label, part in _parts(operation):
            found.add(f"{place} {label}")
            for media, content in part.get("content", {}).items():
                waiting.append((f"{place} {label} {media}", content["schema"], label == "body"))
    seen = set()
    while waiting:
        place, schema, sent = waiting.pop()
        if name := schema.get("$ref", "").rpartition("/")[2]:
            found.add(f"{place} is {name}")
            place = f"{name} {'sent' if sent else 'answered'}"
            schema = {} if place in seen else document["components"]["schemas"][name]
            seen.add(place)
        found.update(_facts(place, schema, sent))
        waiting += [(*inner, sent) for inner in _within(place, schema)]
    return found


def _facts(place, schema, sent):
    kinds, required = schema.get("type", []), schema.get("required", ())
    for each in [*([kinds] if isinstance(kinds, str) else kinds), *schema.get("enum", ())]:
        yield f"{place} may be {each}"
    for name in schema.get("properties", ()):
        yield f"{place} has {name}"
        if name in required and not sent:
            yield f"{place} always has {name}"
    if sent and "properties" in schema:
        yield needs(place, required)


def _within(place, schema):
    for key in ("anyOf", "oneOf", "allOf", "prefixItems"):
        yield from ((place, each) for each in schema.get(key, ()))
    for key in ("items", "additionalProperties"):
        if isinstance(schema.get(key), dict):
            yield f"{place}[]", schema[key]
    yield from ((f"{place}.{name}", each) for name, each in schema.get("properties", {}).items())


def _operations(document):
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield f"{path.removeprefix('/api/v1')} {method.upper()}", operation


def _parts(operation):
    body = {"body": operation["requestBody"]} if "requestBody" in operation else {}
    return (body | operation["responses"]).items()


def test_the_api_has_only_grown():
    now = promises(description())
    assert broken(set(PROMISES.read_text("utf-8").splitlines()), now) == []
    if os.environ.get("REFRESH_API"):
        PROMISES.write_text("".join(f"{line}\n" for line in sorted(now)), "utf-8")


ROOMS = "/api/v1/facilities/{facility_id}/rooms/"


def schema(document, name):
    return document["components"]["schemas"][name]


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d["paths"].pop(ROOMS),
        lambda d: d["paths"][ROOMS].pop("post"),
        lambda d: d["paths"][ROOMS]["get"]["parameters"].pop(0),
        lambda d: d["paths"][ROOMS]["get"]["parameters"][0].update(required=True),
        lambda d: schema(d, "Job")["properties"].pop("stale"),
        lambda d: schema(d, "Job")["required"].remove("stale"),
        lambda d: schema(d, "Variable")["properties"]["raw"].update(type="integer"),
        lambda d: schema(d, "plan.Room")["required"].append("km"),
        lambda d: schema(d, "NewJob")["properties"]["kind"]["enum"].pop(),
    ],
)
def test_a_loss_is_noticed(change):
    changed = copy.deepcopy(description())
    change(changed)
    assert broken(promises(description()), promises(changed))


def test_growth_is_no_loss():
    grown = copy.deepcopy(description())
    grown["paths"]["/api/v1/more/"] = grown["paths"][ROOMS]
    schema(grown, "plan.Room")["properties"]["floor"] = {"type": "integer"}
    schema(grown, "Copy")["required"].clear()
    assert broken(promises(description()), promises(grown)) == []


def test_the_description_is_valid_and_made_without_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "api.yaml")
    assert (tmp_path / "api.yaml").read_text("utf-8").startswith("openapi: 3.1")


def test_it_is_open_without_login_and_holds_the_plans_own_schema(client):
    served = client.get("/api/v1/schema/").json()
    assert schema(served, "plan.Cable") == Plan.model_json_schema()["$defs"]["Cable"]
    yaml = client.get("/api/v1/schema/", headers={"accept": "application/yaml"})
    assert yaml.text.startswith("openapi: 3.1")
