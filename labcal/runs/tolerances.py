"""Putting what was agreed with the customer into a point's budget."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.units import convert
from labcal.procedures.definition import States
from labcal.runs.decisions import RULES, Decision
from labcal.runs.models import Item, Point
from labcal.ui.figures import exact

LIMIT_KEYS = {"lower", "upper", "limit", "nominal"}
RULE_KEYS = {"rule", "guard", "risk"}


def agreed_tolerance(budget: dict[str, Any], point: Point, item: Item) -> str:
    """Set the reported output's tolerance. Returns the specification's text, or nothing where it is the procedure's."""
    function, on = point.function, point.range
    if item.decision == Decision.NONE:
        for output in budget["outputs"].values():
            output.pop("tolerance", None)
        return ""
    output = budget["outputs"][function.output]
    tolerance = output.get("tolerance", {})
    specification = item.specification or (on.specification if function.tolerance == "instrument" else "")
    if specification:
        limit = exact(on.limit(specification, Decimal(point.nominal), function.unit))
        tolerance = {key: value for key, value in tolerance.items() if key not in LIMIT_KEYS}
        tolerance["limit"] = float(convert(limit, on.unit, function.unit_of(function.output)))
    elif function.tolerance == "instrument" or not tolerance:
        raise ValidationError(
            _(
                "A statement of conformity was agreed, but the range %(range)s of %(code)s has no specification. "
                "Enter it on the instrument, or change what was agreed."
            )
            % {"range": on, "code": on.instrument.code}
        )
    if function.states == States.VALUE and "limit" in tolerance:
        tolerance["nominal"] = float(convert(Decimal(point.nominal), function.unit, function.unit_of(function.output)))
    if item.decision in RULES:
        tolerance = {key: value for key, value in tolerance.items() if key not in RULE_KEYS} | RULES[item.decision]
    output["tolerance"] = tolerance
    return specification
