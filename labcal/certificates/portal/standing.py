"""Where a customer's instruments stand. Only work that this customer ordered counts, whoever owned them before."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass

from django.db import models
from django.db.models import Exists, OuterRef, Prefetch
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import User
from labcal.certificates.models import Certificate
from labcal.instruments.models import Instrument
from labcal.runs.models import Item, Reading, Run
from labcal.ui.lists.matching import unselective


class Stage(models.TextChoices):
    """In the order of the work."""

    RECEIVED = "received", _("Received")
    CALIBRATING = "calibrating", _("Being calibrated")
    AWAITING_APPROVAL = "awaiting-approval", _("Awaiting approval")
    ISSUED = "issued", _("Certificate issued")
    WITHDRAWN = "withdrawn", _("Certificate withdrawn")
    DELIVERED = "delivered", _("Delivered")
    SENT_BACK = "sent-back", _("Returned uncalibrated")


@dataclass(frozen=True)
class Standing:
    instrument: Instrument
    received_on: datetime.date | None
    stage: Stage | None
    certificate: Certificate | None
    """The valid one of the latest calibration."""
    delivered: Item | None = None
    """Its latest item, once that has left the laboratory."""

    @property
    def due_on(self) -> datetime.date | None:
        return self.certificate.run.due_on if self.certificate else None

    @property
    def is_overdue(self) -> bool:
        return self.due_on is not None and self.due_on < timezone.localdate()


def standings_of(instruments: Iterable[Instrument], user: User) -> list[Standing]:
    instruments = list(instruments)
    readings = Reading.objects.filter(point__run=OuterRef("pk"))
    issued = Certificate.objects.issued().filter(run=OuterRef("pk"))
    live = Run.objects.exclude(state=Run.State.CANCELLED)
    unfinished = live.filter(~Exists(issued)).annotate(is_begun=Exists(readings))
    ordered = Item.objects.filter(unselective(order__customer=user.customer_id), instrument__in=instruments)
    items = ordered.select_related("order").annotate(has_runs=Exists(live.filter(item=OuterRef("pk"))))
    items = items.prefetch_related(Prefetch("runs", unfinished)).order_by("order__received_on", "pk")
    latest_item = {item.instrument_id: item for item in items}

    valid = Certificate.objects.issued().filter(unselective(state=Certificate.State.VALID))
    valid = valid.filter(run__item__in=list(items))
    valid = valid.select_related("run__item").order_by("run__performed_on", "pk")
    latest_valid = {each.run.instrument_id: each for each in valid}
    certified = {each.run.item_id for each in valid}

    def standing(instrument: Instrument) -> Standing:
        item, certificate = latest_item.get(instrument.pk), latest_valid.get(instrument.pk)
        if item is None:
            return Standing(instrument, None, None, certificate)
        if item.delivered_on:
            return Standing(instrument, item.order.received_on, Stage(item.stage), certificate, item)
        # An amendment is paperwork on a finished calibration: it does not bring the instrument back to the bench.
        at_the_bench = [run for run in item.runs.all() if run.amends_id is None]
        stages = [_stage_of(run) for run in at_the_bench] if vars(item)["has_runs"] else [Stage.RECEIVED]
        finished = Stage.ISSUED if item.pk in certified else Stage.WITHDRAWN
        stage = min(stages, key=list(Stage).index, default=finished)
        return Standing(instrument, item.order.received_on, stage, certificate)

    return [standing(each) for each in instruments]


def _stage_of(unfinished: Run) -> Stage:
    if not unfinished.is_editable:
        return Stage.AWAITING_APPROVAL
    return Stage.CALIBRATING if vars(unfinished)["is_begun"] else Stage.RECEIVED
