"""The sheets that all outputs draw on: the components, and the correlations between inputs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from labcal.metrology.budget import Budget
from labcal.metrology.budget.quantities import Joint
from labcal.metrology.model.program import Array
from labcal.procedures.budgets.display import as_written, component_name, distribution_name
from labcal.procedures.budgets.workbook.sheet import Formula, Given, Sheet


@dataclass(frozen=True)
class Components:
    prefix: str
    rows: Mapping[str, list[int]]
    """Of each input's components. Column J holds u, and K the degrees of freedom."""


@dataclass(frozen=True)
class Group:
    """Correlated inputs: those of a set or a fit, which have a `joint` index, or those that are declared to be."""

    title: str
    names: tuple[str, ...]
    matrix: Array
    columns: tuple[str, ...]
    """The range that holds each member's correlations."""
    joint: int | None


def write_components(workbook: Workbook, written: Mapping[str, Any], budget: Budget) -> Components:
    sheet = Sheet(workbook, "Inputs", (14, 20, 10, 36, 6, 14, 24, 20, 20, 20, 11, 30))
    sheet.title(_("Inputs"))
    sheet.add(_("A quoted value is in its input's unit, and includes the component's own sensitivity."))
    sheet.heading(
        *(_("Input"), _("Estimate"), _("Unit"), _("Component"), _("Type"), _("Distribution"), _("As written")),
        *(_("Quoted value"), _("Divisor"), _("Standard uncertainty"), "ν", _("Source")),
    )
    rows: dict[str, list[int]] = {name: [] for name in budget.inputs}
    for name, quantity in budget.inputs.items():
        if not quantity.components:
            sheet.add(name, quantity.value, quantity.unit.text, _("Constant"))
        declared = 0
        for part in quantity.components:
            row = sheet.add(
                *(name, quantity.value, quantity.unit.text, component_name(part.name, generated=part.generated)),
                *(part.type.value, distribution_name(part.shape.distribution)),
                None if part.generated else as_written(written, name, declared),
                *(Given(part.quoted), Given(part.divisor), Formula("H#/I#"), Given(part.dof), part.source),
            )
            declared += not part.generated
            rows[name].append(row)
    return Components(sheet.prefix, rows)


def write_correlations(workbook: Workbook, budget: Budget) -> list[Group]:
    found: list[tuple[str, tuple[str, ...], Array, int | None]] = [
        (_("Simultaneous readings") if joint.is_set else _("Fit"), joint.names, _correlations(joint), index)
        for index, joint in enumerate(budget.joints)
    ]
    found += [(_("Declared correlations"), cluster.names, cluster.matrix, None) for cluster in budget.clusters]
    if not found:
        return []
    sheet = Sheet(workbook, "Correlations", (20,) * 12)
    groups = []
    for title, names, matrix, joint in found:
        sheet.title(title)
        if joint is not None:
            sheet.add(_("These hold between the Type A components that come from the same data."))
        sheet.heading("r", *names)
        top = sheet.last + 1
        letters = [get_column_letter(2 + index) for index in range(len(names))]
        for i, name in enumerate(names):
            mirrored = [Formula(f"{letters[i]}{top + j}") for j in range(i)]
            sheet.add(name, *mirrored, 1, *map(Given, matrix[i, i + 1 :].tolist()))
        columns = tuple(f"{sheet.prefix}{letter}{top}:{letter}{sheet.last}" for letter in letters)
        groups.append(Group(title, names, matrix, columns, joint))
    return groups


def _correlations(joint: Joint) -> Array:
    sizes = np.linalg.norm(joint.loadings, axis=1, keepdims=True)
    scaled = joint.loadings / np.where(sizes > 0, sizes, 1)
    matrix = np.asarray(scaled @ scaled.T)
    np.fill_diagonal(matrix, 1)
    return matrix
