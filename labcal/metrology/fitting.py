"""Polynomial least squares: ordinary (JCGM 100 H.3), weighted and total (ISO/TS 28037 clauses 6 and 7)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from labcal.language import message
from labcal.metrology.model.program import Array, Values
from labcal.metrology.refusal import Code, Refusal
from labcal.metrology.statistics import scatter_of

_MAX_ITERATIONS = 1000
_WORST_CONDITION = 1e11


@dataclass(frozen=True)
class Curve:
    """y = Σ coefficients[j]·(x − x0)^j. The covariance of the coefficients is `loadings` times its transpose."""

    coefficients: tuple[float, ...]
    loadings: Array
    residuals: tuple[float, ...]
    s: float | None
    dof: float
    r: float | None
    chi2: float | None

    @property
    def covariance(self) -> Array:
        return self.loadings @ self.loadings.T


def fit_curve(
    x: Sequence[float],
    y: Sequence[float],
    terms: int = 2,
    *,
    x0: float = 0.0,
    u_y: Sequence[float] | None = None,
    u_x: Sequence[float] | None = None,
    where: str = "",
) -> Curve:
    """Fit `terms` coefficients. The work is done about the mean x, scaled to ±1, where it is well conditioned."""
    spare = len(x) - terms
    if len(set(x)) < max(terms, 2) or (spare < 1 and u_y is None):
        text = message(
            "A fit of %(terms)s coefficients needs at least as many different x, and without u_y one more point than "
            "that. Add points, or use fewer coefficients.",
            terms=terms,
        )
        raise Refusal(Code.INVALID_BUDGET, text, where)
    xs, ys = scatter_of([float(each) for each in x]), scatter_of([float(each) for each in y])
    dx, dy = np.array(xs.deviations), np.array(ys.deviations)
    span = np.abs(dx).max()
    with np.errstate(all="ignore"):
        sigma_y = np.ones(len(x)) if u_y is None else np.array(u_y, dtype=float)
        sigma_x = np.zeros(len(x)) if u_x is None else np.array(u_x, dtype=float) / span
        centred, triangle, chi2 = _solve(dx / span, dy, terms, sigma_x, sigma_y, where)
        residuals = dy - polynomial.polyval(dx / span, centred)
        if np.abs(residuals).max() <= 8 * terms * np.spacing(np.abs(dy).max()):
            residuals[:] = 0  # points exactly on the curve have no scatter, whatever the rounding leaves
        s = math.hypot(*residuals) / math.sqrt(spare) if spare else None
        shift = _change_of_origin(np.float64(x0 - xs.mean), span, terms)
        coefficients = shift @ centred + np.eye(terms)[0] * ys.mean
        loadings = shift @ np.linalg.inv(triangle) * ((s or 0.0) if u_y is None else 1.0)
        r = float(np.clip((dx / math.hypot(*dx)) @ (dy / math.hypot(*dy)), -1, 1)) if dy.any() else None
    if not (np.isfinite(coefficients).all() and np.isfinite(loadings).all()):
        raise _undetermined(where)
    dof, reported_chi2 = (float(spare), None) if u_y is None else (math.inf, chi2)
    return Curve(tuple(coefficients.tolist()), loadings, tuple(residuals.tolist()), s, dof, r, reported_chi2)


def _solve(x: Array, y: Array, terms: int, u_x: Array, u_y: Array, where: str) -> tuple[Array, Array, float]:
    """Gauss–Newton with the true x eliminated (ISO/TS 28037 7.2.1). Without u_x its first step is the answer."""
    true_x = x
    slope: Values = np.zeros(len(x))
    for _ in range(_MAX_ITERATIONS):
        sigma = np.hypot(u_y, slope * u_x)
        design = polynomial.polyvander(true_x, terms - 1) / sigma[:, None]
        target = (y - slope * (x - true_x)) / sigma
        if not (np.isfinite(design).all() and np.isfinite(target).all()):
            break
        basis, triangle = np.linalg.qr(design)
        if not np.linalg.cond(triangle) < _WORST_CONDITION:
            break
        coefficients = np.linalg.solve(triangle, basis.T @ target).astype(np.float64)
        misfit = target - design @ coefficients
        moved = x + slope * u_x**2 * misfit / sigma
        new_slope = polynomial.polyval(moved, polynomial.polyder(coefficients))
        change = max(np.abs(moved - true_x).max(), np.abs((new_slope - slope) * u_x / sigma).max())
        if change < 1e-11:
            return coefficients, triangle, float(misfit @ misfit)
        true_x, slope = moved, new_slope
    raise _undetermined(where)


def _change_of_origin(offset: np.float64, span: np.float64, terms: int) -> Array:
    """The binomial expansion that turns powers of (x − mean)/span into powers of (x − x0)."""
    rows = [[math.comb(k, j) * (offset / span) ** max(k - j, 0) / span**j for k in range(terms)] for j in range(terms)]
    return np.array(rows)


def _undetermined(where: str) -> Refusal:
    text = message("The points do not determine this curve. Use fewer coefficients, or check x, y, u_x and u_y.")
    return Refusal(Code.INVALID_BUDGET, text, where)
