import re

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import Customer, RestrictedQuerySet
from labcal.instruments.models import Instrument
from labcal.metrology import Refusal
from labcal.runs.decisions import Decision
from labcal.ui.keys import KeyField
from labcal.ui.lists.indexes import sort_indexes
from labcal.ui.refusals import say


class Stage(models.TextChoices):
    """Where an item stands, in the order of the work."""

    WAITING = "waiting", _("Waiting")
    IN_WORK = "in-work", _("In work")
    READY = "ready", _("Ready for delivery")
    DELIVERED = "delivered", _("Delivered")
    SENT_BACK = "sent-back", _("Returned uncalibrated")


class WorkOrder(models.Model):
    """What one customer brought in on one day. Without a customer, it is the laboratory's own work."""

    customer = models.ForeignKey(Customer, models.PROTECT, null=True, blank=True, related_name="orders")
    received_on = models.DateField(_("received on"), default=timezone.localdate)
    reference = models.CharField(
        _("customer's reference"), max_length=100, blank=True, help_text=_("Their purchase order or delivery note.")
    )
    reference_key = KeyField(source="reference")
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.WAITING, editable=False)
    """That of its least advanced item."""

    objects = RestrictedQuerySet["WorkOrder"].as_manager()

    class Meta:
        indexes = sort_indexes(
            ["customer", "received_on", "stage", "reference_key"],
            orders_by_stage=["stage"],
            orders_by_date=["received_on"],
            orders_by_reference=["reference_key"],
            orders_by_customer=["customer", "received_on"],
        )

    def __str__(self) -> str:
        return gettext("Order %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("order", args=[self.pk])


class Item(models.Model):
    """One instrument of a work order, with what was agreed for it."""

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="items")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="items")
    condition = models.CharField(_("condition on receipt"), max_length=300)
    request = models.CharField(_("what was asked for"), max_length=300, blank=True)
    decision = models.CharField(
        _("statement of conformity"),
        max_length=20,
        choices=Decision,
        default=Decision.NONE,
        help_text=_("Only where the customer agreed to one."),
    )
    specification = models.CharField(
        _("agreed specification (±)"),
        max_length=200,
        blank=True,
        help_text=_("Only if it differs from the instrument's own, for example 0.05 % + 2 digits."),
    )
    interval_months = models.PositiveSmallIntegerField(
        _("agreed interval, in months"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(240)],
        help_text=_("Only if the customer wants a due date on the certificate and the label."),
    )
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.WAITING, editable=False)
    delivered_on = models.DateField(null=True, blank=True)
    delivered_to = models.CharField(max_length=200, blank=True)
    delivery_note = models.CharField(max_length=300, blank=True)

    objects = RestrictedQuerySet["Item"].as_manager()

    class Meta:
        indexes = [models.Index(fields=["stage", "id"], name="items_by_stage")]

    def __str__(self) -> str:
        return str(self.instrument)

    def get_absolute_url(self) -> str:
        return reverse("order", args=[self.order_id])

    def clean(self) -> None:
        if self.specification and self.decision == Decision.NONE:
            raise ValidationError({"decision": _("A specification was agreed, so choose its decision rule too.")})
        if self.specification and (fault := self._specification_fault()):
            raise ValidationError({"specification": fault})

    def _specification_fault(self) -> str:
        """It must suit one range at least. A bare number could be in the unit of the points or of the errors."""
        if not re.search(r"[^\d\s.,±+-]", self.specification):
            return gettext("Write the specification with its unit, such as “5 mV” or “0.1 %”.")
        faults = []
        for each in self.instrument.ranges.all() if self.instrument_id else ():
            try:
                if each.limit(self.specification, each.full_scale, each.unit) > 0:
                    return ""
                faults.append(gettext("A specification is greater than zero."))
            except Refusal as refusal:
                faults.append(say(refusal.message))
        return faults[0] if faults else ""
