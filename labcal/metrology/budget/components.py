"""A component of uncertainty: from its size as quoted to a standard uncertainty and a shape."""

import math
from dataclasses import dataclass

from labcal.language import message
from labcal.metrology.budget.amounts import Amounts
from labcal.metrology.budget.quantities import Component, EvaluationType
from labcal.metrology.budget.table import ANY, COUNT, NOT_NEGATIVE, POSITIVE, PROBABILITY, Bounds, Field, Table
from labcal.metrology.distributions import BOUNDED, Distribution, Shape, half_width_divisor
from labcal.metrology.quantiles import coverage_factor
from labcal.metrology.refusal import Refusal, quoted
from labcal.metrology.sizes import Term, parse_terms
from labcal.metrology.statistics import exact_sum, pooled_s, scatter_of

_SIZES = ("u", "expanded", "half_width", "resolution", "s", "duplicates", "replicates")
_FROM_DATA = ("s", "duplicates", "replicates")
COMPANIONS = {
    "k": "expanded",
    "probability": "expanded",
    "n": "s, duplicates, replicates",
    "beta": 'distribution = "trapezoidal"',
    "inexact": 'distribution = "curvilinear"',
}
_KEYS = ("name", "source", *_SIZES, *COMPANIONS, "distribution", "dof", "reliability", "quality", "sensitivity", "type")
_QUALITY = {"rough": 3.0, "reasonable": 10.0, "good": 30.0, "excellent": 100.0}
_DOF = Bounds(message("a number of at least 0.1, or inf"), 0.1, math.inf)
_RELIABILITY = Bounds(message("a fraction from 0 to 2, such as 0.25"), 0, 2)
_BETA = Bounds(message("a number from 0 to 1"), 0, 1)
_RANGE_OF_TWO = 1.128  # d₂ as the guides print it


@dataclass(frozen=True)
class _Size:
    quoted: float
    divisor: float
    counted_dof: float = math.inf


def describes_a_size(key: str) -> bool:
    return key in _KEYS and key not in ("name", "type")


def read_component(field: Field, amounts: Amounts) -> Component:
    name = field.entries().get("name")
    try:
        return _read_component(Table(field, _KEYS), amounts)
    except Refusal as refusal:
        if name is None:
            raise
        text = message(
            "Component %(name)s of %(input)s: %(cause)s",
            name=quoted(name.value),
            input=amounts.name,
            cause=refusal.message,
        )
        raise Refusal(refusal.code, text, refusal.where) from None


def _read_component(table: Table, amounts: Amounts) -> Component:
    kind = table.needs_one_of(*_SIZES)
    default = Distribution.RECTANGULAR if kind in ("half_width", "resolution") else Distribution.NORMAL
    choices = BOUNDED if kind == "half_width" else (Distribution.NORMAL, *BOUNDED)
    distribution = table.get_or("distribution", default).choice(choices)
    sensitivity = _read_sensitivity(table.get("sensitivity"))
    gain = abs(float(sensitivity.number)) if sensitivity else 1.0
    stated_dof, judged_dof = _read_dof(table)
    size = _read_size(table, kind, amounts, sensitivity, stated_dof)
    drawn_dof = stated_dof or size.counted_dof
    dof = judged_dof or drawn_dof
    inexact = table["inexact"] if distribution is Distribution.CURVILINEAR else None
    doubt = amounts.size(inexact, NOT_NEGATIVE, sensitivity) * gain if inexact else 0.0
    stated = table[kind].within(size.quoted * gain, NOT_NEGATIVE)
    if kind == "half_width":
        shape = bounded_shape(table, distribution, stated, doubt)
        # Degrees of freedom already express the doubt in the limits (JCGM 101 6.4.3.3).
        divisor = math.sqrt(3) if inexact and math.isfinite(dof) else half_width_divisor(distribution, shape.parameter)
    else:
        divisor = size.divisor
        shape = _shape_of_u(table, distribution, table[kind].within(stated / divisor, ANY), doubt, dof, drawn_dof)
    written = table[kind].value
    component = Component(
        name=table["name"].text(),
        type=table.get_or("type", "A" if kind in _FROM_DATA else "B").choice(list(EvaluationType)),
        u=stated / divisor,
        dof=dof,
        shape=shape,
        quoted=stated,
        divisor=divisor,
        quoted_as=written if isinstance(written, str) else None,
        source=source.text() if (source := table.get("source")) else None,
    )
    table.finish(COMPANIONS)
    return component


