from django.db import models

from labcal.instruments.models import Instrument


class Reminder(models.Model):
    """That one due date of one instrument was announced. The constraint is what makes it happen only once."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="reminders")
    due_on = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["instrument", "due_on"], name="one_reminder_a_due_date")]

    def __str__(self) -> str:
        return f"{self.instrument_id}: {self.due_on}"
