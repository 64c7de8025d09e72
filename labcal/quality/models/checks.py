"""Intermediate checks of standards (ISO/IEC 17025 6.4.10)."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import RestrictedQuerySet, User
from labcal.instruments.models import Instrument
from labcal.ui.fields import DecimalText
from labcal.ui.figures import decimal_text

# In combined standard uncertainties, from clause 4.7 of the assessors' guide.
WARNING_FACTOR = Decimal("2.83")
ACTION_FACTOR = Decimal("3.69")


class Check(models.Model):
    """It keeps its own reference value and u_c, so a new calibration moves the limits of later checks only."""

    class State(models.TextChoices):
        IN_CONTROL = "pass", _("In control")
        WARNING = "warning", _("Beyond the warning limit")
        ACTION = "fail", _("Beyond the action limit")

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="checks")
    point = models.CharField(
        _("what is checked"), max_length=100, help_text=_("Checks with the same name share a control chart.")
    )
    date = models.DateField(_("date of the check"), default=timezone.localdate)
    value = DecimalText(_("value found"))
    unit = models.CharField(_("unit"), max_length=30, help_text=_("Of all three figures."))
    reference = DecimalText(_("reference value"), help_text=_("What the check should find: the chart's centre line."))
    uncertainty = DecimalText(
        _("combined standard uncertainty"), help_text=_("Of the check, with k = 1: not the expanded uncertainty.")
    )
    remark = models.CharField(_("remark"), max_length=300, blank=True)
    checked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    is_void = models.BooleanField(default=False)

    objects = RestrictedQuerySet["Check"].as_manager()

    class Meta:
        ordering = ["date", "pk"]
        verbose_name = _("intermediate check")

    def __str__(self) -> str:
        return f"{self.point}: {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("control_chart", args=[self.pk])

    def clean(self) -> None:
        if self.uncertainty and Decimal(self.uncertainty) <= 0:
            raise ValidationError({"uncertainty": _("Enter a number greater than zero.")})

    @property
    def deviation(self) -> Decimal:
        return Decimal(self.value) - Decimal(self.reference)

    @property
    def deviation_text(self) -> str:
        return f"{self.deviation:zf}"

    @property
    def limit_texts(self) -> tuple[str, str]:
        return decimal_text(self.warning_limit), decimal_text(self.action_limit)

    @property
    def warning_limit(self) -> Decimal:
        return WARNING_FACTOR * Decimal(self.uncertainty)

    @property
    def action_limit(self) -> Decimal:
        return ACTION_FACTOR * Decimal(self.uncertainty)

    @property
    def state(self) -> "Check.State":
        if abs(self.deviation) > self.action_limit:
            return self.State.ACTION
        return self.State.WARNING if abs(self.deviation) > self.warning_limit else self.State.IN_CONTROL
