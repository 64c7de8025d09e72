"""The uncertainty engine: a budget in, a result out (JCGM 100, 101 and 106). It needs neither Django nor a database."""

from labcal.metrology.evaluation import evaluate
from labcal.metrology.refusal import Notice, Refusal
from labcal.metrology.result import Result
from labcal.metrology.sizes import size_of
from labcal.metrology.source import parse_budget, read_budget
from labcal.metrology.units import conversion_factor, same_scale

__all__ = [
    "Notice",
    "Refusal",
    "Result",
    "conversion_factor",
    "evaluate",
    "parse_budget",
    "read_budget",
    "same_scale",
    "size_of",
]
