from datetime import timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import Customer, RestrictedQuerySet
from labcal.instruments.names import name_key
from labcal.instruments.units import convert
from labcal.metrology import Refusal, size_of
from labcal.ui.fields import DecimalText
from labcal.ui.figures import figure, quantity
from labcal.ui.keys import KeptDate, KeyField
from labcal.ui.lists.indexes import sort_indexes
from labcal.ui.lists.matching import having, unselective
from labcal.ui.refusals import say

NOTICE_DAYS = 30
"""How long before its date a calibration counts as due."""


class InstrumentQuerySet(RestrictedQuerySet["Instrument"]):
    def of_customer(self, customer_id: int) -> "InstrumentQuerySet":
        return self.filter(having(self.model, owner_id=customer_id))

    def all_standards(self) -> "InstrumentQuerySet":
        """By their ids, or SQLite would walk the whole register in the order that is asked for."""
        return self.filter(pk__in=Instrument.objects.filter(is_standard=True).values("pk"))

    def standards(self, kind: str) -> "InstrumentQuerySet":
        kinds = self.all_standards().values_list("kind", flat=True)
        return self.all_standards().filter(kind__in={each for each in kinds if name_key(each) == name_key(kind)})

    def due_within(self, days: int) -> "InstrumentQuerySet":
        """Those in service, with the overdue ones."""
        in_service = self.filter(unselective(status=Instrument.Status.ACTIVE))
        return in_service.filter(due_on__lte=timezone.localdate() + timedelta(days=days))


class Instrument(models.Model):
    class Status(models.TextChoices):
        ACTIVE = "active", _("In service")
        WITHDRAWN = "withdrawn", pgettext_lazy("instrument", "Withdrawn")
        RETIRED = "retired", _("Retired")

    class Lookup(models.TextChoices):
        EXACT = "exact", _("Only at its calibrated points")
        INTERPOLATE = "interpolate", _("Interpolated between its points")
        FIT = "fit", _("On a curve fitted to its points")
        SET = "set", _("As a set, whose pieces combine")
        SPECIFICATION = "specification", _("Within its specification, with no correction")

    code = models.CharField(_("code"), max_length=60, db_index=True, help_text=_("The tag that it is known by."))
    description = models.CharField(_("description"), max_length=200)
    maker = models.CharField(_("maker"), max_length=100, blank=True)
    model = models.CharField(_("model"), max_length=100, blank=True)
    serial = models.CharField(_("serial number"), max_length=100, blank=True)
    owner = models.ForeignKey(
        Customer, models.PROTECT, null=True, blank=True, related_name="instruments", verbose_name=_("owner")
    )
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.ACTIVE)
    interval_months = models.PositiveSmallIntegerField(
        _("calibration interval, in months"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(240)],
    )
    is_standard = models.BooleanField(_("serves as a standard"), default=False)
    kind = models.CharField(
        _("kind of standard"), max_length=60, blank=True, help_text=_("Procedures ask for their standards by kind.")
    )

    lookup = models.CharField(_("the standard is used"), max_length=20, choices=Lookup, default=Lookup.EXACT)
    degree = models.PositiveSmallIntegerField(
        _("degree of the fitted curve"), default=1, validators=[MinValueValidator(1), MaxValueValidator(5)]
    )

    imported_calibrated_on = models.DateField(_("last calibration, as imported"), null=True, blank=True)
    imported_due_on = models.DateField(_("due date, as imported"), null=True, blank=True)
    """What an imported register said. These dates are no calibration: nothing can be traced to them."""

    due_on = KeptDate(null=True, blank=True, editable=False)
    """When its next calibration is due. `labcal.quality.due` keeps it."""
    code_key = KeyField(source="code")
    serial_key = KeyField(source="serial")
    description_key = KeyField(source="description")

    objects = InstrumentQuerySet.as_manager()

    class Meta:
        ordering = ["code", "pk"]
        verbose_name = _("instrument")
        indexes = [
            *sort_indexes(
                ["is_standard", "owner", "due_on", "status", "code_key", "serial_key", "description_key"],
                instruments_by_code=["code_key"],
                instruments_by_serial=["serial_key"],
                instruments_by_description=["description_key"],
                instruments_by_due_date=["due_on"],
                instruments_by_status=["status", "code_key"],
                instruments_by_owner=["owner", "due_on"],
            ),
            models.Index(fields=["status", "due_on", "id"], name="instruments_due_by_status"),
            models.Index(fields=["id"], condition=models.Q(is_standard=True), name="standards"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["owner", "code"],
                condition=models.Q(owner__isnull=False),
                name="one_code_a_customer",
                violation_error_message=_("This customer already has an instrument with this code."),
            ),
            models.UniqueConstraint(
                fields=["code"],
                condition=models.Q(owner__isnull=True),
                name="one_code_in_the_laboratory",
                violation_error_message=_("The laboratory already has an instrument with this code."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.code} · {self.description}"

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.pk])

    def clean(self) -> None:
        if self.is_standard and self.owner_id:
            raise ValidationError({"is_standard": _("Only the laboratory's own instruments can serve as standards.")})
        if self.is_standard and not self.kind:
            raise ValidationError({"kind": _("Say what kind of standard this is, so that procedures can find it.")})


