import datetime
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import RestrictedQuerySet, User
from labcal.audit.models import StoredFile, Unchangeable
from labcal.instruments.models import Instrument
from labcal.instruments.units import convert, convertible, interchangeable
from labcal.metrology import Refusal, size_of
from labcal.ui.fields import DecimalText, DocumentField
from labcal.ui.refusals import say


class Calibration(models.Model):
    """One calibration of one instrument. A wrong record is voided and entered again, never edited."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="calibrations")
    external = models.BooleanField(default=True)
    issuer = models.CharField(_("issuer"), max_length=200)
    accreditation = models.CharField(
        _("accreditation"), max_length=200, blank=True, help_text=_("The issuer's accreditation body and number.")
    )
    number = models.CharField(_("certificate number"), max_length=100)
    date = models.DateField(_("date of calibration"))
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    originals = models.ManyToManyField(StoredFile, related_name="+", blank=True)
    """The spreadsheets, DCC or pasted texts that its table was read from."""
    rests_on = models.ManyToManyField("self", symmetrical=False, related_name="supports", blank=True)
    is_void = models.BooleanField(default=False)
    is_superseded = models.BooleanField(default=False)
    """Void only because its certificate was replaced by one with the same figures, so what rests on it stands."""
    is_suspect = models.BooleanField(default=False)
    """It rests on a recalled standard, and the quality manager has not cleared it."""

    objects = RestrictedQuerySet["Calibration"].as_manager()

    class Meta:
        ordering = ["-date", "-pk"]
        verbose_name = _("calibration")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.pk])

    def clean(self) -> None:
        if self.date and self.valid_until and self.valid_until < self.date:
            raise ValidationError({"valid_until": _("The validity ends before the date of calibration.")})

    def is_expired_on(self, day: datetime.date) -> bool:
        return self.valid_until is not None and self.valid_until < day


class HeldFile(models.Model):
    """An upload on a form that is not saved yet. Like a session it is no record, and it is soon thrown away."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    since = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class Row(Unchangeable):
    """One line of a calibration's table, as its certificate states it."""

    class States(models.TextChoices):
        VALUE = "value", _("Value")
        CORRECTION = "correction", _("Correction")
        ERROR = "error", _("Error")

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="rows")
    function = models.CharField(_("function"), max_length=100, blank=True)
    piece = models.CharField(_("piece"), max_length=60, blank=True)
    """The marking of one piece of a set."""
    full_scale = DecimalText(_("range"), blank=True)
    """Of the range that the line was measured on, in `unit`, where the instrument has several."""
    nominal = DecimalText(_("nominal value"))
    unit = models.CharField(_("unit"), max_length=30)
    states = models.CharField(_("the certificate states"), max_length=10, choices=States, default=States.VALUE)
    figure = DecimalText(_("figure"))
    figure_unit = models.CharField(_("its unit"), max_length=30, blank=True)
    expanded = models.CharField("U", max_length=100)
    k = DecimalText("k")
    dof = DecimalText(_("degrees of freedom"), blank=True)
    before_adjustment = models.BooleanField(_("before adjustment"), default=False)
    limits = DocumentField(default=list, blank=True)
    """The lower and upper limits that the figure was judged against, in its unit; empty where it was not."""
    verdict = models.CharField(max_length=20, blank=True)
    shares = DocumentField(default=dict, blank=True)
    """For a line issued here: what part of its value's standard uncertainty each independent source of error has.

    The parts are signed and their squares add up to 1. Two lines are correlated by the sources that they share.
    """

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.nominal} {self.unit}"

    def clean(self) -> None:
        self.figure_unit = self.figure_unit or self.unit
        if not (self.nominal and self.unit and self.figure and self.expanded and self.k):
            return
        for name in ("k", "dof"):
            if getattr(self, name) and Decimal(getattr(self, name)) <= 0:
                raise ValidationError({name: _("Enter a number greater than zero.")})
        if self.states != self.States.VALUE and not convertible(self.figure_unit, self.unit):
            message = _("A correction or error in %(figure_unit)s cannot be added to a value in %(unit)s.")
            raise ValidationError({"figure_unit": message % {"figure_unit": self.figure_unit, "unit": self.unit}})
        try:
            self.expanded_uncertainty()
        except Refusal as refusal:
            raise ValidationError({"expanded": say(refusal.message)}) from refusal

    @property
    def has_correction(self) -> bool:
        """False where the value is another quantity than the point, as a thermometer's resistance at a temperature."""
        return self.states != self.States.VALUE or interchangeable(self.figure_unit, self.unit)

    def nominal_in(self, unit: str) -> Decimal:
        return convert(Decimal(self.nominal), self.unit, unit)

    def correction(self) -> Decimal:
        """What is added to the nominal value or the indication to give the value, in the figure's unit."""
        figure = Decimal(self.figure)
        if self.states == self.States.VALUE:
            return figure - self.nominal_in(self.figure_unit)
        return figure if self.states == self.States.CORRECTION else -figure

    def value(self) -> Decimal:
        """In the figure's unit."""
        if self.states == self.States.VALUE:
            return Decimal(self.figure)
        return self.nominal_in(self.figure_unit) + self.correction()

    def expanded_uncertainty(self) -> float:
        """In the figure's unit. A relative U is taken of the value, never of the correction."""
        return size_of(self.expanded, unit=self.figure_unit, estimate=float(self.value()))
