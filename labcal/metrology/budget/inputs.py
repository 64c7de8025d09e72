"""The `[inputs]` of a budget."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from labcal.language import message
from labcal.metrology.budget import components
from labcal.metrology.budget.amounts import Amounts, Context
from labcal.metrology.budget.estimates import read_estimate
from labcal.metrology.budget.quantities import Input
from labcal.metrology.budget.table import Field, Table
from labcal.metrology.model.parser import PI, is_name
from labcal.metrology.refusal import Code, Refusal, quoted
from labcal.metrology.statistics import exact_sum

_COMPANIONS = {
    "value": "lower, upper",
    "type_a": "readings",
    "between_groups": "groups, group_means",
    "group_s": "group_means",
    "group_n": "group_means",
    "distribution": "lower, upper",
    "beta": 'lower, upper, distribution = "trapezoidal"',
    "inexact": 'lower, upper, distribution = "curvilinear"',
}
_BEFORE_THE_ESTIMATE = ("value", "lower", "upper", "inexact", "correction", "range", "step")
KEYS = (
    *("description", "unit", "components", "columns", "readings", "groups", "group_means", "count", "samples"),
    *dict.fromkeys((*_BEFORE_THE_ESTIMATE, *_COMPANIONS)),
)


def input_table(field: Field) -> Table:
    """A size written straight on the input is no typo: the nearest key to `u` would be `unit`."""
    for key, entry in field.entries().items():
        if key not in KEYS and components.describes_a_size(key):
            text = message(
                "The key %(key)s in %(place)s belongs to a component. Move it into components, as in "
                'components = [{ name = "Certificate", u = 0.1 }].',
                key=quoted(key),
                place=field.where,
            )
            raise Refusal(Code.INVALID_BUDGET, text, entry.where)
    return Table(field, KEYS)


def read_inputs(tables: Mapping[str, Table], context: Context) -> dict[str, Input]:
    """All estimates come first, because a size may be relative to any of them."""
    amounts = {name: Amounts(name, context.unit(table.get_or("unit", "")), context) for name, table in tables.items()}
    estimates = {}
    for name in _order_of_estimates(tables, amounts):
        estimates[name] = _corrected_estimate(tables[name], amounts[name])
        context.estimates[name] = estimates[name].value, estimates[name].unit
    return {name: _complete(estimates[name], table, amounts[name]) for name, table in tables.items()}


def check_name(name: str, where: str) -> None:
    if not is_name(name) or name in PI:
        text = message(
            "%(name)s cannot be a name in a model. Use letters, digits and _, start with a letter, and avoid pi.",
            name=quoted(name),
        )
        raise Refusal(Code.INVALID_BUDGET, text, where)


def _order_of_estimates(tables: Mapping[str, Table], amounts: Mapping[str, Amounts]) -> list[str]:
    needs = {}
    for name, table in tables.items():
        fields = [field for key in _BEFORE_THE_ESTIMATE if (field := table.peek(key))]
        terms = [term for field in fields for term in amounts[name].terms(field)]
        needs[name] = [term.of for term in terms if isinstance(term.of, str) and term.of in tables]
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as cycle:
        names = cycle.args[1]
        text = message(
            "The estimates of these inputs refer to each other: %(names)s. Give one of them as a number.",
            names=" → ".join(names),
        )
        raise Refusal(Code.INVALID_BUDGET, text, tables[names[0]].where) from None


def _corrected_estimate(table: Table, amounts: Amounts) -> Input:
    amounts.read_scales(table)
    estimate = read_estimate(table, amounts)
    amounts.refer_to(estimate.value)
    if correction := table.get("correction"):
        estimate = replace(estimate, value=exact_sum(estimate.value, amounts.size(correction)))
        amounts.refer_to(estimate.value)
    return estimate


def _complete(estimate: Input, table: Table, amounts: Amounts) -> Input:
    listed = [components.read_component(field, amounts) for field in table.get_or("components", []).items()]
    description = table.get_or("description", "").text()
    _check_columns(table.get_or("columns", []))
    table.finish(_COMPANIONS)
    amounts.finish()
    return replace(estimate, components=(*estimate.components, *listed), description=description)


def _check_columns(columns: Field) -> None:
    """The reader of readings files uses them; here they only have to be well formed."""
    for header in columns.items():
        header.text()
