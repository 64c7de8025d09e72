import io

import pytest
from django.core.exceptions import ValidationError
from pypdf import PdfReader

from labcal.certificates.life import start_replacement
from labcal.instruments.models import Instrument
from labcal.quality.recall.downstream import runs_resting_on
from labcal.runs.models import Item, Run, WorkOrder
from labcal.runs.orders import services
from labcal.runs.services import setup
from labcal.runs.services.cancelling import cancel_run
from tests.laboratory import days_ago

pytestmark = pytest.mark.usefixtures("blank_documents")


def receive(lab, *rows, customer="acme works", address="/orders/new/", ago=2):
    data = {"customer_name": customer, "received_on": days_ago(ago), "form-TOTAL_FORMS": len(rows) + 1}
    data |= {"form-INITIAL_FORMS": 0, f"form-{len(rows)}-decision": "none"}
    for index, row in enumerate(rows):
        data |= {
            f"form-{index}-{name}": value for name, value in ({"condition": "Good", "decision": "none"} | row).items()
        }
    return lab.client(lab.technician).post(address, data)


def test_order_takes_instruments_by_code_serial_and_label_and_registers_a_new_one(lab):
    by_code, by_serial, certificate = lab.instrument(code="Pé-1"), lab.instrument(serial="SN 9"), lab.issued()
    agreed = {"request": "Adjust", "decision": "ilac-g8", "specification": "5 mV", "interval_months": 6}
    new = {"code": "NEW-1", "description": "<b>Caliper</b>", "serial": "77"}
    answer = receive(lab, {"code": "pe-1", **agreed}, {"code": "sn 9"}, {"code": certificate.public_url}, new)
    order = WorkOrder.objects.latest("pk")
    assert answer.url == order.get_absolute_url()
    items = list(order.items.order_by("pk"))
    registered = Instrument.objects.get(code="NEW-1", owner=lab.customer, serial="77")
    assert [each.instrument for each in items] == [by_code, by_serial, certificate.run.instrument, registered]
    assert {name: getattr(items[0], name) for name in agreed} == agreed
    pdf = lab.client(lab.signatory).get(f"/orders/{order.pk}/receipt.pdf").content
    text = PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    assert all(each in text for each in ("Acme Works", "Pé-1", "5 mV", "6 months", "<b>Caliper</b>"))


@pytest.mark.parametrize(
    ("row", "options", "cause"),
    [
        ({"code": "FOREIGN"}, {}, "no such instrument"),
        ({"code": "new-1", "description": "Twin"}, {}, "already in a row above"),
        ({"code": "busy"}, {}, "already in the laboratory"),
        ({"code": "busy", "description": "Twin"}, {}, "already registered"),
        ({"code": "NEW-2", "description": "x", "decision": "simple", "specification": "5"}, {}, "with its unit"),
        ({"code": "FOREIGN", "decision": "simple", "specification": "5 mV"}, {}, "no such instrument"),
        ({"code": "busy"}, {"customer": "Nobody"}, "No customer has this name"),
        ({"code": "NEW-2", "description": "x"}, {"ago": -1}, "in the future"),
    ],
)
def test_refused_order_saves_nothing_and_keeps_the_form(lab, row, options, cause):
    lab.instrument(code="FOREIGN", owner=lab.new_customer("Other"))
    lab.start(lab.instrument(code="BUSY"))
    page = receive(lab, {"code": "NEW-1", "description": "Typed by hand"}, row, **options).text
    assert cause in page and "Typed by hand" in page
    assert (WorkOrder.objects.count(), Instrument.objects.count()) == (1, 2)


def test_runs_start_from_an_item_or_from_its_instrument(lab):
    first, second, late = (lab.instrument() for _ in range(3))
    receive(lab, {"code": first.code}, {"code": second.code, "condition": "Dented"})
    order, client = WorkOrder.objects.get(), lab.client(lab.technician)
    chosen = {"revision": lab.voltmeter_procedure.pk}
    client.post(f"/items/{first.items.get().pk}/runs/new/", chosen)
    assert "Dented" in client.get(f"/instruments/{second.pk}/runs/new/").text
    agreed = {"received_on": days_ago(2), "condition": "Dented", "decision": "none"}
    client.post(f"/instruments/{second.pk}/runs/new/", chosen | agreed)
    assert [run.item.order for run in Run.objects.all()] == [order, order]
    assert WorkOrder.objects.get().stage == "in-work"
    receive(lab, {"code": late.code}, address=f"/orders/{order.pk}/edit/")
    assert (WorkOrder.objects.get().stage, order.items.count()) == ("waiting", 3)


def test_item_is_followed_to_delivery_and_the_portal_shows_it(lab):
    run = lab.submitted(ago=3)
    order, desk = run.item.order, lab.client(lab.technician)
    leaving = {"items": [run.item_id], "to": "Ana Lima", "on": days_ago(0)}
    assert "Finish or cancel it first" in desk.post(order.get_absolute_url(), leaving).text
    lab.issue(run)
    assert WorkOrder.objects.get().stage == "ready"
    assert "must lie between" in desk.post(order.get_absolute_url(), leaving | {"on": days_ago(4)}).text
    assert "needs one of these roles" in lab.client(lab.signatory).post(order.get_absolute_url(), leaving).text
    desk.post(order.get_absolute_url(), leaving)
    assert WorkOrder.objects.get().stage == "delivered"
    portal = lab.client(lab.person("customer", customer=lab.customer)).get("/portal/").text
    assert "Delivered" in portal and "to Ana Lima" in portal
    assert "already left" in desk.post(order.get_absolute_url(), leaving).text
    with pytest.raises(ValidationError, match="has left the laboratory"):
        setup.start_run(run.item, lab.voltmeter_procedure, by=lab.technician)
    desk.post(f"/items/{run.item_id}/undo-delivery/", {"reason": "Wrong order"})
    assert (Item.objects.get().stage, Item.objects.get().delivered_to) == ("ready", "")


