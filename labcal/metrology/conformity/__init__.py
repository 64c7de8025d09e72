"""Conformity with a tolerance (JCGM 106, ILAC-G8)."""

from labcal.metrology.conformity.decision import Conformity, Measurement, Rule, Tolerance, Verdict, decide
from labcal.metrology.conformity.risk import Population, global_risks, guard_for_global_risk

__all__ = [
    "Conformity",
    "Measurement",
    "Population",
    "Rule",
    "Tolerance",
    "Verdict",
    "decide",
    "global_risks",
    "guard_for_global_risk",
]
