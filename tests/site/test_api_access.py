"""Every operation of the API, as every role and as a stranger."""

import pytest
from django.test import Client
from django.urls import get_resolver

from labcal.accounts.models import Role
from labcal.site.api import api
from tests.site.api_records import ids_of
from tests.site.tokens import api_client
from tests.site.walking import address_of, marks_of, unissued_work

pytestmark = pytest.mark.usefixtures("blank_documents")

CUSTOMER_OPERATIONS = {
    ("GET", f"/api/v1/certificates{rest}") for rest in ("", "/{id}", "/{id}/pdf", "/{id}/dcc", "/{id}/trace")
} | {("GET", "/api/v1/instruments"), ("GET", "/api/v1/instruments/{id}")}


def operations():
    for path, methods in api.get_openapi_schema()["paths"].items():
        for method, operation in methods.items():
            yield method.upper(), path, operation.get("x-roles")


@pytest.fixture
def records(lab):
    return ids_of(lab.issued(lab.instrument(code="TAG-77")))


def test_every_operation_is_in_the_schema_and_states_its_roles():
    routes = get_resolver().namespace_dict["api"][1].url_patterns
    assert len([each for each in routes if each.name not in ("openapi-json", "api-root", "docs", None)]) == len(
        [*operations()]
    )
    assert [path for _method, path, roles in operations() if not roles] == []


def test_only_the_listed_operations_are_open_to_customers():
    assert {(method, path) for method, path, roles in operations() if Role.CUSTOMER in roles} == CUSTOMER_OPERATIONS


def test_each_role_gets_what_the_rules_give_it_and_strangers_nothing(lab, records):
    strangers = [Client(), Client(headers={"Authorization": "Bearer labcal_wrong"}), lab.client(lab.admin)]
    clients = {r: api_client(lab.person(r, customer=lab.customer if r == Role.CUSTOMER else None)) for r in Role}
    for method, path, roles in operations():
        address = address_of(path, records)
        assert {each.generic(method, address).status_code for each in strangers} == {401}, address
        for role, client in clients.items():
            status = client.generic(method, address).status_code
            assert status in ((200, 201, 202, 400, 409, 422) if role in roles else (403,)), (role, address)


def test_no_customer_reaches_anothers_record_or_a_draft(lab, records):
    other = api_client(lab.person("customer", customer=lab.new_customer("Other")))
    owner = api_client(lab.person("customer", customer=lab.customer))
    foreign = marks_of(lab.customer)
    draft = unissued_work(lab)
    for method, path, _roles in operations():
        response = other.generic(method, address_of(path, records))
        assert not foreign.search(response.content), path
        assert "{" not in path or response.status_code in (403, 404), path
        response = owner.generic(method, address_of(path, records | {"certificates": draft.pk, "runs": draft.run_id}))
        assert draft.number.encode() not in response.content, path
        assert not ("certificates/{" in path or "runs/{" in path) or response.status_code in (403, 404), path
