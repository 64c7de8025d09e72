import hashlib
import json
import re

import pytest
from django.core.exceptions import ValidationError
from django.test import Client, RequestFactory
from lxml import html

from labcal.accounts.access import allow
from labcal.accounts.api import Router
from labcal.accounts.models import Role, Token
from labcal.accounts.services import save_person
from labcal.accounts.tokens import issue_token, revoke_tokens
from labcal.audit.models import Entry
from labcal.certificates.services import approve_and_issue
from labcal.site.api import api
from tests.services.installation import Installation
from tests.site.tokens import api_client, error_of

pytestmark = pytest.mark.usefixtures("blank_documents")

CERTIFICATES = "/api/v1/certificates"


def test_certificates_are_listed_in_pages_with_their_files(lab):
    first = lab.issued()
    own = lab.issued(lab.instrument(owner=None))
    staff, customer = api_client(lab.technician), api_client(lab.person("customer", customer=lab.customer))

    page = staff.get(CERTIFICATES, {"limit": 1}).json()
    assert page["count"] == 2
    assert [(each["number"], each["customer"]) for each in page["items"]] == [(own.number, None)]
    listed = customer.get(CERTIFICATES).json()
    assert listed == {"count": 1, "items": [customer.get(f"{CERTIFICATES}/{first.pk}").json()]}
    assert (listed["items"][0]["instrument"], listed["items"][0]["customer"]) == (
        first.run.instrument.code,
        "Acme Works",
    )
    pdf = customer.get(f"{CERTIFICATES}/{first.pk}/pdf").content
    assert pdf.startswith(b"%PDF-") and hashlib.sha256(pdf).hexdigest() == listed["items"][0]["sha256"]


def test_every_error_has_one_form(lab):
    waiting = approve_and_issue(lab.submitted(), by=lab.signatory)
    client = api_client(lab.technician)
    assert error_of(Client().get(CERTIFICATES)) == (401, "unauthorized", "")
    for address in (f"{CERTIFICATES}/{10**30}", f"{CERTIFICATES}/abc", "/api/v1/", "/api/v1/nothing"):
        assert error_of(client.get(address)) == (404, "not-found", "")
    assert error_of(client.post(CERTIFICATES)) == (405, "method-not-allowed", "")
    for name, value in (("limit", "x"), ("limit", 1001), ("offset", -1), ("offset", 10**30)):
        assert error_of(client.get(CERTIFICATES, {name: value})) == (422, "invalid-request", f"query.{name}")
    for part in ("pdf", "trace"):
        assert error_of(client.get(f"{CERTIFICATES}/{waiting.pk}/{part}")) == (409, "conflict", "")


def test_refusal_of_a_service_names_its_field():
    response = api.on_exception(RequestFactory().get("/"), ValidationError({"date": "Too late."}))
    assert json.loads(response.content) == {"error": {"code": "refused", "message": "Too late.", "where": "date"}}


@pytest.mark.parametrize(
    ("rule", "refused"), [(allow(Role.TECHNICIAN), False), (allow(Role.QUALITY), True), (None, True)]
)
def test_operation_answers_only_the_roles_that_it_states(lab, rule, refused):
    def view(request):
        return request.user.username

    router = Router()
    router.get("", response=str)(rule(view) if rule else view)
    (operation,) = router.path_operations[""].operations
    operation.api = api
    request = RequestFactory().get("/", headers={"Authorization": f"Bearer {issue_token(lab.technician)}"})
    assert operation.run(request).status_code == (403 if refused else 200)


def test_token_is_kept_hashed_and_ends_when_revoked_or_its_holder_leaves(lab):
    secret = issue_token(lab.quality)
    assert Token.objects.get().sha256 == hashlib.sha256(secret.encode()).hexdigest()
    assert secret not in str(list(Entry.objects.values()))

    revoked, leaver = api_client(lab.quality), api_client(lab.technician)
    assert revoke_tokens(lab.quality) == 2
    assert (revoked.get(CERTIFICATES).status_code, leaver.get(CERTIFICATES).status_code) == (401, 200)
    lab.technician.is_active = False
    save_person(lab.technician, by=lab.admin)
    assert leaver.get(CERTIFICATES).status_code == 401


def test_schema_needs_no_token():
    assert "/api/v1/certificates/{id}/trace" in Client().get("/api/v1/openapi.json").json()["paths"]


def test_reference_shows_every_operation_and_loads_nothing_from_elsewhere(db):
    page = html.fromstring(Client().get("/api/v1/docs").text)
    operations = [each["operationId"] for path in api.get_openapi_schema()["paths"].values() for each in path.values()]
    anchors = page.xpath("//@id")
    assert len(set(anchors)) == len(anchors) and set(operations) <= set(anchors)
    for link in page.xpath("//@href | //@src"):
        assert link[1:] in anchors if link.startswith("#") else re.match(r"/(?!/)", link)
    assert not page.xpath("//script[not(@src)] | //style | //@style")


def test_command_prints_a_token_and_nothing_else(tmp_path):
    installation = Installation(tmp_path / "home")
    installation.labcal("init", "--name", "Lab")
    printed = installation.labcal("token", "admin")
    assert printed.stdout.startswith("labcal_") and len(printed.stdout.split()) == 1 and not printed.stderr
    unknown = installation.labcal("token", "nobody", check=False)
    assert (unknown.returncode, unknown.stdout) == (1, "") and "'nobody'" in unknown.stderr
