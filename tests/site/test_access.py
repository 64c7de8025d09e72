"""Every route, as every role and as a stranger. A route with a new kind of id needs a row in `records`."""

import re

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver

from labcal.accounts.access import PUBLIC
from labcal.accounts.models import Role
from labcal.jobs.models import Job
from labcal.mail.models import Message
from labcal.procedures.models import SavedBudget, ScopeLine
from tests.documents import blank_pdf
from tests.quality.checking import check
from tests.site.walking import address_of, marks_of, unissued_work

pytestmark = pytest.mark.usefixtures("blank_documents")

PUBLIC_ROUTES = {
    "login/",
    "login/code/",
    "password/forgotten/",
    "logout/",
    "language/",
    "healthz",
    "c/<slug:token>/",
    "invitations/<int:pk>/<slug:token>/",
}
CUSTOMER_ROUTES = {
    "",
    "password/",
    "two-step/",
    "tokens/",
    "search/",
    "portal/",
    "portal/instruments/<int:pk>/",
    "certificates/",
    "certificates/zip/",
    "certificates/<int:pk>/",
    "certificates/<int:pk>/pdf/",
    "certificates/<int:pk>/dcc/",
    "signing-key/laboratory.pem",
}


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if getattr(pattern, "namespace", None) == "api":
            continue  # Tokens, not sessions, open these: test_api_access.py walks them.
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), getattr(pattern.callback, "access", None)


@pytest.fixture
def records(lab):
    """What follows each word of an address, so that it leads to records of `lab.customer`."""
    certificate = lab.issued(lab.instrument(code="TAG-77", serial="SN-4242"))
    run = certificate.run
    recall = lab.recall(lab.calibrator, ppm="10")
    return {
        "people": lab.person("customer", customer=lab.customer).pk,
        "customers": lab.customer.pk,
        "jobs": Job.objects.first().pk,
        "instruments": run.instrument_id,
        "calibrations": certificate.calibration_id,
        "library": "weight",
        "revisions": run.revision_id,
        "runs": run.pk,
        "orders": run.item.order_id,
        "items": run.item_id,
        "points": run.points.first().pk,
        "plots": "0/as-found",
        "files": 0,
        "budgets": SavedBudget.objects.create(owner=lab.technician, text="model = 'y = x'").pk,
        "functions": 0,
        "scope": ScopeLine.objects.create(quantity="DC voltage", lower="0", upper="1", unit="V", cmc="1 mV").pk,
        "checks": check(lab, lab.calibrator, "10.001").pk,
        "recalls": recall.pk,
        "findings": recall.findings.get().pk,
        "certificates": certificate.pk,
        "c": certificate.token,
        "invitations": "1/spent",
        "history": f"runs.run/{run.pk}",
        "mail": Message.objects.first().pk,
    }


def guarded():
    return [(route, rule) for route, rule in routes() if rule != PUBLIC]


def answers(client, address):
    return client.get(address), client.post(address)


def test_every_route_states_its_rule():
    assert [route for route, rule in routes() if not rule] == []


def test_only_the_listed_routes_are_open_to_strangers_or_to_customers():
    assert {route for route, rule in routes() if rule == PUBLIC} == PUBLIC_ROUTES
    assert {route for route, rule in guarded() if Role.CUSTOMER in rule} == CUSTOMER_ROUTES


def test_stranger_is_sent_to_log_in_and_public_pages_tell_nothing_of_a_customer(lab, records):
    leaver = lab.person("administrator")
    deactivated = lab.client(leaver)
    leaver.is_active = False
    leaver.save()
    for route, rule in routes():
        for response in (*answers(Client(), address_of(route, records)), deactivated.get(address_of(route, records))):
            if rule == PUBLIC:
                assert response.status_code != 500 and not re.search("Acme|TAG-77|SN-4242", response.text), route
            else:
                assert response.status_code == 302 and response.url.startswith("/login/"), route


@pytest.mark.parametrize("role", Role)
def test_role_gets_what_the_rules_give_it_and_nothing_else(lab, records, role, monkeypatch):
    for module in ("labcal.ui.pdf", "labcal.certificates.document"):
        monkeypatch.setattr(f"{module}.html_to_pdf", blank_pdf)
    client = lab.client(lab.person(role, customer=lab.customer if role == Role.CUSTOMER else None))
    for route, rule in guarded():
        statuses = {each.status_code for each in answers(client, address_of(route, records))}
        # A customer must find their records, or the 404s of the next test would prove nothing.
        allowed = {200, 302} if role == Role.CUSTOMER else {200, 302, 404, 405}
        assert statuses <= (allowed if role in rule else {403}), route


def test_no_customer_reaches_anothers_record_or_a_draft(lab, records):
    other = lab.client(lab.person("customer", customer=lab.new_customer("Other")))
    owner = lab.client(lab.person("customer", customer=lab.customer))
    foreign = marks_of(lab.customer)
    draft = unissued_work(lab)
    drafts = records | {"certificates": draft.pk, "runs": draft.run_id}
    for route, _rule in guarded():
        for response in answers(other, address_of(route, records)):
            assert not foreign.search(response.getvalue()), route
            assert "<" not in route or response.status_code in (403, 404), route
        for response in answers(owner, address_of(route, drafts)):
            assert draft.number.encode() not in response.getvalue(), route
            assert not re.search("(certificates|runs)/<", route) or response.status_code in (403, 404), route
