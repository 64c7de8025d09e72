"""The copies from which runs and certificates are listed say what the records say."""

import random

import pytest
from django.core.management import call_command
from django.db import connection

from labcal.certificates.life import withdraw_certificate
from labcal.certificates.models import Certificate, ListedCertificate
from labcal.certificates.services import approve_and_issue
from labcal.instruments.models import Instrument
from labcal.jobs.runner import run_until_idle
from labcal.runs.models import Item, ListedRun, Run, WorkOrder
from labcal.ui.keys import LONGEST_KEY
from labcal.ui.lists.copies import stop_copying
from tests.laboratory import days_ago

pytestmark = pytest.mark.usefixtures("blank_documents")


def marks_of(instrument):
    return {"code_key": instrument.code_key, "serial_key": instrument.serial_key, "owner_id": instrument.owner_id}


def assert_copied():
    assert list(ListedRun.objects.order_by("pk").values()) == [
        {"id": run.pk, "state": run.state, "performed_on": run.performed_on, "technician_id": run.technician_id}
        | marks_of(run.instrument)
        for run in Run.objects.order_by("pk")
    ]
    assert list(ListedCertificate.objects.order_by("pk").values()) == [
        {"id": each.pk, "number_key": each.number_key, "state": each.state, "issued_on": each.issued_on}
        | {"file": each.file_id, "customer_id": each.run.item.order.customer_id}
        | marks_of(each.run.instrument)
        for each in Certificate.objects.order_by("pk")
    ]


def test_copies_follow_a_certificate_from_approval_to_withdrawal(lab):
    certificate = approve_and_issue(lab.submitted(), by=lab.signatory)
    assert_copied()
    run_until_idle()
    assert_copied()
    certificate.refresh_from_db()
    withdraw_certificate(certificate, reason="Wrong item", by=lab.signatory)
    assert_copied()
    assert ListedCertificate.objects.get().state == "withdrawn"


def test_copies_follow_a_bulk_change_at_any_step_of_their_paths(lab):
    first, second = lab.issued(), lab.issued(lab.instrument(owner=None))
    chance, customers = random.Random(0), [None, lab.customer, lab.new_customer("Other")]
    choices = {
        Instrument: {"code_key": "abc", "serial_key": "xyz", "owner": customers},
        WorkOrder: {"customer": customers},
        Item: {"order": list(WorkOrder.objects.all())},
        Run: {
            **{"state": Run.State.values, "performed_on": [days_ago(1), days_ago(2)]},
            **{"technician": [lab.technician, lab.quality], "item": [first.run.item, second.run.item]},
            "instrument": [first.run.instrument, second.run.instrument],
        },
    }
    changes = [(model, name, value) for model in choices for name in choices[model] for value in choices[model][name]]
    for model, name, value in chance.sample(changes * 2, 2 * len(changes)):
        model.objects.filter(pk=chance.choice(model.objects.order_by("pk")).pk).update(**{name: value})
        assert_copied()


def test_removed_record_leaves_no_copy(lab):
    approve_and_issue(lab.submitted(), by=lab.signatory).delete()
    assert not ListedCertificate.objects.exists()


def test_copies_are_filled_afresh_where_their_triggers_were_lost(lab):
    stale, removed = lab.issued(), approve_and_issue(lab.submitted(), by=lab.signatory)
    connection.check_constraints()  # PostgreSQL alters no table whose foreign keys are yet to be checked
    stop_copying()
    removed.delete()
    Instrument.objects.filter(pk=stale.run.instrument_id).update(code_key="changed")
    lab.start()
    assert ListedRun.objects.count() == Run.objects.count() - 1
    connection.check_constraints()
    call_command("migrate", verbosity=0)
    assert_copied()


def test_wrong_copy_shows_a_customer_nothing_of_anothers(lab):
    certificate, stranger = lab.issued(), lab.new_customer("Other")
    ListedCertificate.objects.update(customer=stranger)
    client = lab.client(lab.person("customer", customer=stranger))
    for address in ("/portal/", "/certificates/", "/certificates/?export=csv"):
        assert certificate.number not in client.get(address).text
    assert certificate.get_absolute_url() not in client.get("/search/", {"q": certificate.number}).text


def test_longest_keys_fit_the_indexes(lab):
    chance = random.Random(0)

    def key():
        return "".join(chr(chance.randrange(0x20000, 0x2A6DF)) for _ in range(LONGEST_KEY))

    waiting = approve_and_issue(lab.submitted(), by=lab.signatory)
    Certificate.objects.update(number_key=key())
    Instrument.objects.filter(pk=waiting.run.instrument_id).update(
        code_key=key(), serial_key=key(), description_key=key()
    )
    assert_copied()
