"""Schemathesis against the device's routes, on a server on loopback."""

import hypothesis
import schemathesis
from hypothesis import strategies
from schemathesis.specs.openapi import checks

from tests.handsets import balise, channel

CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.status_code_conformance,
    checks.response_schema_conformance,
]


def test_no_request_of_a_device_gives_500_or_an_undescribed_answer(live_server, handset, life):
    life.commission()
    handset.report(balise("7,2,3"), channel(t1=1))
    schema = schemathesis.openapi.from_url(f"{live_server.url}/api/v1/schema/")
    schema.config.generation.update(with_security_parameters=False)
    own = [each.ok() for each in schema.include(path_regex="/handset/").get_all_operations()]
    token = {"Authorization": f"Bearer {handset.token}"}
    answered = set()

    def fuzz(operation):
        cases = [operation.as_strategy(mode) for mode in schemathesis.GenerationMode]

        @hypothesis.settings(
            max_examples=15,
            derandomize=True,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(strategies.one_of(cases if operation.body else cases[:1]))
        def send(case):
            case.path_parameters = {"facility_id": life.facility.pk, "name": "Hil_004.bal"}
            (case.query or {}).pop("awaiting", None)
            if operation.path.endswith("/changes/") and not case.query:
                case.query = {"since": 1}  # The description cannot say that one of two is needed.
            if case.call_and_validate(headers=token, checks=CHECKS).status_code == 200:
                answered.add(operation.path)

        send()

    for operation in own:
        fuzz(operation)
    assert len(answered) == len(own) == 8
