from labcal.quality.models.checks import Check
from labcal.quality.models.intervals import IntervalDecision
from labcal.quality.models.recall import Finding, Recall

__all__ = ["Check", "Finding", "IntervalDecision", "Recall"]
