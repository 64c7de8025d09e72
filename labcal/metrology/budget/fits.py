"""The `[fits]` of a budget: each turns its coefficients, and perhaps its scatter, into inputs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from labcal.language import message
from labcal.metrology.budget.amounts import Amounts, Context
from labcal.metrology.budget.estimates import type_a
from labcal.metrology.budget.inputs import check_name
from labcal.metrology.budget.quantities import Input, Joint
from labcal.metrology.budget.table import COUNT, NOT_NEGATIVE, POSITIVE, Bounds, Field, Table
from labcal.metrology.fitting import Curve, fit_curve
from labcal.metrology.refusal import Code, Refusal
from labcal.metrology.units import Unit

_COMPANIONS = {"u_x": "u_y", "residual_n": "residual"}
KEYS = ("description", "x", "y", "x0", "x_unit", "y_unit", "coefficients", "residual", "u_y", *_COMPANIONS)
_MAX_COEFFICIENTS = 30


@dataclass(frozen=True)
class Fit:
    curve: Curve
    inputs: tuple[Input, ...]
    joint: Joint
    x0: float


def read_fit(name: str, table: Table, context: Context) -> Fit:
    """It also enters the new inputs in `context`, where a name that is already there is refused."""
    x_amounts = Amounts(name, context.unit(table.get_or("x_unit", "")), context)
    y_amounts = Amounts(name, context.unit(table.get_or("y_unit", "")), context)
    fields = table["coefficients"].items(1)
    if len(fields) > _MAX_COEFFICIENTS:
        raise table["coefficients"].wrong(message("a list of at most 30"), Code.TOO_LARGE)
    x0 = x_amounts.position(table.get_or("x0", 0))
    curve = _read_curve(table, len(fields), x0, x_amounts, y_amounts)
    units = [_coefficient_unit(y_amounts.owner.unit, x_amounts.owner.unit, power) for power in range(len(fields))]
    values, loadings = list(curve.coefficients), curve.loadings
    labels = [message("Fitted coefficient")] * len(fields)
    if residual := table.get("residual"):
        if curve.s is None:
            raise residual.wrong(message("left out where the fit has no more points than coefficients"))
        loadings = np.pad(loadings, (0, 1))
        loadings[-1, -1] = curve.s / math.sqrt(table.get_or("residual_n", 1).number(COUNT))
        fields, units, values = [*fields, residual], [*units, units[0]], [*values, 0.0]
        labels.append(message("Scatter about the curve"))
    description = table.get_or("description", "").text()
    table.finish(_COMPANIONS)
    inputs = []
    for field, unit, value, row, label in zip(fields, units, values, loadings, labels, strict=True):
        component = replace(type_a(label, math.hypot(*row), curve.dof), joint=True)
        inputs.append(Input(_new_name(field, context), unit, value, (component,), description))
        context.estimates[field.text()] = value, unit
    joint = Joint(tuple(each.name for each in inputs), loadings, curve.dof, is_set=False)
    return Fit(curve, tuple(inputs), joint, x0)


def name_taken(name: str, where: str) -> Refusal:
    text = message("%(name)s is defined twice among the inputs and the fits. Give one another name.", name=name)
    return Refusal(Code.INVALID_BUDGET, text, where)


def _read_curve(table: Table, terms: int, x0: float, x_amounts: Amounts, y_amounts: Amounts) -> Curve:
    x, y = table["x"].numbers(2), table["y"].numbers(2)
    if len(x) != len(y):
        raise table["y"].wrong(message("a list as long as x, which has %(count)s", count=len(x)))
    u_y = _read_uncertainties(table.get("u_y"), y, y_amounts, POSITIVE)
    u_x = _read_uncertainties(table.get("u_x"), x, x_amounts, NOT_NEGATIVE) if u_y else None
    return fit_curve(x, y, terms, x0=x0, u_y=u_y, u_x=u_x, where=table.where)


def _read_uncertainties(field: Field | None, data: list[float], amounts: Amounts, bounds: Bounds) -> list[float] | None:
    if field is None:
        return None
    sizes = []
    for each, value in zip(field.one_each(len(data)), data, strict=True):
        amounts.refer_to(value)
        sizes.append(amounts.size(each, bounds))
    return sizes


def _coefficient_unit(y: Unit, x: Unit, power: int) -> Unit:
    if not power or not x.text:
        return y
    below = x.text if x.text.replace("°", "").isalpha() else f"({x.text})"
    return replace(y / x**power, text=f"{y.text or 1}/{below}" + (f"^{power}" if power > 1 else ""))


def _new_name(field: Field, context: Context) -> str:
    check_name(field.text(), field.where)
    if field.text() in context.estimates:
        raise name_taken(field.text(), field.where)
    return field.text()
