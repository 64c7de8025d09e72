"""Validation of the GUM's interval against Monte Carlo's (JCGM 101 clause 8)."""

from labcal.metrology.montecarlo.batches import StandardErrors
from labcal.metrology.result import Interval
from labcal.metrology.rounding import last_place, round_uncertainty


def numerical_tolerance(u: float, digits: int) -> float:
    """δ of JCGM 101 7.9.2: half a unit in the last significant digit of u."""
    return float(f"5e{last_place(round_uncertainty(u, digits, 'nearest')) - 1}") if u else 0.0


def differences(value: float, U: float, interval: Interval) -> tuple[float, float]:
    """d_low and d_high of JCGM 101 8.1.3."""
    return abs(value - interval[0] - U), abs(interval[1] - value - U)


def verdict(gaps: tuple[float, float], tolerance: float, errors: StandardErrors | None) -> bool | None:
    """With standard errors, true needs a margin of two of them and false one of four; between, it cannot tell."""
    margins = (errors.low, errors.high) if errors else (0.0, 0.0)
    if all(gap + 2 * margin <= tolerance for gap, margin in zip(gaps, margins, strict=True)):
        return True
    if any(gap - 4 * margin > tolerance for gap, margin in zip(gaps, margins, strict=True)):
        return False
    return None
