"""Every operation of the API, as every role and as a stranger."""

import re

import pytest
from django.test import Client
from django.urls import get_resolver

from labcal.accounts.models import Role
from labcal.site.api import api
from tests.site.tokens import api_client


def operations():
    for path, methods in api.get_openapi_schema()["paths"].items():
        for method, operation in methods.items():
            yield method.upper(), path, operation.get("x-roles")


@pytest.fixture
def calls(lab):
    """Each operation's roles, by its method and an address of it that leads to records of `lab.customer`."""
    values = {"certificates": lab.issued().pk}
    return {
        (method, re.sub(r"([\w-]+)/{[^}]+}", lambda part: f"{part[1]}/{values[part[1]]}", path)): roles
        for method, path, roles in operations()
    }


def test_every_operation_is_in_the_schema_and_states_its_roles():
    routes = get_resolver().namespace_dict["api"][1].url_patterns
    assert len([each for each in routes if each.name not in ("openapi-json", "api-root", None)]) == len([*operations()])
    assert [path for _method, path, roles in operations() if not roles] == []


def test_each_role_gets_what_the_rules_give_it_and_strangers_nothing(lab, calls):
    other = api_client(lab.person("customer", customer=lab.new_customer("Other")))
    strangers = [Client(), Client(headers={"Authorization": "Bearer labcal_wrong"}), lab.client(lab.admin)]
    clients = {r: api_client(lab.person(r, customer=lab.customer if r == Role.CUSTOMER else None)) for r in Role}
    for (method, address), roles in calls.items():
        assert {each.generic(method, address).status_code for each in strangers} == {401}, address
        for role, client in clients.items():
            status = client.generic(method, address).status_code
            assert status in ((200, 201, 202, 400, 409, 422) if role in roles else (403,)), (role, address)
        response = other.generic(method, address)
        assert lab.customer.name.encode() not in response.content, address
        if re.search(r"/\d+", address):
            assert response.status_code in (403, 404), address
