"""Variances and covariances of the outputs (JCGM 100 5.1, 5.2), and their effective degrees of freedom (G.4)."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from labcal.metrology.budget import Budget
from labcal.metrology.budget.correlations import Cluster
from labcal.metrology.budget.quantities import EvaluationType, Input, Joint, effective_dof
from labcal.metrology.model.program import Array

_CANCELLED = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class Spread:
    """An output's uncertainty, taken apart into pieces that are independent of one another or linked by a cluster."""

    unlinked: float  # u from all that no cluster links
    terms: list[tuple[float, float]]  # contribution and dof: one for each component, and one for each joint
    own: Mapping[str, float]  # c·u of each input, without what it shares with a joint
    shared: Mapping[int, Array]  # c·loadings of each joint
    linked: list[tuple[Cluster, Array]]  # `own` for the members of each cluster

    @property
    def u(self) -> float:
        return self.u_with((cluster.matrix, own) for cluster, own in self.linked)

    @property
    def u_uncorrelated(self) -> float:
        return math.hypot(*sorted(size for size, _ in self.terms))

    def u_with(self, correlated: Iterable[tuple[Array, Array]]) -> float:
        return math.hypot(self.unlinked, *(_correlated_u(matrix, own) for matrix, own in correlated))


def _correlated_u(matrix: Array, contributions: Array) -> float:
    """JCGM 100 equation (16). What cancels down to rounding error is zero."""
    scale = math.hypot(*contributions)
    relative_variance = float((contributions / scale) @ matrix @ (contributions / scale))
    return scale * math.sqrt(relative_variance) if relative_variance > _CANCELLED else 0.0


def spread_of(
    budget: Budget,
    slopes: Mapping[str, float],
    set_by_set: Mapping[int, Array],
    only: EvaluationType | None = None,
) -> Spread:
    """`set_by_set` replaces the linearised loadings of a set where the outputs are averaged (JCGM 100 H.2.4)."""
    terms, own = [], {}
    for name, slope in slopes.items():
        parts = [part for part in budget.inputs[name].components if not part.joint and only in (None, part.type)]
        terms += [(abs(slope) * part.u, part.dof) for part in parts]
        own[name] = slope * math.hypot(*(part.u for part in parts))
    shared = {}
    for index, joint in enumerate(budget.joints if only is not EvaluationType.B else ()):
        if any(name in slopes for name in joint.names):
            shared[index] = set_by_set.get(index, _loadings(joint, slopes)) * joint.bayes_factor
            terms.append((math.hypot(*shared[index]), joint.dof if joint.bayes_factor == 1 else math.inf))
    linked = [(cluster, np.array([own.get(name, 0.0) for name in cluster.names])) for cluster in budget.clusters]
    linked = [(cluster, sizes) for cluster, sizes in linked if np.count_nonzero(sizes) > 1]
    members = {name for cluster, _ in linked for name in cluster.names}
    unlinked = [size for name, size in own.items() if name not in members]
    unlinked += [math.hypot(*sizes) for sizes in shared.values()]
    return Spread(math.hypot(*unlinked), terms, own, shared, linked)


def _loadings(joint: Joint, slopes: Mapping[str, float]) -> Array:
    """A reading that enters twice with opposite signs leaves nothing, not rounding error."""
    row = np.array([slopes.get(name, 0.0) for name in joint.names])
    combined = row @ joint.loadings
    return np.where(np.abs(combined) > _CANCELLED * (np.abs(row) @ np.abs(joint.loadings)), combined, 0.0)


def dof_of(spread: Spread, inputs: Mapping[str, Input]) -> tuple[float, list[str]]:
    """ν_eff, and the inputs of finite dof whose declared correlations it had to leave out.

    Welch–Satterthwaite does not cover those. Leaving them out is safe where they raise u; where they lower it, what is
    left of u is no better known than the worst of them.
    """
    kept: list[tuple[Array, Array]] = []
    touched: list[str] = []
    for cluster, own in spread.linked:
        finite = np.array([math.isfinite(inputs[name].dof) for name in cluster.names])
        dropped = (finite[:, None] | finite) & (np.outer(own != 0, own != 0)) & (cluster.matrix != 0)
        np.fill_diagonal(dropped, False)
        touched += [cluster.names[index] for index in np.flatnonzero(dropped.any(axis=1) & finite)]
        kept.append((np.where(dropped, 0.0, cluster.matrix), own))
    u_without = spread.u_with(kept) or (spread.u_uncorrelated if touched else 0.0)
    dof = effective_dof(spread.terms, u_without)
    if touched and spread.u < u_without:
        dof = min(dof, *(inputs[name].dof for name in touched))
    return dof, touched


def has_correlations(budget: Budget, spread: Spread, uncertain: Iterable[str]) -> bool:
    reached = set(uncertain)
    matrices = [(cluster.names, cluster.matrix) for cluster in budget.clusters]
    for joint in (budget.joints[index] for index in spread.shared):
        matrices.append((joint.names, joint.loadings @ joint.loadings.T))
    for names, matrix in matrices:
        members = [index for index, name in enumerate(names) if name in reached]
        if np.triu(matrix[np.ix_(members, members)], 1).any():
            return True
    return False


def output_correlations(budget: Budget, spreads: Mapping[str, Spread]) -> Array:
    """JCGM 100 H.9. An output without uncertainty has a row of zeros."""
    scaled = [_normalised(spread) for spread in spreads.values()]

    def of_inputs(names: Iterable[str]) -> Array:
        return np.array([[spread.own.get(name, 0.0) for spread in scaled] for name in names]).reshape(-1, len(scaled))

    own = of_inputs(sorted(budget.inputs))
    matrix = own.T @ own
    for cluster in budget.clusters:
        own = of_inputs(cluster.names)
        matrix += own.T @ (cluster.matrix - np.eye(len(own))) @ own
    for index, joint in enumerate(budget.joints):
        shared = np.array([spread.shared.get(index, np.zeros(joint.loadings.shape[1])) for spread in scaled])
        matrix += shared @ shared.T
    return np.asarray(np.clip((matrix + matrix.T) / 2, -1, 1))


def _normalised(spread: Spread) -> Spread:
    u = spread.u or math.inf
    own = {name: size / u for name, size in spread.own.items()}
    return replace(spread, own=own, shared={index: sizes / u for index, sizes in spread.shared.items()})


def input_correlations(budget: Budget) -> dict[str, dict[str, float]]:
    """Between whole inputs, so the other components of a set's members dilute theirs."""
    matrices = [(cluster.names, cluster.matrix, cluster.matrix != 0) for cluster in budget.clusters]
    for joint in budget.joints:
        sizes = np.array([budget.inputs[name].u or math.inf for name in joint.names])
        scaled = joint.loadings * joint.bayes_factor / sizes[:, None]
        matrix = np.clip(scaled @ scaled.T, -1, 1)
        matrices.append((joint.names, matrix, np.ones(matrix.shape, dtype=bool)))
    return {
        name: {other: r for other, r, is_shown in zip(names, row, shown, strict=True) if is_shown and other != name}
        for names, matrix, mask in matrices
        for name, row, shown in zip(names, matrix.tolist(), mask.tolist(), strict=True)
    }