def test_cancelled_run_frees_its_item_to_go_back_uncalibrated(lab):
    run, client = lab.measured(), lab.client(lab.technician)
    page = client.post(f"/runs/{run.pk}/cancel/", {"reason": "Display is dead"}, follow=True).text
    assert "Display is dead" in page and "Cancel the run" not in page
    assert Item.objects.get().stage == "waiting" and not runs_resting_on(lab.calibrator)
    with pytest.raises(ValidationError, match="cannot be changed"):
        lab.enter(run, {"V_ind": ["1", "10"]}, reason="Late")
    customer = lab.client(lab.person("customer", customer=lab.customer))
    assert "badge-received" in customer.get("/portal/").text
    leaving = {"to": "Courier", "on": days_ago(0), "by": lab.technician}
    with pytest.raises(ValidationError, match="say why"):
        services.deliver(run.item.order, [run.item_id], **leaving)
    services.deliver(run.item.order, [run.item_id], note="Beyond repair", **leaving)
    assert "Returned uncalibrated" in customer.get("/portal/").text


def test_cancelled_amendment_blocks_no_other_and_leaves_the_agreement_as_certified(lab):
    certificate = lab.issued(interval_months=12)
    with pytest.raises(ValidationError, match="Only a draft or a returned run"):
        cancel_run(certificate.run, reason="No", by=lab.technician)
    first = start_replacement(certificate, reason="Interval", by=lab.quality)
    first.item.interval_months = 3
    setup.change_agreement(first, first.item, by=lab.technician)
    cancel_run(first, reason="It was right", by=lab.quality)
    assert (Item.objects.get().interval_months, Item.objects.get().stage) == (12, "ready")
    assert start_replacement(certificate, reason="Serial", by=lab.quality) != first


def test_date_of_receipt_is_corrected_until_a_certificate_states_it(lab):
    run, client = lab.evaluated(ago=2), lab.client(lab.technician)

    def correct(ago):
        return receive(lab, address=f"/orders/{run.item.order_id}/edit/", ago=ago).text

    assert "Change the run&#x27;s date first" in correct(1)
    client.post(f"/runs/{run.pk}/agreement/", {"received_on": days_ago(5), "condition": "Good", "decision": "simple"})
    assert WorkOrder.objects.get().received_on == days_ago(5)
    correct(6)
    client.post(f"/runs/{run.pk}/submit/")
    lab.issue(run)
    assert "can no longer be changed" in correct(7)
    assert WorkOrder.objects.get().received_on == days_ago(6)


def test_owner_is_typed_once_the_customers_are_too_many_to_list(lab, monkeypatch):
    client, owner = lab.client(lab.technician), lab.new_customer("Ótica Sul")
    assert f'value="{owner.pk}" selected' in client.get(f"/instruments/new/?owner={owner.pk}").text
    monkeypatch.setattr("labcal.instruments.owners.MOST_LISTED", 0)
    assert 'name="owner" value="Ótica Sul"' in client.get(f"/instruments/new/?owner={owner.pk}").text
    typed = {"code": "P-1", "description": "Caliper", "ranges-TOTAL_FORMS": 0, "ranges-INITIAL_FORMS": 0}
    typed |= {"lookup": "exact", "degree": 1}
    assert "No customer has this name" in client.post("/instruments/new/", typed | {"owner": "Otica"}).text
    client.post("/instruments/new/", typed | {"owner": "otica sul"})
    assert Instrument.objects.get(code="P-1").owner == owner


def test_start_form_sent_again_makes_no_second_run(lab):
    run, client = lab.start(), lab.client(lab.technician)
    typed = {"revision": run.revision_id, "received_on": run.performed_on, "condition": "Good", "decision": "none"}
    for address in (f"/items/{run.item_id}/runs/new/", f"/instruments/{run.instrument_id}/runs/new/"):
        assert f"already has Run {run.pk}" in client.post(address, typed).text
    assert run.instrument.runs.count() == 1


def test_form_left_open_keeps_a_range_added_meanwhile_and_survives_one_removed(lab):
    instrument, client = lab.instrument(), lab.client(lab.technician)
    address, held = f"/instruments/{instrument.pk}/edit/", instrument.ranges.get()
    typed = {"code": "P-1", "description": "Caliper", "status": "active", "lookup": "exact", "degree": 1}
    assert client.post(address, typed | {"ranges-TOTAL_FORMS": 0, "ranges-INITIAL_FORMS": 0}).status_code == 302
    assert instrument.ranges.get() == held
    gone = {"ranges-0-id": held.pk + 99, "ranges-0-lower": "0", "ranges-0-upper": "1", "ranges-0-unit": "V"}
    page = client.post(address, typed | gone | {"ranges-TOTAL_FORMS": 1, "ranges-INITIAL_FORMS": 1})
    assert "Somebody removed this range" in page.text
