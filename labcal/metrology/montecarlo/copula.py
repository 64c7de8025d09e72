"""Declared correlations between inputs of any shapes: a normal copula, tuned so that the inputs themselves reach r."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from labcal.language import message
from labcal.metrology.budget.correlations import Cluster
from labcal.metrology.distributions import Shape
from labcal.metrology.model.program import Array
from labcal.metrology.montecarlo.marginals import GRID, Marginal, marginal_of, unit_shapes
from labcal.metrology.refusal import Code, Refusal

_ALLOWED_MISS = 0.008  # the promise is 0.01; the rest is left for the tables' own error
_TERMS = 512
# The normals' correlation is the sine of these angles. The series is summed only where it has converged.
_ANGLES = np.concatenate([[-math.pi / 2], np.linspace(-1.45, 1.45, 117), [math.pi / 2]])
_WEIGHTS = np.exp(-(GRID**2) / 2) / np.exp(-(GRID**2) / 2).sum()


@dataclass(frozen=True)
class Copula:
    names: tuple[str, ...]
    factor: Array  # turns independent normals into correlated ones
    marginals: tuple[Marginal, ...]
    scales: tuple[float, ...]


def build_copula(cluster: Cluster, shapes: Mapping[str, Sequence[Shape]]) -> Copula | None:
    """None where no two of the cluster's inputs have any uncertainty."""
    members = [index for index, name in enumerate(cluster.names) if shapes[name]]
    if len(members) < 2:
        return None
    names = tuple(cluster.names[index] for index in members)
    wanted = cluster.matrix[np.ix_(members, members)]
    scales, kinds = zip(*(unit_shapes(shapes[name]) for name in names), strict=True)
    marginals = tuple(map(cache(marginal_of), kinds))
    blocks = _blocks(marginals, wanted)
    normal = wanted.copy()
    for block, reach in blocks:
        normal[block] = np.sin(np.interp(wanted[block], reach, _ANGLES))
    in_rank = np.abs(wanted) == 1
    factor = _factor(np.where(in_rank | (wanted == 0), wanted, normal))
    reached = np.clip(factor @ factor.T, -1, 1)
    of_inputs = reached.copy()
    for block, reach in blocks:
        of_inputs[block] = np.interp(np.arcsin(reached[block]), _ANGLES, reach)
    miss = np.abs(np.where(in_rank, reached, of_inputs) - wanted)
    if miss.max() > _ALLOWED_MISS:
        a, b = sorted(np.unravel_index(miss.argmax(), miss.shape))
        text = message(
            "The distributions of %(a)s and %(b)s cannot reach the correlation r = %(r)s; the nearest is %(nearest)s. "
            "Correct r, or put what they share into an input of its own.",
            a=names[a],
            b=names[b],
            r=f"{wanted[a, b]:.15g}",
            nearest=f"{of_inputs[a, b]:.3f}",
        )
        raise Refusal(Code.INVALID_CORRELATION, text, "correlations")
    return Copula(names, factor, marginals, scales)


def _blocks(marginals: Sequence[Marginal], wanted: Array) -> list[tuple[tuple[np.ndarray, ...], Array]]:
    """For each two kinds of marginal: their pairs in the matrix, and the r that they have at each of _ANGLES.

    Mehler's formula gives r as Σ aₖ·bₖ·ρᵏ, from the Hermite coefficients of the two marginals. Normals need no
    tuning, and a t without a variance has no r to tune for.
    """
    places: dict[Marginal, list[int]] = {}
    for index, marginal in enumerate(marginals):
        if marginal.has_variance:
            places.setdefault(marginal, []).append(index)
    if all(marginal.is_normal for marginal in places):
        return []
    tables = np.array([marginal.table - _WEIGHTS @ marginal.table for marginal in places])
    tables *= np.sqrt(_WEIGHTS) / np.sqrt(tables**2 @ _WEIGHTS)[:, None]
    coefficients = _hermite_coefficients(tables)
    powers = np.sin(_ANGLES[:, None]) ** np.arange(1, _TERMS + 1)
    blocks = []
    for i, (first, rows) in enumerate(places.items()):
        for j, (second, columns) in enumerate(places.items()):
            block = np.ix_(rows, columns)
            if not (first.is_normal and second.is_normal) and wanted[block].any():
                reach = powers @ (coefficients[i] * coefficients[j])
                reach[0], reach[-1] = tables[i] @ tables[j, ::-1], tables[i] @ tables[j]
                blocks.append((block, np.maximum.accumulate(reach)))
    return blocks


def _hermite_coefficients(tables: Array) -> Array:
    previous, current = np.zeros(len(GRID)), np.sqrt(_WEIGHTS)
    coefficients = np.empty((len(tables), _TERMS))
    for order in range(_TERMS):
        previous, current = current, (GRID * current - math.sqrt(order) * previous) / math.sqrt(order + 1)
        coefficients[:, order] = tables @ current
    return coefficients


def _factor(matrix: Array) -> Array:
    """By eigenvalues, since Cholesky fails on the singular matrix of r = ±1 (JCGM 101 C.5.2 note 3)."""
    values, vectors = np.linalg.eigh(matrix)
    kept = values > 1e-13 * len(matrix)
    factor = vectors[:, kept] * np.sqrt(values[kept])
    factor *= np.sign(factor[np.abs(factor).argmax(axis=0), np.arange(factor.shape[1])])  # LAPACK's sign is arbitrary
    return np.asarray(factor / np.linalg.norm(factor, axis=1, keepdims=True))
