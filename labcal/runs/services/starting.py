"""Starting a run from an instrument, whether or not the front desk has received it."""

import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.accounts.models import User
from labcal.audit.services import service
from labcal.instruments.models import Instrument
from labcal.procedures.models import Revision
from labcal.runs.models import Item, Run, WorkOrder
from labcal.runs.orders.models import Stage
from labcal.runs.orders.services import change_item, open_item_of, save_order
from labcal.runs.services import setup


def item_to_start(instrument: Instrument) -> Item:
    """The instrument's waiting item, or else an unsaved one on a new order."""
    waiting = open_item_of(instrument, Stage.WAITING)
    return waiting or Item(instrument=instrument, order=WorkOrder(customer=instrument.owner))


@service
def receive_and_start(item: Item, received_on: datetime.date, revision: Revision, *, by: User) -> Run:
    item.order.received_on = received_on
    if item.pk:
        save_order(item.order, by=by)
        change_item(item, by=by)
    else:
        setup.receive(item.order, item, by=by)
    return setup.start_run(item, revision, by=by)


@service
def start_once(item: Item, revision: Revision, received_on: datetime.date | None = None, *, by: User) -> Run:
    """In a browser, a second open run by the same procedure is a form that was sent again."""
    runs = item.instrument.runs.filter(revision=revision, amends=None, state__in=[Run.State.DRAFT, Run.State.RETURNED])
    if begun := runs.first():
        message = _("%(code)s already has %(run)s by this procedure. Go on with that run, or cancel it first.")
        raise ValidationError(message % {"code": item.instrument.code, "run": begun})
    if received_on:
        return receive_and_start(item, received_on, revision, by=by)
    return setup.start_run(item, revision, by=by)
