from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import RestrictedQuerySet, User
from labcal.instruments.models import Instrument, Withdrawal
from labcal.runs.models import Run
from labcal.traceability.models import Calibration
from labcal.ui.fields import DecimalText, DocumentField


class Recall(models.Model):
    """A standard that is suspect. Its error, where known, is the true value minus the value that was used."""

    class State(models.TextChoices):
        PROPOSED = "proposed", _("Proposed")
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")
        DISMISSED = "dismissed", _("Dismissed")

    standard = models.ForeignKey(Instrument, models.PROTECT, related_name="recalls")
    state = models.CharField(max_length=10, choices=State, default=State.PROPOSED, db_index=True)
    since = models.DateField(_("suspect since"), help_text=_("The last day on which it was known to be sound."))
    until = models.DateField(
        _("until"),
        null=True,
        blank=True,
        help_text=_("Only if it has been put right since. Left empty, the standard is withdrawn."),
    )
    reason = models.TextField(_("reason"), max_length=2000, blank=True)
    found = models.ForeignKey(
        Calibration,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("the values of a later calibration, as found"),
    )
    offset = DecimalText(_("or an offset"), blank=True)
    unit = models.CharField(_("its unit"), max_length=30, blank=True)
    ppm = DecimalText(_("and a part of the value, in ppm"), blank=True)
    function = models.CharField(_("only in the function"), max_length=100, blank=True)
    piece = models.CharField(
        _("only in the piece"), max_length=60, blank=True, help_text=_("Of a set: its marking or its nominal value.")
    )
    withdrawal = models.OneToOneField(Withdrawal, models.PROTECT, null=True, blank=True, related_name="+")
    round = models.PositiveIntegerField(default=0)
    """Counts the statements of the error, so that work on an earlier one is dropped."""
    created_at = models.DateTimeField(default=timezone.now)

    objects = RestrictedQuerySet["Recall"].as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return gettext("Recall %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("recall", args=[self.pk])

    def clean(self) -> None:
        if self.since and self.since > timezone.localdate():
            raise ValidationError({"since": _("That date is in the future.")})
        if self.since and self.until and not self.since <= self.until <= timezone.localdate():
            raise ValidationError({"until": _("That date must lie between the start of the period and today.")})
        if self.found_id and (self.offset or self.ppm):
            raise ValidationError(_("Give the error in one way: a later calibration, or figures."))

    @property
    def keeps_standard_out(self) -> bool:
        return self.withdrawal is not None and self.withdrawal.until is None

    @property
    def has_error(self) -> bool:
        return bool(self.found_id or self.offset or self.ppm)


class Finding(models.Model):
    """One run that rests on a recalled standard. The run and its certificate are never altered."""

    class Decision(models.TextChoices):
        NO_EFFECT = "no-effect", _("No significant effect")
        NOTIFY = "notify", _("Tell the customer")
        REPLACE = "replace", _("Replace the certificate")
        RECALIBRATE = "recalibrate", _("Calibrate again")

    recall = models.ForeignKey(Recall, models.PROTECT, related_name="findings")
    run = models.ForeignKey(Run, models.PROTECT, related_name="findings")
    is_examined = models.BooleanField(default=False)
    through = models.CharField(max_length=300, blank=True)
    """The codes of the affected standards that the run used."""
    points = DocumentField(default=list, blank=True)
    """Each point before and after, as `recall.examination.Move`."""
    row_shifts = DocumentField(default=dict, blank=True)
    """By the id of a row of the run's calibration record: how far its value moves. The next level takes it up."""
    largest_move = models.FloatField(null=True, blank=True)
    """As a multiple of that point's U."""
    changed_verdicts = models.PositiveIntegerField(default=0)
    fault = models.TextField(blank=True)
    decision = models.CharField(_("decision"), max_length=20, choices=Decision, blank=True)
    note = models.TextField(_("note"), max_length=2000, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["-changed_verdicts", models.F("largest_move").desc(nulls_last=True), "pk"]
        constraints = [models.UniqueConstraint(fields=["recall", "run"], name="one_finding_a_run")]
        indexes = [models.Index(fields=["recall", "is_examined"])]

    def __str__(self) -> str:
        return f"{self.recall}: {self.run}"

    @property
    def other_recalls(self) -> list[Recall]:
        """Each recall moves a result alone. Two that both leave a verdict as it is may change it together."""
        others = (each.recall for each in self.run.findings.all() if each.pk != self.pk)
        return [recall for recall in others if recall.state != Recall.State.DISMISSED]
