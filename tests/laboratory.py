"""A small laboratory for tests, built through the services."""

import datetime
from functools import cached_property
from itertools import count

from django.test import Client
from django.utils import timezone

from labcal.accounts import services as accounts
from labcal.accounts.models import Customer, User
from labcal.certificates.services import approve_and_issue
from labcal.instruments.models import Instrument, Range
from labcal.instruments.services import save_instrument
from labcal.jobs.runner import run_until_idle
from labcal.procedures import services as procedures
from labcal.procedures.definition import Definition
from labcal.procedures.review.findings import findings_of
from labcal.quality.models import Recall
from labcal.quality.recall.services import declare_suspect
from labcal.runs.models import Item, WorkOrder
from labcal.runs.results import sections
from labcal.runs.services import setup, workflow
from labcal.runs.services.evaluation import request_evaluation
from labcal.runs.services.readings import Cell, enter_readings
from labcal.traceability.models import Calibration, Row
from labcal.traceability.services import record_outside_calibration

PASSWORD = "a password for tests"

# Its sample figures are absurd on purpose: one that leaked into a run would show.
VOLTMETER_BUDGET = """
model = "E = V_ind - V_ref"
[settings]
k = 2
trials = 20000
[outputs.E]
unit = "mV"
tolerance = { limit = 999 }
[inputs.V_ind]
description = "Indication"
unit = "V"
readings = [77, 78, 79]
step = 7
components = [{ name = "Resolution", resolution = "1 digit" }]
[inputs.V_ref]
description = "Applied voltage"
unit = "V"
value = 55
components = [{ name = "Sample", u = 5 }]
"""


def days_ago(days):
    return timezone.localdate() - datetime.timedelta(days=days)


def voltmeter_definition(standard=None, **changes):
    """`standard` changes the source of V_ref, and the other arguments change the function."""
    function = {
        "name": "DC voltage",
        "unit": "V",
        "points": ["1", "10"],
        "budget": VOLTMETER_BUDGET,
        "output": "E",
        "indication": "V_ind",
        "sources": {
            "V_ind": {"from": "readings", "repeats": 3, "display": "instrument"},
            "V_ref": {"from": "standard", "standard": "source", "drift": False, **(standard or {})},
        },
    }
    return Definition.model_validate(
        {
            "title": "Voltmeter",
            "method": "Apply each voltage and read the display three times.",
            "environment": {"temperature": {"lower": 20, "upper": 26}},
            "standards": {"source": {"kind": "calibrator", "description": "Voltage source"}},
            "functions": [function | changes],
        }
    )


VOLTMETER_READINGS = {"V_ind": ["1.001 1.002 1.003", "10.020 10.020 10.020"]}
VOLTMETER_RANGE = {"lower": "0", "upper": "10", "unit": "V", "resolution": "0.001", "specification": "0.1 % + 3 digits"}


