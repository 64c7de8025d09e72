"""Starting a run from an instrument, whether or not the front desk has received it."""

import datetime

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
