import io
import re
import zipfile

import pytest
from dateutil.relativedelta import relativedelta
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from labcal.accounts.models import User
from labcal.audit.models import Entry, StoredFile
from labcal.certificates.life import start_replacement, withdraw_certificate
from labcal.certificates.proof.sealing import seal
from labcal.certificates.services import approve_and_issue
from labcal.instruments.services import save_instrument
from labcal.invitations.services import deactivate, invite
from labcal.jobs.runner import run_until_idle
from labcal.quality.recall.services import decide
from labcal.runs.services import setup, workflow
from labcal.ui.uploads import LARGEST_UPLOAD_MB
from tests.documents import text_of
from tests.laboratory import VOLTMETER_BUDGET, VOLTMETER_READINGS, days_ago, voltmeter_definition
from tests.mail.post import link_in
from tests.site.tokens import Caller, api_client

pytestmark = pytest.mark.usefixtures("blank_documents")


def client_of(lab, customer):
    return lab.client(lab.person("customer", customer=customer))


def replace(lab, certificate):
    run = start_replacement(certificate, reason="Wrong serial", by=lab.technician)
    lab.evaluate(run)
    workflow.submit_run(run, by=lab.technician)
    return lab.issue(run)


def zip_of(client):
    archive = zipfile.ZipFile(io.BytesIO(client.get("/certificates/zip/").getvalue()))
    return {name: archive.read(name) for name in archive.namelist()}


def test_instrument_is_followed_from_receipt_to_certificate_and_shows_no_result_before(lab):
    client, instrument = client_of(lab, lab.customer), lab.instrument()

    def expect(stage, *, results=False):
        page = client.get(f"/portal/instruments/{instrument.pk}/").text
        assert stage in page and stage in client.get("/", follow=True).text
        assert ("History of results:" in page, bool(re.search(r"\bmV\b", page))) == (results, results)
        return page

    expect("Not received yet")
    run = lab.start(instrument, ago=3, interval_months=6)
    expect("Received")
    setup.describe_run(run, {"temperature": "23.0"}, by=lab.technician)
    setup.choose_standards(run, {"source": lab.calibrator}, by=lab.technician)
    lab.enter(run, VOLTMETER_READINGS)
    lab.evaluate(run)
    expect("Being calibrated")
    workflow.submit_run(run, by=lab.technician)
    expect("Awaiting approval")
    certificate = approve_and_issue(run, by=lab.signatory)
    assert certificate.number not in expect("Awaiting approval")
    run_until_idle()
    due = str(days_ago(3) + relativedelta(months=6))
    page = expect("Certificate issued", results=True)
    assert due in page and "interval" not in page
    start_replacement(certificate, reason="Wrong serial", by=lab.technician)
    expect("Certificate issued", results=True)
    withdraw_certificate(certificate, reason="Wrong item", by=lab.signatory)
    assert due not in expect("Certificate withdrawn")


def test_neither_owner_of_a_sold_instrument_sees_the_others_work(lab):
    instrument, buyer = lab.instrument(interval_months=12), lab.new_customer("Buyer")
    first = lab.issued(instrument, ago=80, interval_months=1)
    instrument.owner = buyer
    save_instrument(instrument, list(instrument.ranges.all()), by=lab.technician)
    old, new, address = client_of(lab, lab.customer), client_of(lab, buyer), f"/portal/instruments/{instrument.pk}/"
    assert "Not received yet" in new.get(address).text and "Overdue" not in new.get("/portal/").text
    second = lab.issued(instrument)

    assert old.get(address).status_code == 404
    page = new.get(address, {"point": first.calibration.rows.first().pk})
    assert [each.row.calibration for each in page.context["shown"].observations] == [second.calibration]
    assert first.number not in page.text and "Agreed due date" not in page.text
    for client, own, foreign in ((old, first, second), (new, second, first)):
        for listing in (client.get("/portal/").text, client.get("/certificates/").text, str(list(zip_of(client)))):
            assert own.number in listing and foreign.number not in listing
        assert client.get(f"/certificates/{foreign.pk}/pdf/").status_code == 404


