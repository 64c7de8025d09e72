"""Every route, as every role and as a stranger."""

import re

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver

from labcal.accounts.access import PUBLIC
from labcal.accounts.models import Role
from labcal.jobs.models import Job
from labcal.procedures.models import SavedBudget, ScopeLine
from tests.quality.checking import check


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if getattr(pattern, "namespace", None) == "api":
            continue  # Tokens, not sessions, open these: test_api_access.py walks them.
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), getattr(pattern.callback, "access", None)


@pytest.fixture
def addresses(lab):
    """Each route's rule, by an address of it that leads to records of `lab.customer`."""
    certificate = lab.issued()
    run = certificate.run
    recall = lab.recall(lab.calibrator, ppm="10")
    values = {
        "people": lab.technician.pk,
        "customers": lab.customer.pk,
        "jobs": Job.objects.first().pk,
        "instruments": run.instrument_id,
        "calibrations": certificate.calibration_id,
        "library": "weight",
        "revisions": run.revision_id,
        "runs": run.pk,
        "points": run.points.first().pk,
        "files": 0,
        "budgets": SavedBudget.objects.create(owner=lab.technician, text="model = 'y = x'").pk,
        "functions": 0,
        "scope": ScopeLine.objects.create(quantity="DC voltage", lower="0", upper="1", unit="V", cmc="1 mV").pk,
        "checks": check(lab, lab.calibrator, "10.001").pk,
        "recalls": recall.pk,
        "findings": recall.findings.get().pk,
        "certificates": certificate.pk,
    }
    return {
        "/" + re.sub(r"([\w-]+)/<[^>]+>", lambda part: f"{part[1]}/{values[part[1]]}", route): rule
        for route, rule in routes()
    }


def test_every_route_states_its_rule():
    assert [route for route, rule in routes() if not rule] == []


def test_stranger_is_sent_to_log_in(addresses):
    for address, rule in addresses.items():
        for response in (Client().get(address), Client().post(address)) if rule != PUBLIC else ():
            assert response.status_code == 302 and response.url.startswith("/login/"), address


@pytest.mark.parametrize("role", Role)
def test_role_gets_what_the_rules_give_it_and_nothing_else(lab, addresses, role):
    client = lab.client(lab.person(role, customer=lab.customer if role == Role.CUSTOMER else None))
    for address, rule in addresses.items():
        if rule == PUBLIC:
            continue
        statuses = {client.get(address).status_code, client.post(address).status_code}
        assert statuses <= ({200, 302, 404, 405} if role in rule else {403}), address


def test_other_customer_sees_nothing_of_these_records(lab, addresses):
    client = lab.client(lab.person("customer", customer=lab.new_customer("Other")))
    for address in addresses:
        response = client.get(address)
        assert lab.customer.name.encode() not in response.content, address
        if re.search(r"/\d+", address):
            assert response.status_code in (403, 404), address