class Lab:
    def __init__(self):
        self.numbers = count(1)
        self.admin = accounts.found_laboratory(name="Test Laboratory", username="admin", password=PASSWORD)
        self.technician = self.person("technician")
        self.quality = self.person("quality")
        self.signatory = self.person("signatory")
        self.customer = self.new_customer("Acme Works")

    def person(self, *roles, customer=None):
        login = f"{roles[0]}{next(self.numbers)}"
        person = User(username=login, name=login.title(), function="Metrologist", roles=list(roles), customer=customer)
        accounts.save_person(person, password=PASSWORD, by=self.admin)
        return person

    def new_customer(self, name, **fields):
        customer = Customer(name=name, **fields)
        accounts.save_customer(customer, by=self.technician)
        return customer

    @staticmethod
    def client(person):
        client = Client()
        client.force_login(person)
        return client

    def instrument(self, ranges=(VOLTMETER_RANGE,), **fields):
        defaults = {"code": f"I-{next(self.numbers)}", "description": "Voltmeter", "owner": self.customer}
        instrument = Instrument(**defaults | fields)
        save_instrument(instrument, [Range(**each) for each in ranges], by=self.technician)
        return instrument

    def standard(self, code, kind="calibrator", **fields):
        """One of the laboratory's standards, not yet calibrated."""
        defaults = {"description": "Standard", "interval_months": 12}
        return self.instrument(code=code, owner=None, is_standard=True, kind=kind, **defaults | fields)

    def calibrate(self, standard, rows, *, ago=100, valid_for=365, **columns):
        """An outside certificate. A row is (nominal, figure, U), with a dict of other fields after it if need be."""
        columns = {"unit": "V", "states": "value", "k": "2"} | columns
        calibration = Calibration(
            instrument=standard,
            issuer="Outside Institute",
            number=f"OUT-{next(self.numbers)}",
            date=days_ago(ago),
            valid_until=days_ago(ago - valid_for),
        )
        table = [Row(nominal=x, figure=y, expanded=u, **columns | dict(*more)) for x, y, u, *more in rows]
        record_outside_calibration(calibration, table, by=self.quality)
        return calibration

    @cached_property
    def calibrator(self):
        standard = self.standard("CAL-1")
        self.calibrate(standard, [("1", "1.0001", "0.2 mV"), ("10", "10.0010", "1.0 mV")])
        return standard

    def draft(self, definition):
        return procedures.create_procedure(f"P-{next(self.numbers)}", definition, by=self.technician)

    def procedure(self, definition):
        revision = self.draft(definition)
        self.approve(revision)
        return revision

    def approve(self, draft):
        procedures.send_for_review(draft, by=self.technician)
        if reasons := {each.fingerprint: "Negligible in this test" for each in findings_of(draft)}:
            procedures.accept_findings(draft, reasons, by=self.quality)
        procedures.approve_revision(draft, by=self.quality)

    @cached_property
    def voltmeter_procedure(self):
        return self.procedure(voltmeter_definition())

    def start(self, instrument=None, revision=None, *, ago=0, **agreed):
        instrument = instrument or self.instrument()
        item = Item(instrument=instrument, **{"condition": "Good", "decision": "simple"} | agreed)
        setup.receive(WorkOrder(customer=instrument.owner, received_on=days_ago(ago)), item, by=self.technician)
        run = setup.start_run(item, revision or self.voltmeter_procedure, by=self.technician)
        setup.describe_run(run, {"performed_on": days_ago(ago)}, by=self.technician)
        return run

    def enter(self, run, readings, reason=""):
        """Each input has one text a point, with its repeats between spaces."""
        texts = {
            Cell(point.pk, name, repeat): text
            for name, column in readings.items()
            for point, line in zip(run.points.all(), column, strict=True)
            for repeat, text in enumerate(line.split(), start=1)
        }
        enter_readings(run, texts, reason=reason, by=self.technician)

    def measured(self, *args, standards=None, readings=VOLTMETER_READINGS, circumstances=None, **options):
        run = self.start(*args, **options)
        setup.describe_run(run, circumstances or {"temperature": "23.0"}, by=self.technician)
        setup.choose_standards(run, {"source": self.calibrator} if standards is None else standards, by=self.technician)
        self.enter(run, readings)
        return run

    def evaluate(self, run):
        job = request_evaluation(run, by=self.technician)
        run_until_idle()
        job.refresh_from_db()
        return job

    def evaluated(self, *args, **options):
        run = self.measured(*args, **options)
        job = self.evaluate(run)
        assert job.state == "done", job.cause
        return run

    def submitted(self, *args, **options):
        run = self.evaluated(*args, **options)
        workflow.submit_run(run, by=self.technician)
        return run

    def issue(self, run):
        certificate = approve_and_issue(run, by=self.signatory)
        run_until_idle()
        certificate.refresh_from_db()
        return certificate

    def issued(self, *args, **options):
        certificate = self.issue(self.submitted(*args, **options))
        assert certificate.file_id
        return certificate

    def recall(self, standard, *, ago=90, **error):
        recall = Recall(standard=standard, since=days_ago(ago), reason="It was dropped", **error)
        declare_suspect(recall, by=self.quality)
        run_until_idle()
        return recall


def lines_of(run):
    return [line for section in sections(run.load_points()) for line in section.lines]