def test_former_owner_knows_the_instrument_by_the_code_on_their_certificate(lab, post, monkeypatch):
    monkeypatch.setattr("labcal.certificates.proof.sealing.seal", seal)
    seller = lab.new_customer("Seller", email="office@example.com")
    instrument = lab.instrument(owner=seller, code="OLD-1", serial="SN-7")
    first = lab.issued(instrument)
    instrument.owner, instrument.code = lab.customer, "NEW-2"
    instrument.description, instrument.serial = "Renamed", "NEW-SN"
    save_instrument(instrument, list(instrument.ranges.all()), by=lab.technician)
    assert "OLD-1 · Voltmeter,SN-7" in client_of(lab, seller).get("/certificates/?export=csv").text
    post()
    second, client = replace(lab, first), client_of(lab, seller)
    pages = [client.get(each).text for each in ("/portal/", "/certificates/", first.get_absolute_url())]
    program = api_client(lab.person("customer", customer=seller))
    pages += [program.get(f"/api/v1/certificates{each}").text for each in ("", f"/{first.pk}/trace")]
    for text in (*pages, post()[0].get_content(), text_of(second.file.content), bytes(second.dcc.content).decode()):
        assert "OLD-1" in text and "NEW-2" not in text
    for few in (5000, 0):
        monkeypatch.setattr("labcal.ui.lists.matching.FEW", few)
        for reader, is_found in ((client, False), (lab.client(lab.quality), True)):
            assert (first.number in reader.get("/certificates/?q=new-").text) == is_found


@pytest.mark.parametrize("agreed", [None, 3])
def test_api_gives_a_customer_only_the_agreed_due_date(lab, agreed):
    instrument = lab.instrument(interval_months=7)
    certificate = lab.issued(instrument, interval_months=agreed)
    customer, staff = Caller(lab.person("customer", customer=lab.customer)), Caller(lab.quality)
    due_on = str(days_ago(0) + relativedelta(months=agreed or 7))
    for caller, expected in ((customer, (None, None)), (staff, (7, due_on))):
        (listed,) = caller("GET", f"instruments?code={instrument.code}")["items"]
        for each in (listed, caller("GET", f"instruments/{instrument.pk}")):
            assert (each["interval_months"], each["due_on"]) == expected
    assert customer("GET", f"certificates/{certificate.pk}")["due_on"] == (agreed and due_on)
    assert customer.error("GET", f"instruments?due_until={due_on}")[0] == 403


@pytest.mark.parametrize("method", ["gum", "monte-carlo"])
def test_note_on_k_stands_only_under_monte_carlo_results(lab, method):
    budget = VOLTMETER_BUDGET.replace("k = 2", f'method = "{method}"')
    certificate = lab.issued(None, lab.procedure(voltmeter_definition(budget=budget)))
    for address in (certificate.get_absolute_url(), f"/portal/instruments/{certificate.run.instrument_id}/"):
        page = client_of(lab, lab.customer).get(address).text
        assert ("For a Monte Carlo result" in page) == (method == "monte-carlo")


def test_portal_finds_an_instrument_without_case_or_accents(lab):
    lab.instrument(code="B-1", description="Micro-balança")
    lab.instrument(code="V-1")
    page = client_of(lab, lab.customer).get("/portal/?q=BALANCA").text
    assert "B-1" in page and "V-1" not in page


def test_imported_due_date_was_never_agreed_and_is_not_shown(lab):
    instrument = lab.instrument(imported_due_on=days_ago(5), due_on=days_ago(5))
    for address in ("/portal/", f"/portal/instruments/{instrument.pk}/"):
        page = client_of(lab, lab.customer).get(address).text
        assert instrument.code in page and str(days_ago(5)) not in page and "Overdue" not in page


def test_downloads_are_the_issued_bytes_and_the_zip_sets_apart_what_no_longer_holds(lab):
    original = lab.issued()
    new = replace(lab, original)
    client, program = client_of(lab, lab.customer), api_client(lab.person("customer", customer=lab.customer))
    assert zip_of(client) == {
        f"{folder}{each.number}.{suffix}": bytes(file.content)
        for folder, each in (("Replaced/", original), ("", new))
        for suffix, file in (("pdf", each.file), ("xml", each.dcc))
    }
    assert client.get(f"/certificates/{new.pk}/dcc/").content == bytes(new.dcc.content)
    assert program.get(f"/api/v1/certificates/{new.pk}/dcc").content == bytes(new.dcc.content)
    listed = program.get("/api/v1/certificates").json()["items"]
    assert [(each["state"], each["replaces_id"]) for each in listed] == [("valid", original.pk), ("replaced", None)]


def test_each_address_is_told_once_of_issue_replacement_and_withdrawal(lab, post):
    customer = lab.new_customer("Told", email="office@example.com")
    for name in ("Office", "ana", "left"):
        person = User(name=name, email=f"{name}@example.com", roles=["customer"], customer=customer)
        invite(person, by=lab.technician)
    deactivate(person, by=lab.technician)
    post()

    def told(subject, certificate):
        letters = post()
        assert sorted(each["To"].lower() for each in letters) == ["ana@example.com", "office@example.com"]
        assert {(each["Subject"], link_in(each)) for each in letters} == {(subject, certificate.get_absolute_url())}
        return letters[0].get_content()

    first = lab.issued(lab.instrument(owner=customer))
    told(f"Certificate {first} is issued", first)
    second = replace(lab, first)
    assert "Wrong serial" in told(f"Certificate {second} replaces {first}", second)
    withdraw_certificate(second, reason="Wrong item", by=lab.signatory)
    assert "Wrong item" in told(f"Certificate {second} is withdrawn", second)


