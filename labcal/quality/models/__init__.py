from labcal.quality.models.checks import Check
from labcal.quality.models.intervals import IntervalDecision

__all__ = ["Check", "IntervalDecision"]
