"""How the inputs of a budget are drawn: alone, as a multivariate t, or through a copula."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from labcal.metrology.budget import Budget
from labcal.metrology.budget.quantities import Component, Joint
from labcal.metrology.distributions import Distribution, Shape
from labcal.metrology.model.program import Array
from labcal.metrology.montecarlo.copula import Copula, build_copula
from labcal.metrology.montecarlo.stream import Stream


@dataclass(frozen=True)
class Source:
    """Draws one input, or several that vary together."""

    names: tuple[str, ...]
    centres: tuple[float, ...]
    own: tuple[tuple[Shape, ...], ...]  # each input's independent errors
    factor: Array | None = None  # of a multivariate t, with `dof`
    dof: float = math.inf
    copula: Copula | None = None

    def draw(self, stream: Stream, outs: Sequence[Array], spare: Array) -> None:
        shared = self._shared_errors(stream, len(spare))
        for index, out in enumerate(outs):
            shapes = self.own[index]
            if shared is None:
                stream.draw(shapes[0], out)
                shapes = shapes[1:]
            else:
                np.copyto(out, shared[index])
            for shape in shapes:
                stream.draw(shape, spare)
                out += spare
            if self.centres[index]:
                out += self.centres[index]

    def _shared_errors(self, stream: Stream, size: int) -> Array | None:
        factor = self.copula.factor if self.copula else self.factor
        if factor is None:
            return None
        normal = stream.normal(factor.shape[1] * size).reshape(-1, size).astype(np.float64)
        # BLAS would start threads of its own under ours, which pays only on a large matrix.
        errors: Array = factor @ normal if factor.size > 400 else np.einsum("ij,jk->ik", factor, normal)
        if self.copula:
            for row, marginal, scale in zip(errors, self.copula.marginals, self.copula.scales, strict=True):
                np.multiply(marginal.at(row), scale, out=row)
        elif math.isfinite(self.dof):
            errors *= np.sqrt(self.dof / stream.generator.chisquare(self.dof, size))
        return errors


def sources_of(budget: Budget) -> dict[str, Source]:
    """The source of every uncertain input."""
    centres = {name: each.value + each.off_centre for name, each in budget.inputs.items()}
    own = {name: _shapes(each.components) for name, each in budget.inputs.items()}
    sources = [Source((name,), (centres[name],), (own[name],)) for name in budget.inputs if own[name]]
    for joint in budget.joints:
        names = joint.names
        at, shapes = tuple(centres[name] for name in names), tuple(own[name] for name in names)
        sources.append(Source(names, at, shapes, _square_factor(joint), joint.dof))
    for copula in _copulas(budget, own):
        at = tuple(centres[name] for name in copula.names)
        sources.append(Source(copula.names, at, ((),) * len(at), copula=copula))
    return {name: source for source in sources for name in source.names if budget.inputs[name].u}


def lone_source(budget: Budget, name: str) -> Source:
    """One input with all its errors, apart from whatever it is correlated with."""
    quantity = budget.inputs[name]
    shapes = _shapes([replace(part, joint=False) for part in quantity.components])
    return Source((name,), (quantity.value + quantity.off_centre,), (shapes,))


def check_reachable(budget: Budget) -> None:
    """Without Monte Carlo, a correlation must still suit the stated shapes; dof then make no t of a normal."""
    shapes = {name: _shapes(each.components, as_normal=True) for name, each in budget.inputs.items()}
    _copulas(budget, shapes)


def least_dof(budget: Budget, names: Collection[str]) -> float:
    """Of the Student distributions that are drawn for these inputs."""
    drawn = (part.shape.dof for name in names for part in budget.inputs[name].components if part.u)
    return min(drawn, default=math.inf)


def _copulas(budget: Budget, shapes: Mapping[str, Sequence[Shape]]) -> list[Copula]:
    return [copula for cluster in budget.clusters if (copula := build_copula(cluster, shapes))]


def _shapes(components: Sequence[Component], *, as_normal: bool = False) -> tuple[Shape, ...]:
    """The normal errors of one input add up to one normal error, which takes one draw."""
    shapes = [part.shape for part in components if part.u and not part.joint]
    shapes = [replace(shape, dof=math.inf) for shape in shapes] if as_normal else shapes
    normal = math.hypot(*(shape.scale for shape in shapes if shape.is_normal))
    others = [shape for shape in shapes if not shape.is_normal]
    return (Shape(Distribution.NORMAL, normal), *others) if normal else tuple(others)


def _square_factor(joint: Joint) -> Array:
    """The same covariance from no more columns than there are inputs, however many the readings."""
    return np.asarray(np.linalg.qr(joint.loadings.T, mode="r")).T
