"""The OpenAPI document, and Schemathesis' requests made from it."""

import re

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from app.accounts.store import tokens, users
from app.shared.roles import Role
from tests.app.api_client import PASSWORD, admin_token
from tests.app.server import serving

EXAMPLES = 6
"""Requests for each operation, valid and invalid. Raise it for a deeper look."""
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
SOURCE = "/api/v1/networks/{network_id}/live/source"
THERE = {"plan_id": "hold", "name": "desk1", "feed": "alerts.pb"}
"""With 1 for every id, what exists: a made-up address would seldom get past its 404."""


@pytest.mark.parametrize("database_url", [None])
def test_the_document_is_valid_and_whole(api):
    document = api.read("/openapi.json")
    schemathesis.openapi.from_dict(document).validate()
    named = set(re.findall(r"#/components/schemas/(\w+)", str(document)))
    assert named == set(document["components"]["schemas"])
    ids = [op["operationId"] for path in document["paths"].values() for op in path.values()]
    assert len(ids) == len(set(ids))


def test_schemathesis_finds_no_fault(api, store, settings, database_url, solved):
    schema = schemathesis.openapi.from_dict(api.read("/openapi.json"))
    admin_token(store)
    users.add(store, "test", "desk1", Role.VIEWER, PASSWORD)
    # Reading comes first: with no worker, the events of a new job would never end.
    # Closing comes last, as nothing can be done with a disruption after it.
    operations = [found.ok() for found in schema.get_all_operations()]
    assert any(each.label == f"PUT {SOURCE}" for each in operations)
    # The server would poll whatever address was made up.
    operations = [each for each in operations if each.label != f"PUT {SOURCE}"]
    operations.sort(key=lambda each: (each.method != "get", each.path.endswith("/close")))
    statuses = set()
    server = serving(settings.data, database_url=database_url or "", workers=0, examples=False)
    with server as address:
        for operation in operations:
            # A request may revoke the token that it came with.
            headers = {"Authorization": f"Bearer {tokens.create(store, 'test', 'chief')[1]}"}
            statuses |= fuzz(operation, base_url=address, headers=headers)
    assert statuses >= {200, 202, 404, 422}


def fuzz(operation, **options):
    statuses = set()
    cases = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]

    @seed(1)
    @hypothesis_settings(
        max_examples=EXAMPLES,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
        deadline=None,
        database=None,
    )
    @given(st.one_of(cases), st.booleans())
    def send(case, made_up):
        if not made_up:
            case.path_parameters = {name: THERE.get(name, 1) for name in case.path_parameters}
        statuses.add(case.call_and_validate(checks=CHECKS, **options).status_code)

    send()
    return statuses
