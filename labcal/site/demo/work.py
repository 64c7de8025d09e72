"""The demonstration's runs, each taken as far as its `state`."""

from typing import Any

from django.core.exceptions import ValidationError

from labcal.certificates.services import approve_and_issue
from labcal.jobs.models import Job
from labcal.jobs.runner import run_until_idle
from labcal.quality.models import Recall
from labcal.quality.recall.services import declare_suspect
from labcal.runs.models import Item, Run, WorkOrder
from labcal.runs.orders.services import deliver, receive_items
from labcal.runs.services import setup, workflow
from labcal.runs.services.cancelling import cancel_run
from labcal.runs.services.evaluation import request_evaluation
from labcal.runs.services.readings import Cell, enter_readings
from labcal.site.demo.records import Records, days_ago


def finish_jobs() -> None:
    run_until_idle()
    if failed := Job.objects.filter(state=Job.State.FAILED).first():
        raise ValidationError(failed.cause)


def perform(entry: dict[str, Any], records: Records) -> Run:
    technician, signatory = records.people["technician"], records.people["signatory"]
    run = _measure(entry, records)
    if entry["state"] == Run.State.CANCELLED:
        cancel_run(run, reason=entry["comment"], by=technician)
    elif entry["state"] != Run.State.DRAFT:
        request_evaluation(run, by=technician)
        finish_jobs()
        workflow.submit_run(run, by=technician)
    if entry["state"] == Run.State.RETURNED:
        workflow.return_run(run, reason=entry["comment"], by=signatory)
    if entry["state"] == Run.State.APPROVED:
        approve_and_issue(run, by=signatory)
        finish_jobs()
    if to := entry.get("delivered_to"):
        deliver(run.item.order, [run.item_id], to=to, on=days_ago(0), note=entry.get("comment", ""), by=technician)
    return run


def receive(entry: dict[str, Any], records: Records) -> None:
    items = [Item(**each | {"instrument": records.instruments[each["instrument"]]}) for each in entry["items"]]
    order = WorkOrder(
        customer=items[0].instrument.owner, received_on=days_ago(entry["days_ago"]), reference=entry["reference"]
    )
    receive_items(order, items, by=records.people["technician"])


def recall(entry: dict[str, Any], records: Records) -> None:
    standard, since = records.instruments[entry.pop("standard")], days_ago(entry.pop("days_ago"))
    declare_suspect(Recall(standard=standard, since=since, **entry), by=records.people["quality"])
    finish_jobs()


def _measure(entry: dict[str, Any], records: Records) -> Run:
    by, instrument = records.people["technician"], records.instruments[entry["instrument"]]
    item = Item(instrument=instrument, condition=entry["condition"], decision=entry.get("decision", "none"))
    setup.receive(WorkOrder(customer=instrument.owner, received_on=days_ago(entry["days_ago"] + 2)), item, by=by)
    run = setup.start_run(item, records.revisions[entry["procedure"]], by=by)
    setup.describe_run(run, {"performed_on": days_ago(entry["days_ago"]), **entry["circumstances"]}, by=by)
    setup.choose_standards(run, {need: records.instruments[code] for need, code in entry["standards"].items()}, by=by)
    texts = {
        Cell(point.pk, name, repeat): text
        for name, column in entry["readings"].items()
        for point, line in zip(run.points.all(), column, strict=True)
        for repeat, text in enumerate(line.split(), start=1)
    }
    enter_readings(run, texts, by=by)
    return run
