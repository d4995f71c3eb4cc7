"""Schemathesis against a server on loopback, with real ids and versions.

FUZZ_EXAMPLES=100 makes a long run with new seeds, over all the plan's lists.
"""

import os
from collections import Counter

import hypothesis
import pytest
import schemathesis
from hypothesis import strategies
from schemathesis.specs.openapi import checks

from apps.api.tokens import create_token
from apps.jobs import queue, running
from telegrams.plan.model import SECTIONS
from tests.api import NEW, furnish, own_operations
from tests.reviews import Life

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 0))
ALIKE = {each.replace("_", "-") for each in SECTIONS} - {"etcs-groups", "dispensations"}
"""These are made by the same code as etcs-groups, so the quick run leaves them out."""
CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
REVIEWERS = ("points/", "answers/", "review/", "return/", "add-case/", "withdraw-case/")
APPROVERS = ("approve/", "pack/", "in-service/")


def operations():
    """What takes things away comes last."""
    found = [
        (method, path)
        for method, path in own_operations()
        if EXAMPLES or ALIKE.isdisjoint(path.split("/"))
    ]
    return sorted(
        found,
        key=lambda each: (
            each[0] == "put" and each[1].endswith("plan/"),
            each[0] == "delete" or each[1].endswith(("return/", "recall/")),
            each[0] != "get",
        ),
    )


@pytest.mark.django_db(transaction=True)
def test_no_request_gives_500_or_an_undescribed_answer(
    live_server, facility, designer, member, monkeypatch
):
    monkeypatch.setattr(queue, "send", running.run)
    life = Life(facility, designer, member("reviewer"), member("approver"))
    parameters = furnish(life)
    schema = schemathesis.openapi.from_url(f"{live_server.url}/api/v1/schema/")
    schema.config.generation.update(with_security_parameters=False)
    statuses = Counter()

    def fuzz(method, path):
        operation = schema[path][method]
        user = life.reviewer if path.endswith(REVIEWERS) else designer
        user = life.approver if path.endswith(APPROVERS) else user
        token = {"Authorization": f"Bearer {create_token(user, 'Fuzzing', 1)}"}
        modes = schemathesis.GenerationMode if operation.body or EXAMPLES else ["positive"]
        cases = [operation.as_strategy(schemathesis.GenerationMode(mode)) for mode in modes]

        @hypothesis.settings(
            max_examples=EXAMPLES or (5 if operation.body else 2),
            derandomize=not EXAMPLES,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(strategies.one_of(cases), strategies.integers(0, 4), strategies.randoms())
        def send(case, wildness, random):
            case.path_parameters, headers = parameters(path), dict(token)
            known = NEW.get(path.split("/")[-2].replace("-", "_"))
            versioned = wildness < 4 and "If-Match" in (case.headers or {})
            if versioned and ("get", path) not in own_operations():
                facility.refresh_from_db()
                headers["If-Match"] = str(facility.version)
            elif versioned:
                read = schema[path]["get"].Case(path_parameters=case.path_parameters)
                current = read.call(headers=token)
                headers["If-Match"] = current.headers.get("etag", ["0"])[0]
                known = current.json().get("object", current.json()) if method == "put" else None
            if wildness < 3 and known and isinstance(case.body, dict):
                # A wholly random body seldom gets past validation to the services.
                keys = random.sample(sorted(case.body), min(wildness, len(case.body)))
                case.body = known | {key: case.body[key] for key in keys}
            response = case.call(headers=headers)
            case.validate_response(response, checks=CHECKS)
            statuses[path, method, response.status_code] += 1
            if (method, response.status_code) == ("put", 200):
                for derived in (f"{path}findings/", f"{path}telegrams/"):
                    if ("get", derived) in own_operations():
                        read = schema[derived]["get"].Case(path_parameters=case.path_parameters)
                        read.call_and_validate(headers=token, checks=CHECKS)

        send()

    for method, path in operations():
        fuzz(method, path)
    print(Counter(status for *_, status in statuses.elements()))
    reached = {(method, path) for path, method, status in statuses if status not in (401, 404)}
    assert reached == set(operations())