def bounded_shape(table: Table, distribution: Distribution, half_width: float, inexact: float) -> Shape:
    if distribution is Distribution.TRAPEZOIDAL:
        return Shape(distribution, half_width, table["beta"].number(_BETA))
    if inexact > half_width:
        raise table["inexact"].wrong(message("no more than the half-width, %(size)s", size=f"{half_width:.6g}"))
    return Shape(distribution, half_width, inexact / half_width if inexact else 0.0)


def _shape_of_u(
    table: Table, distribution: Distribution, u: float, inexact: float, dof: float, drawn_dof: float
) -> Shape:
    if distribution is Distribution.NORMAL:
        return Shape(distribution, u, dof=drawn_dof)
    if distribution is Distribution.CURVILINEAR:
        variance = u * u - (0 if math.isfinite(dof) else inexact * inexact / 9)
        return bounded_shape(table, distribution, math.sqrt(3 * max(variance, 0)), inexact)
    parameter = bounded_shape(table, distribution, 1, 0).parameter
    return Shape(distribution, u * half_width_divisor(distribution, parameter), parameter)


def _read_sensitivity(field: Field | None) -> Term | None:
    if field is None:
        return None
    terms = parse_terms(field.value if isinstance(field.value, str) else repr(field.number()), field.where)
    if len(terms) > 1 or abs(terms[0].number) > ANY.high:
        raise field.wrong(message('one finite number, with or without a unit, such as "0.115 µm/K"'))
    return terms[0]


def _read_dof(table: Table) -> tuple[float | None, float | None]:
    """Those that are stated, which Monte Carlo draws with, and those that are judged, which it does not."""
    match table.one_of("dof", "reliability", "quality"):
        case "dof":
            return table["dof"].number(_DOF), None
        case "reliability":
            reliability = table["reliability"].number(_RELIABILITY)
            return None, 0.5 / reliability / reliability if reliability else math.inf  # JCGM 100 G.4.2
        case "quality":
            return None, _QUALITY[table["quality"].choice(_QUALITY)]
    return None, None


def _read_size(table: Table, kind: str, amounts: Amounts, sensitivity: Term | None, dof: float | None) -> _Size:
    field = table[kind]
    if kind in ("duplicates", "replicates"):
        s, counted_dof = _duplicates(field) if kind == "duplicates" else _replicates(field)
        s = amounts.size(Field(s, field.where), NOT_NEGATIVE, sensitivity)
        return _Size(s, math.sqrt(table.get_or("n", 1).number(COUNT)), counted_dof)
    size = amounts.size(field, NOT_NEGATIVE, sensitivity)
    if kind == "s":
        n = table["n"].number(COUNT)
        if n == 1 and not table.one_of("dof", "reliability", "quality"):
            raise table["n"].wrong(message("2 or more, unless dof gives the degrees of freedom of a pooled s"))
        return _Size(size, math.sqrt(n), n - 1 or math.inf)
    if kind == "expanded" and table.needs_one_of("k", "probability") == "k":
        return _Size(size, table["k"].number(POSITIVE))
    if kind == "expanded":
        k = coverage_factor(table["probability"].number(PROBABILITY), dof or math.inf)
        return _Size(size, table["probability"].within(k, POSITIVE))
    return _Size(size, math.sqrt(12) if kind == "resolution" else 1.0)


def _duplicates(field: Field) -> tuple[float, int]:
    differences = []
    for pair in field.items(1):
        results = pair.numbers()
        if len(results) != 2:
            raise pair.wrong(message("a pair of results; for more, use replicates"))
        differences.append(abs(exact_sum(results[0], -results[1])))
    return math.fsum(differences) / len(differences) / _RANGE_OF_TWO, len(differences)


def _replicates(field: Field) -> tuple[float, int]:
    groups = [scatter_of(group.numbers()) for group in field.items(1)]
    counts = [group.n for group in groups]
    if sum(counts) == len(counts):
        raise field.wrong(message("a list in which some group has two results or more"))
    return pooled_s([group.s for group in groups], counts), sum(counts) - len(counts)
