from labcal.quality.models.checks import Check
from labcal.quality.models.intervals import IntervalDecision
from labcal.quality.models.recall import Finding, Recall
from labcal.quality.models.reminders import Reminder

__all__ = ["Check", "Finding", "IntervalDecision", "Recall", "Reminder"]
