"""Putting the accredited scope into a point's budget."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from labcal.instruments.units import convert
from labcal.procedures.models import ScopeLine
from labcal.runs.models import Point
from labcal.ui.figures import exact


def apply_scope(budget: dict[str, Any], point: Point, lines: Sequence[ScopeLine]) -> bool | None:
    """Set the reported output's CMC. Returns whether the point is in the scope; None if the laboratory has none."""
    function, nominal = point.function, Decimal(point.nominal)
    for line in lines:
        if line.is_of(function.scope_quantity, function.unit) and line.holds(nominal, function.unit):
            cmc = exact(line.cmc_at(nominal, function.unit))
            budget["outputs"][function.output]["cmc"] = float(
                convert(cmc, line.unit, function.unit_of(function.output))
            )
            return True
    return False if lines else None
