import pytest
from dateutil.relativedelta import relativedelta

from labcal.certificates.life import withdraw_certificate
from labcal.instruments.models import Instrument
from labcal.instruments.services import save_instrument
from labcal.jobs.daily import start_daily_jobs
from labcal.jobs.models import Day, Job
from labcal.runs.models import Item, WorkOrder
from labcal.runs.services import setup
from labcal.traceability.services import void_calibration
from tests.laboratory import days_ago

pytestmark = pytest.mark.usefixtures("blank_documents")

TABLE = [("1", "1.0001", "0.2 mV")]


def due_on(instrument):
    return Instrument.objects.get(pk=instrument.pk).due_on


def next_day(post):
    Day.objects.all().delete()
    assert start_daily_jobs()
    return post()


def test_due_date_follows_the_latest_calibration_that_holds(lab):
    standard = lab.standard("S-1")
    lab.calibrate(standard, TABLE, ago=400)
    latest = lab.calibrate(standard, TABLE, ago=10)
    lab.calibrate(standard, TABLE, ago=800)
    save_instrument(standard, standard.ranges.all(), by=lab.technician)
    assert due_on(standard) == days_ago(-355)
    void_calibration(latest, reason="Mistyped", by=lab.quality)
    assert due_on(standard) == days_ago(35)


def test_agreed_interval_outranks_the_instruments_own(lab):
    instrument = lab.instrument(interval_months=12)
    certificate = lab.issued(instrument, interval_months=3)
    assert due_on(instrument) == days_ago(0) + relativedelta(months=3)
    withdraw_certificate(certificate, reason="Wrong", by=lab.signatory)
    assert due_on(instrument) is None


def test_staff_hear_once_of_each_due_date_of_a_standard(lab, post):
    lab.quality.email = "quality@lab.example"
    lab.quality.save()
    soon, later = lab.standard("SOON"), lab.standard("LATER")
    lab.calibrate(soon, TABLE, valid_for=130)
    lab.calibrate(later, TABLE, valid_for=131)
    assert [start_daily_jobs(), start_daily_jobs()] == [True, False]
    (letter,) = post()
    assert "quality@lab.example" in letter["To"]
    assert "SOON" in letter.get_content() and "LATER" not in letter.get_content()
    assert next_day(post) == []
    lab.calibrate(soon, TABLE, ago=1, valid_for=10)
    assert len(next_day(post)) == 1


def test_customers_hear_only_of_intervals_that_they_agreed(lab, post):
    lab.customer.email = "desk@acme.example"
    lab.customer.save()
    agreed, back, sold = (lab.instrument(code=code) for code in ("AGREED", "BACK", "SOLD"))
    for each in (agreed, back, sold):
        lab.issued(each, ago=20, interval_months=1)
    lab.issued(lab.instrument(code="UNASKED", interval_months=1), ago=20)
    setup.receive(WorkOrder(customer=lab.customer), Item(instrument=back, condition="Good"), by=lab.technician)
    sold.owner = lab.new_customer("Buyer", email="buyer@buyer.example")
    save_instrument(sold, sold.ranges.all(), by=lab.technician)
    post()
    (letter,) = next_day(post)
    assert [code for code in ("AGREED", "BACK", "SOLD", "UNASKED") if code in letter.get_content()] == ["AGREED"]
    assert next_day(post) == []


def test_each_role_has_its_own_dashboard(lab):
    run = lab.start()
    lab.submitted()
    setup.receive(WorkOrder(customer=lab.customer), Item(instrument=lab.instrument(), condition="Good"), by=lab.quality)
    lab.calibrate(lab.standard("OLD"), TABLE, ago=400)
    lab.calibrate(lab.instrument(), TABLE, ago=400)
    lab.calibrate(lab.instrument(), TABLE, ago=360)
    lab.recall(lab.calibrator)
    Job.objects.create(kind="evaluate-run", record_id=run.pk, state="failed", cause="Out of memory")

    def panels(person):
        return {each.title: each.count for each in lab.client(person).get("/").context["panels"]}

    common = {"Open recalls": 1, "Runs waiting for approval": 1, "Standards due or overdue": 1}
    desk = common | {"Instruments waiting for a run": 1, "Instruments due soon": 1, "Instruments overdue": 1}
    assert panels(lab.signatory) == common
    assert panels(lab.technician) == desk | {"My open runs": 1}
    assert panels(lab.person("technician")) == desk
    assert panels(lab.admin) == desk | {"Failed jobs": 1}
    Job.objects.create(kind="evaluate-run", record_id=run.pk, state="done")
    assert panels(lab.admin) == desk
