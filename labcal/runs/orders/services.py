"""Receiving instruments, and handing them back."""

import datetime
from collections.abc import Iterable, Sequence

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import User
from labcal.audit.services import save, service
from labcal.instruments.models import Instrument
from labcal.instruments.services import KEEPERS, save_instrument
from labcal.runs.models import Run
from labcal.runs.orders.models import Item, Stage, WorkOrder
from labcal.ui.refusals import refuse_if

AGREED = ("condition", "request", "decision", "specification", "interval_months")


@service
def save_order(order: WorkOrder, new_items: Sequence[Item] = (), *, by: User) -> None:
    """Open or correct an order, and take instruments in on it. One that is not saved yet is registered."""
    require_role(by, *KEEPERS)
    if order.pk is None and not new_items:
        raise ValidationError(_("Enter at least one instrument."))
    if order.received_on > timezone.localdate():
        raise ValidationError({"received_on": _("The date of receipt is in the future.")})
    if order.pk:
        stored = WorkOrder.objects.get(pk=order.pk)
        order.stage = stored.stage
        if stored.received_on != order.received_on and (fault := _fault_of_new_date(order)):
            raise ValidationError({"received_on": fault})
    save(order, by=by)
    for item in new_items:
        instrument = item.instrument
        if instrument.owner_id != order.customer_id:
            raise ValidationError(_("%(code)s belongs to another owner than this order.") % {"code": instrument.code})
        if instrument.pk is None:
            save_instrument(instrument, [], by=by)
        item.order, item.instrument = order, instrument
        save(item, by=by)
    _follow_items(order, by)


def _fault_of_new_date(order: WorkOrder) -> str:
    runs = Run.objects.filter(item__order=order).exclude(state=Run.State.CANCELLED)
    if approved := runs.filter(state=Run.State.APPROVED).first():
        return _("The certificate of %(run)s states this date, so it can no longer be changed.") % {"run": approved}
    if earlier := runs.filter(performed_on__lt=order.received_on).first():
        message = _("%(run)s is dated %(day)s, before that. Change the run's date first.")
        return message % {"run": earlier, "day": date_format(earlier.performed_on)}
    if gone := order.items.filter(delivered_on__lt=order.received_on).first():
        return _("%(code)s had left the laboratory before that date.") % {"code": gone.instrument.code}
    return ""


def open_item_of(instrument: Instrument, *stages: Stage) -> Item | None:
    """Its oldest item at one of these stages, on an order of its present owner."""
    items = instrument.items.select_related("order").order_by("pk")
    return next(
        (each for each in items if each.stage in stages and each.order.customer_id == instrument.owner_id), None
    )


@service
def receive_items(order: WorkOrder, items: Sequence[Item], *, by: User) -> None:
    """At the desk, an instrument that is already in the laboratory is a slip, or a form that was sent twice."""
    known = (each.instrument for each in items if each.instrument.pk)
    refuse_if(
        _("%(code)s is already in the laboratory, on %(order)s. Remove it from this form.")
        % {"code": instrument.code, "order": here.order}
        for instrument in known
        if (here := open_item_of(instrument, Stage.WAITING, Stage.IN_WORK))
    )
    save_order(order, items, by=by)


def refresh_progress(item: Item) -> None:
    """Read anew all that a form does not change."""
    item.refresh_from_db(fields=["stage", "delivered_on", "delivered_to", "delivery_note"])


@service
def change_item(item: Item, *, by: User) -> None:
    """Once a run has begun, the agreement is changed from that run."""
    require_role(by, *KEEPERS)
    refresh_progress(item)
    if item.stage != Stage.WAITING:
        raise ValidationError(
            _("%(code)s is “%(stage)s”. What was agreed can now be changed only from an open run.")
            % {"code": item.instrument.code, "stage": item.get_stage_display()}
        )
    save(item, by=by)


def follow_runs(item: Item, by: User) -> None:
    """For the services that start, approve or cancel a run. An amendment is paperwork, and moves no instrument."""
    item.refresh_from_db()
    if item.delivered_on:
        return
    states = {state for state, amends in item.runs.values_list("state", "amends") if amends is None} - {
        Run.State.CANCELLED
    }
    item.stage = Stage.IN_WORK if states - {Run.State.APPROVED} else Stage.READY if states else Stage.WAITING
    save(item, by=by)
    _follow_items(item.order, by)


def _follow_items(order: WorkOrder, by: User) -> None:
    order.refresh_from_db()
    order.stage = min(order.items.values_list("stage", flat=True), key=Stage.values.index)
    save(order, by=by)


@service
def deliver(order: WorkOrder, item_ids: Iterable[int], *, to: str, on: datetime.date, note: str = "", by: User) -> None:
    """Hand items back, all or none. One that was never calibrated needs a note that says why."""
    require_role(by, *KEEPERS)
    order.refresh_from_db()
    items = list(order.items.filter(pk__in=list(item_ids)).select_related("instrument"))
    if not items:
        raise ValidationError(_("Tick the instruments that are leaving."))
    if not to.strip():
        raise ValidationError({"to": _("Say who takes them: a person or a carrier.")})
    refuse_if(filter(None, (_obstacle_to_leaving(item, note) for item in items)))
    runs = Run.objects.filter(item__in=items).exclude(state=Run.State.CANCELLED)
    earliest = runs.aggregate(last=Max("performed_on"))["last"] or order.received_on
    if not earliest <= on <= timezone.localdate():
        message = _("The date must lie between %(earliest)s, when they were received or calibrated, and today.")
        raise ValidationError({"on": message % {"earliest": date_format(earliest)}})
    for item in items:
        is_calibrated = item.stage == Stage.READY
        item.stage = Stage.DELIVERED if is_calibrated else Stage.SENT_BACK
        item.delivered_to, item.delivered_on, item.delivery_note = to, on, note
        action = gettext_noop("Delivered") if is_calibrated else gettext_noop("Returned uncalibrated")
        save(item, action, by=by, reason=note)
    _follow_items(order, by)


def _obstacle_to_leaving(item: Item, note: str) -> str:
    names = {"code": item.instrument.code}
    if item.delivered_on:
        return _("%(code)s has already left the laboratory.") % names
    if item.stage == Stage.IN_WORK:
        return _("%(code)s has a run that is not approved. Finish or cancel it first.") % names
    if item.stage == Stage.WAITING and not note.strip():
        return _("%(code)s was not calibrated. To return it as it is, say why in the note.") % names
    return ""


@service
def undo_delivery(item: Item, *, reason: str, by: User) -> None:
    """For a delivery that was recorded by mistake."""
    require_role(by, *KEEPERS)
    item.refresh_from_db()
    if not item.delivered_on:
        raise ValidationError(_("%(code)s is still in the laboratory.") % {"code": item.instrument.code})
    item.delivered_on, item.delivered_to, item.delivery_note = None, "", ""
    save(item, gettext_noop("Delivery undone"), by=by, reason=reason)
    follow_runs(item, by)