class Withdrawal(models.Model):
    """A period in which an instrument was out of service. It is usable again on the day that the period ends."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="withdrawals")
    since = models.DateField()
    until = models.DateField(null=True, blank=True)
    is_recall = models.BooleanField(default=False)
    """Only the recall that opened it ends it."""

    def __str__(self) -> str:
        return f"{self.since} – {self.until or ''}"


class Range(models.Model):
    """One measuring range. A gauge block or a weight has one whose limits are both its nominal value."""

    instrument = models.ForeignKey(Instrument, models.CASCADE, related_name="ranges")
    function = models.CharField(_("function"), max_length=100, blank=True)
    lower = DecimalText(_("from"))
    upper = DecimalText(_("to"))
    unit = models.CharField(_("unit"), max_length=30)
    resolution = DecimalText(_("resolution"), blank=True)
    specification = models.CharField(_("specification (±)"), max_length=200, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("range")

    def __str__(self) -> str:
        return range_text(self.lower, self.upper, self.unit)

    def clean(self) -> None:
        if not (self.lower and self.upper and self.unit):
            return
        if Decimal(self.lower) > Decimal(self.upper):
            raise ValidationError({"upper": _("The range ends below its start.")})
        if self.resolution and Decimal(self.resolution) <= 0:
            raise ValidationError({"resolution": _("A resolution is greater than zero.")})
        try:
            self.limit(self.specification or "0", self.full_scale, self.unit)
        except Refusal as refusal:
            raise ValidationError(
                {"specification" if self.specification else "unit": say(refusal.message)}
            ) from refusal

    @property
    def full_scale(self) -> Decimal:
        return max(abs(Decimal(self.lower)), abs(Decimal(self.upper)))

    def covers(self, value: Decimal, unit: str) -> bool:
        return Decimal(self.lower) <= convert(value, unit, self.unit) <= Decimal(self.upper)

    def limit(self, specification: str, value: Decimal, unit: str) -> float:
        """A data sheet's limit of error at a value on this range, in the range's unit."""
        return size_of(
            specification,
            unit=self.unit,
            estimate=float(convert(value, unit, self.unit)),
            range=float(self.full_scale) or None,
            step=float(self.resolution) if self.resolution else None,
        )


def range_text(lower: str, upper: str, unit: str) -> str:
    if Decimal(lower) == Decimal(upper):
        return quantity(upper, unit)
    if Decimal(lower) == -Decimal(upper):
        return f"±{quantity(upper, unit)}"
    return gettext("%(lower)s to %(upper)s") % {"lower": figure(lower), "upper": quantity(upper, unit)}
