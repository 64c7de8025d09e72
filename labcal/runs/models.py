import datetime
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import Customer, Laboratory, RestrictedQuerySet, User
from labcal.audit.models import StoredFile, Unchangeable
from labcal.instruments.models import Instrument, Range
from labcal.procedures.definition import Condition, Function
from labcal.procedures.models import Revision
from labcal.runs.orders.models import Item as Item
from labcal.runs.orders.models import WorkOrder as WorkOrder
from labcal.traceability.models import Calibration
from labcal.ui.fields import DecimalText, DocumentField
from labcal.ui.figures import quantity
from labcal.ui.keys import Key
from labcal.ui.lists.copies import ListCopy, copy_of
from labcal.ui.lists.indexes import sort_indexes


class Run(models.Model):
    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SUBMITTED = "submitted", _("Submitted")
        RETURNED = "returned", _("Returned")
        APPROVED = "approved", _("Approved")
        CANCELLED = "cancelled", _("Cancelled")

    item = models.ForeignKey(Item, models.PROTECT, related_name="runs")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="runs")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="runs")
    technician = models.ForeignKey(User, models.PROTECT, related_name="runs")
    contributors = models.ManyToManyField(User, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT, db_index=True)
    version = models.PositiveIntegerField(default=0)
    """Counts saves, so that an open page can tell whether it is behind."""
    performed_on = models.DateField(_("date of calibration"), default=timezone.localdate)
    location = models.CharField(
        _("place of calibration"), max_length=300, blank=True, help_text=_("Leave empty for the laboratory itself.")
    )
    temperature = DecimalText(blank=True)
    humidity = DecimalText(blank=True)
    pressure = DecimalText(blank=True)
    deviations = models.TextField(_("deviations from the procedure"), blank=True, max_length=2000)
    remarks = models.TextField(_("remarks for the certificate"), blank=True, max_length=2000)
    amends = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="amendments")
    """The run whose certificate this one's will replace."""
    amendment = models.TextField(_("what changed, and why"), blank=True, max_length=2000)
    return_comment = models.TextField(blank=True)
    cancellation_reason = models.TextField(blank=True)
    files = models.ManyToManyField(StoredFile, related_name="+")

    objects = RestrictedQuerySet["Run"].as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["state", "id"], name="runs_by_state"),
            models.Index(fields=["technician", "state", "id"], name="runs_by_technician"),
            models.Index(fields=["performed_on", "id"], name="runs_by_date"),
        ]

    def __str__(self) -> str:
        return gettext("Run %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_editable(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.RETURNED)

    @property
    def due_on(self) -> datetime.date | None:
        """Only where the customer agreed to an interval."""
        months = self.item.interval_months
        return self.performed_on + relativedelta(months=months) if months else None

    def condition(self, condition: Condition) -> Decimal | None:
        text = getattr(self, condition.value)
        return Decimal(text) if text else None

    @property
    def environment(self) -> list[tuple[str, str]]:
        """The label and the quantity of each condition that was recorded."""
        recorded = ((each, getattr(self, each.value)) for each in Condition)
        return [(str(each.label), quantity(text, each.unit)) for each, text in recorded if text]

    @property
    def language(self) -> str:
        """Of its certificate."""
        return (self.item.order.customer or Laboratory.get()).language

    @property
    def stated_deviations(self) -> str:
        """Those that the technician wrote, and the points that were left out."""
        omitted: dict[tuple[str, Range, str], list[str]] = {}
        for each in self.points.exclude(omission="").select_related("range") if self.pk else []:
            omitted.setdefault((each.function.name, each.range, each.omission), []).append(str(each))
        stated = [
            ngettext(
                "%(function)s: the point %(points)s, on the range %(range)s, was left out. Reason: %(reason)s",
                "%(function)s: the points %(points)s, on the range %(range)s, were left out. Reason: %(reason)s",
                len(points),
            )
            % {"function": function, "points": "; ".join(points), "range": on, "reason": reason}
            for (function, on, reason), points in omitted.items()
        ]
        return "\n".join(filter(None, [self.deviations, *stated]))

    def load_points(self, *, with_left_out: bool = False) -> list["Point"]:
        """With all that resolving and showing them needs, in a fixed number of queries."""
        current = models.Prefetch("readings", Reading.objects.filter(is_replaced=False))
        points = self.points.all() if with_left_out else self.points.filter(omission="")
        return list(points.select_related("range__instrument", "evaluation").prefetch_related(current))


class StandardUsed(models.Model):
    """The standard that meets one of the procedure's needs."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="standards")
    need = models.CharField(max_length=100)
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="uses")
    calibration = models.ForeignKey(Calibration, models.PROTECT, null=True, blank=True, related_name="uses")
    """Fixed when the run is submitted."""

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["run", "need"], name="one_standard_a_need")]

    def __str__(self) -> str:
        return f"{self.need}: {self.instrument.code}"


class Point(models.Model):
    class Phase(models.TextChoices):
        AS_FOUND = "as-found", _("As found")
        AS_LEFT = "as-left", _("As left")

    run = models.ForeignKey(Run, models.PROTECT, related_name="points")
    function_index = models.PositiveSmallIntegerField()
    phase = models.CharField(max_length=10, choices=Phase, default=Phase.AS_FOUND)
    range = models.ForeignKey(Range, models.PROTECT, related_name="+")
    nominal = DecimalText(_("nominal value"))
    corrections = DocumentField(default=dict, blank=True)
    """From a recall, by input: the id of the calibration that was wrong, and what to add to the value that it gives."""
    evaluation = models.OneToOneField("Evaluation", models.PROTECT, null=True, blank=True, related_name="+")
    """The latest one."""
    omission = models.TextField(blank=True, default="")
    """Why the point is left out. Empty for one that counts."""

    class Meta:
        ordering = ["function_index", "phase", "pk"]

    def __str__(self) -> str:
        label = quantity(self.nominal, self.function.unit)
        return f"{label} ({self.get_phase_display().lower()})" if self.phase == self.Phase.AS_LEFT else label

    def get_absolute_url(self) -> str:
        return reverse("point", args=[self.run_id, self.pk])

    @property
    def current_readings(self) -> list["Reading"]:
        return [each for each in self.readings.all() if not each.is_replaced]

    @property
    def function(self) -> Function:
        return self.run.revision.definition.functions[self.function_index]


class Reading(models.Model):
    """One observation, as first entered. A correction is a new row; an empty text takes a reading back."""

    point = models.ForeignKey(Point, models.PROTECT, related_name="readings")
    input = models.CharField(max_length=200)
    repeat = models.PositiveSmallIntegerField()
    text = DecimalText(blank=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="+")
    reason = models.TextField(blank=True)
    is_replaced = models.BooleanField(default=False)
    is_left_out = models.BooleanField(default=False)
    """Leaving a reading out is a new row too, with the same text and a reason."""

    class Meta:
        ordering = ["repeat", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["point", "input", "repeat"], condition=models.Q(is_replaced=False), name="one_reading_a_cell"
            )
        ]

    def __str__(self) -> str:
        return self.text

    @property
    def label(self) -> str:
        return f"{self.point.function.description_of(self.input)} {self.repeat}"


class Evaluation(Unchangeable):
    """All that decided a point's figures. `labcal.metrology.evaluate(budget, seed=seed)` gives `result` again."""

    point = models.ForeignKey(Point, models.PROTECT, related_name="evaluations")
    budget = DocumentField()
    basis = DocumentField()
    """Which records the budget's figures came from."""
    seed = models.PositiveBigIntegerField()
    result = DocumentField()
    engine_version = models.CharField(max_length=40)
    evaluated_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.point_id}: {self.evaluated_at}"


class ListedRun(ListCopy):
    origin = Run
    sources = {"code_key": "instrument__code_key", "serial_key": "instrument__serial_key", "owner": "instrument__owner"}

    state = models.CharField(max_length=10)
    performed_on = models.DateField()
    technician = copy_of(User)
    code_key = Key()
    serial_key = Key()
    owner = copy_of(Customer, null=True, db_index=False)

    objects = RestrictedQuerySet["ListedRun"].as_manager()

    class Meta:
        indexes = sort_indexes(
            ["owner", "performed_on", "technician", "state", "code_key", "serial_key"],
            listed_runs_by_number=[],
            listed_runs_by_date=["performed_on"],
            listed_runs_by_state=["state"],
            listed_runs_by_owner=["owner", "performed_on"],
        )
