"""schemathesis against the application itself: no server error, and every answer as the schema says."""

import os
from collections import Counter

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings, strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from labcal.accounts.models import STAFF
from labcal.accounts.tokens import issue_token
from tests.laboratory import VOLTMETER_RANGE, voltmeter_definition
from tests.site.api_records import calibration_of, ids_of
from tests.site.tokens import Caller

pytestmark = pytest.mark.usefixtures("blank_documents")

EXAMPLES = int(os.environ.get("API_EXAMPLES", "4"))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


@pytest.fixture
def application():
    """As Django's test client does, it leaves the test's connection open."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_generated_requests_get_the_answers_that_the_schema_states(lab, application):
    ids = ids_of(lab.issued())
    open_ids = ids | {"runs": lab.evaluated().pk, "revisions": lab.draft(voltmeter_definition()).pk}
    headers = {"Authorization": f"Bearer {issue_token(lab.person(*(role.value for role in STAFF)))}"}
    statuses = Counter()

    def search(operation, mode):
        @seed(EXAMPLES)
        @settings(
            max_examples=EXAMPLES,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(generation_mode=mode), strategies.sampled_from([open_ids, ids, None]))
        def send(case, records):
            # Left to itself, it would hardly ever name a record that exists.
            if records and "{id}" in operation.path:
                case.path_parameters = {"id": records[operation.path.split("/")[3]]}
            if records and isinstance(case.body, dict):
                named = {f"{kind[:-1]}_id": pk for kind, pk in ids.items()}
                case.body |= {key: named[key] for key in case.body.keys() & named}
            with transaction.atomic():
                response = case.call(headers=headers)
                transaction.set_rollback(True)
            statuses[response.status_code] += 1
            case.validate_response(response, checks=CHECKS)

        send()

    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", application)
    schema.config.generation.update(with_security_parameters=False)
    for each in schema.get_all_operations():
        for mode in GenerationMode:
            search(each.ok(), mode)
    assert {200, 201, 202, 404, 422} <= statuses.keys()


def spoilt(node):
    """The document, with one value at a time replaced by one that a database or a parser may choke on."""
    if isinstance(node, dict):
        yield from (node | {key: each} for key, value in node.items() for each in spoilt(value))
    elif isinstance(node, list):
        yield from ([each, *node[1:]] for first in node[:1] for each in spoilt(first))
    elif isinstance(node, str):
        yield from ("", "9" * 300, "1e-99", "1e999999999", None)
    else:
        yield from (0, 2**31, 10**30, None)


def test_sound_request_with_one_value_spoilt_is_no_server_error(lab):
    """Generated bodies are seldom sound enough to get as far as the database."""
    run, caller = lab.measured(), Caller(lab.technician)
    instrument = {"code": "A", "description": "B", "serial": "C", "interval_months": 1, "customer_id": lab.customer.pk}
    start = {"instrument_id": run.instrument_id, "revision_id": run.revision_id, "condition": "Good"}
    reading = {"point_id": run.points.first().pk, "input": "V_ind", "repeat": 1, "value": "1"}
    for method, route, body in (
        ("POST", "instruments", instrument | {"ranges": [VOLTMETER_RANGE]}),
        ("POST", "calibrations", calibration_of(lab.calibrator.pk)),
        (
            "POST",
            "procedures",
            {"code": "NEW", "definition": voltmeter_definition().model_dump(mode="json", exclude_unset=True)},
        ),
        ("POST", "runs", start | {"decision": "simple", "specification": "1 mV"}),
        ("PATCH", f"runs/{run.pk}", {"humidity": "50", "location": "Here", "standards": {"source": lab.calibrator.pk}}),
        ("POST", f"runs/{run.pk}/points", {"function_index": 0, "nominal": "5"}),
        ("POST", f"runs/{run.pk}/readings", {"readings": [reading], "reason": "Misread"}),
    ):
        for each in (body, *spoilt(body)):
            with transaction.atomic():
                status = caller.send(method, route, each).status_code
                transaction.set_rollback(True)
            assert status in ((200, 201) if each is body else (200, 201, 422)), (route, each)
