from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import User
from labcal.audit.models import Unchangeable
from labcal.traceability.models import Calibration


class IntervalDecision(Unchangeable):
    """What a person made of the interval that an instrument's history suggested."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="+")
    """The instrument's latest at the time."""
    suggested_months = models.PositiveSmallIntegerField()
    is_accepted = models.BooleanField()
    reason = models.TextField(_("reason"), max_length=2000, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_on = models.DateField(default=timezone.localdate)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.decided_on}: {self.suggested_months}"