def test_recall_tells_each_customer_once_of_their_own_certificates(lab, post):
    customer = lab.new_customer("Told", email="office@example.com")
    own = [lab.issued(lab.instrument(owner=customer)) for _ in range(2)]
    foreign = lab.issued()
    recall = lab.recall(lab.calibrator, ppm="1")
    findings = list(recall.findings.values_list("pk", flat=True))
    post()
    decide(recall, findings, "no-effect", "Small", by=lab.quality)
    assert post() == []
    for _ in range(2):
        decide(recall, findings, "recalibrate", "Internal note", by=lab.quality)
    (letter,) = post()
    text = letter.get_content()
    assert all(each.number in text for each in own) and "calibrated again" in text
    assert foreign.number not in text and "Internal note" not in text
    untold = lab.client(lab.quality).get("/mail/").context["page"].paginator.object_list.filter(address="").first()
    assert (untold.name, untold.subject) == (lab.customer.name, letter["Subject"])


def test_public_page_gives_the_state_and_nothing_of_the_customers(lab):
    first = lab.issued(lab.instrument(code="TAG-77", serial="SN-4242"))

    def state_of(certificate):
        response = Client().get(certificate.public_url, headers={"Host": "127.0.0.1"})
        assert "noindex" in response["X-Robots-Tag"] and "no-store" in response["Cache-Control"]
        for private in ("Acme", "TAG-77", "SN-4242", "Voltmeter", "Wrong", " mV"):
            assert private not in response.text
        return [each for each in ("Valid", "Replaced", "Withdrawn") if f">{each}<" in response.text]

    assert state_of(first) == ["Valid"]
    second = replace(lab, first)
    withdraw_certificate(second, reason="Wrong item", by=lab.signatory)
    assert (state_of(first), state_of(second)) == (["Replaced"], ["Withdrawn"])
    unmade = approve_and_issue(lab.submitted(), by=lab.signatory)
    for token in (unmade.token, first.token[:-1], first.token.swapcase(), first.pk, first.number, "%00"):
        assert Client().get(f"/c/{token}/").status_code == 404


def test_public_page_knows_the_issued_file_from_any_other_and_keeps_none(lab):
    certificate = lab.issued()
    pdf, before = bytes(certificate.file.content), (StoredFile.objects.count(), Entry.objects.count())
    for content, answer in (
        (pdf, "is the issued file"),
        (pdf + b"\n", "is not the issued file"),
        (pdf.replace(b"PDF", b"PDG", 1), "is not the issued file"),
        (b"", "is empty"),
        (bytes(LARGEST_UPLOAD_MB * 2**20 + 1), "larger than the limit"),
    ):
        sent = {"file": SimpleUploadedFile("<b>.pdf", content)}
        page = Client(enforce_csrf_checks=True).post(f"/c/{certificate.token}/", sent).text
        assert answer in page and "<b>" not in page
    assert (StoredFile.objects.count(), Entry.objects.count()) == before


def test_chain_shows_a_customer_no_validity_that_they_never_agreed(lab):
    certificate, person = lab.issued(lab.instrument(interval_months=7)), lab.person("customer", customer=lab.customer)
    own, standards = certificate.calibration.valid_until, lab.calibrator.calibrations.get().valid_until
    for reader, is_shown in ((person, False), (lab.quality, True)):
        page = lab.client(reader).get(certificate.get_absolute_url()).text
        trace = api_client(reader).get(f"/api/v1/certificates/{certificate.pk}/trace").text
        assert [(str(own) in text, str(standards) in text) for text in (page, trace)] == [(is_shown, True)] * 2


def test_api_filters_and_pages_certificates(lab):
    other = lab.new_customer("Other")
    first, second, third = (lab.issued(lab.instrument(owner=owner)) for owner in (lab.customer, other, other))
    withdraw_certificate(third, reason="Wrong item", by=lab.signatory)
    staff, customer = Caller(lab.quality), Caller(lab.person("customer", customer=other))
    for caller, query, count, shown in (
        (staff, "limit=1&offset=1", 3, [second]),
        (staff, f"customer_id={other.pk}", 2, [third, second]),
        (staff, f"customer_id={other.pk}&state=valid", 1, [second]),
        (staff, f"number={first.number}", 1, [first]),
        (staff, f"instrument_id={second.run.instrument_id}", 1, [second]),
        (staff, f"issued_until={days_ago(1)}", 0, []),
        (customer, "", 2, [third, second]),
        (customer, f"number={first.number}", 0, []),
    ):
        answer = caller("GET", f"certificates?{query}")
        assert (answer["count"], [each["id"] for each in answer["items"]]) == (count, [each.pk for each in shown])
