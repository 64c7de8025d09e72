"""What must hold for any budget. The examples are the same on every run."""

import json
import math
import operator
from decimal import Decimal

import GTC
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from labcal.metrology import Refusal, evaluate, read_budget
from labcal.metrology.rounding import plain, round_like, round_uncertainty
from labcal.quality.validation.examples import PUBLISHED
from tests.metrology.budgets import budget, quantity, y_of

seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
NAMES = ("a", "b", "c", "d")
# Each is defined everywhere, and keeps the figures moderate.
FUNCTIONS = {
    "sin({})": GTC.sin,
    "cos({})": GTC.cos,
    "atan({})": GTC.atan,
    "exp(tanh({}))": lambda x: GTC.exp(GTC.tanh(x)),
    "sqrt(1 + ({})^2)": lambda x: GTC.sqrt(1 + x * x),
    "ln(2 + sin({}))": lambda x: GTC.log(2 + GTC.sin(x)),
}
OPERATIONS = {
    "({}) + ({})": operator.add,
    "({}) - ({})": operator.sub,
    "({}) * ({})": operator.mul,
    "({}) / (2 + cos({}))": lambda x, y: x / (2 + GTC.cos(y)),
    "(2 + sin({}))^cos({})": lambda x, y: (2 + GTC.sin(x)) ** GTC.cos(y),
}
expressions = st.recursive(
    st.sampled_from(NAMES),
    lambda inner: (
        st.tuples(st.sampled_from(list(FUNCTIONS)), inner) | st.tuples(st.sampled_from(list(OPERATIONS)), inner, inner)
    ),
    max_leaves=8,
)
estimates = st.tuples(st.floats(0.5, 2), st.floats(0.001, 0.1), st.sampled_from([2, 5, 30, math.inf]))


def text_of(expression):
    return expression if isinstance(expression, str) else expression[0].format(*map(text_of, expression[1:]))


def by_gtc(expression, inputs):
    if isinstance(expression, str):
        return inputs[expression]
    return (FUNCTIONS | OPERATIONS)[expression[0]](*(by_gtc(each, inputs) for each in expression[1:]))


def ends_in_a_result_or_a_refusal(source):
    try:
        return "outputs" in json.loads(json.dumps(evaluate(source).to_dict(), allow_nan=False))
    except Refusal as refusal:
        return bool(refusal.to_dict()["message"])


@settings(seeded, max_examples=150)
@given(expressions, st.tuples(*[estimates] * 4))
def test_random_models_agree_with_gtc(expression, figures):
    whole = ("({}) + ({})", expression, "d")
    inputs = dict(zip(NAMES, figures, strict=True))
    expected = by_gtc(whole, {name: GTC.ureal(*each) for name, each in inputs.items()})
    gum = y_of(f"y = {text_of(whole)}", {name: quantity(x, u=u, dof=dof) for name, (x, u, dof) in inputs.items()}).gum
    assert (gum.value, gum.u) == approx((expected.x, expected.u), rel=1e-9, abs=1e-13)
    assert gum.u < 1e-12 or 1 / gum.dof == approx(1 / expected.df, rel=1e-7, abs=1e-5 if math.isinf(expected.df) else 0)


@settings(seeded, max_examples=25)
@given(
    st.lists(st.tuples(st.integers(1, 9), st.floats(-1e3, 1e3), st.floats(0.01, 10)), min_size=2, max_size=6),
    st.floats(-0.9, 0.9),
)
def test_linear_models_of_normal_inputs_agree_between_the_methods(terms, r):
    inputs = {f"x{index}": quantity(x, u=u) for index, (_, x, u) in enumerate(terms)}
    model = "y = " + " - ".join(f"{c} * x{index}" for index, (c, _, _) in enumerate(terms))
    y = y_of(model, inputs, correlations=[{"between": ["x0", "x1"], "r": r}], settings={"trials": 100_000})
    standard_error = y.gum.u / math.sqrt(100_000)
    assert (y.monte_carlo.value, y.monte_carlo.u) == approx((y.gum.value, y.gum.u), abs=5 * standard_error)
    assert y.monte_carlo.symmetric == approx(y.gum.interval, abs=14 * standard_error)


@settings(seeded, max_examples=40)
@given(
    st.sampled_from([("N", 1), ("kN", 1e3), ("lbf", 4.4482216152605), ("kgf", 9.80665)]),
    st.sampled_from([("m", 1), ("µm", 1e-6), ("in", 0.0254)]),
    st.sampled_from([("mm", 1e-3), ("km", 1e3), ("ft", 0.3048)]),
    st.sampled_from([("rad", 1), ("°", math.pi / 180), ("mrad", 1e-3)]),
    st.sampled_from([("Pa", 1), ("bar", 1e5), ("N/mm²", 1e6)]),
)
def test_a_change_of_units_changes_no_result(force, length, other_length, angle, pressure):
    def in_pascals(units):
        figures = {"F": (120, 2), "a": (0.3, 0.01), "b": (0.4, 0.02), "phi": (0.5, 0.03)}
        inputs = {
            name: quantity(x / size, unit, u=u / size)
            for (name, (x, u)), (unit, size) in zip(figures.items(), units, strict=False)
        }
        model = "y = F * cos(phi) / (sqrt(a^2 + b^2) * (a + b))"
        y = y_of(model, inputs, output={"unit": units[-1][0]}, settings={"trials": 10_000})
        figures = (y.gum.value, y.gum.u, y.gum.u_second_order, y.monte_carlo.u, *y.monte_carlo.interval)
        return [figure * units[-1][1] for figure in figures]

    coherent = [("N", 1), ("m", 1), ("m", 1), ("rad", 1), ("Pa", 1)]
    assert in_pascals([force, length, other_length, angle, pressure]) == approx(in_pascals(coherent), rel=1e-10)


@settings(seeded, max_examples=400)
@given(
    st.floats(1e-20, 1e20),
    st.floats(-1e20, 1e20),
    st.sampled_from([1, 2]),
    st.sampled_from(["five-percent", "nearest", "up"]),
)
def test_rounding_keeps_its_rules(U, value, digits, rule):
    rounded, exact = round_uncertainty(U, digits, rule), Decimal(repr(U))
    unit = Decimal(1).scaleb(rounded.as_tuple().exponent)
    noise = unit / 10**9
    least = {"up": exact, "nearest": exact - unit / 2, "five-percent": exact * Decimal("0.95")}[rule]
    assert len(rounded.as_tuple().digits) == digits
    assert least - noise <= rounded <= exact + (unit / 2 if rule == "nearest" else unit) + noise
    assert round_uncertainty(float(rounded), digits, rule) == rounded
    text = plain(round_like(value, rounded))
    assert abs(Decimal(text) - Decimal(repr(value))) <= unit / 2 + noise
    assert len(text.partition(".")[2]) == len(plain(rounded).partition(".")[2])
    assert "e" not in text.lower()
    assert Decimal(text) != 0 or not text.startswith("-")


PIECES = [*"x z y 0 1 2.5 1e308 pi + - * / ^ ( ) , = # [ ] [mm] sqrt( max( ln( kelvin( atan2( . ²".split(), "\n", " "]  # noqa: SIM905


@settings(seeded, max_examples=500)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.sampled_from(["", "y = ", "0 = "]))
def test_any_model_text_ends_in_a_result_or_a_refusal(text, start):
    output = {"guess": 1} if start == "0 = " else {}
    assert ends_in_a_result_or_a_refusal(
        budget(start + text, {"x": quantity(0), "z": quantity(2, "mm")}, output=output)
    )


@settings(seeded, max_examples=300)
@given(st.text("0129.,e+-±% ()/^*²µmVK°of", max_size=12) | st.text())
def test_any_unit_or_size_ends_in_a_result_or_a_refusal(text):
    assert ends_in_a_result_or_a_refusal(budget(inputs={"x": quantity(1, text)}, output={"unit": text}))
    assert ends_in_a_result_or_a_refusal(budget(inputs={"x": quantity(1, "V", u=text)}, output={"unit": "V"}))


ODD_VALUES = [0, -1, 1e-300, 1e149, 10**400, math.inf, math.nan, True, "", "inf", "1 %", [], [0], [[]], {}, None]


@settings(seeded, max_examples=250)
@given(st.sampled_from(sorted(path for path in PUBLISHED.rglob("*.toml") if ".expect" not in path.name)), st.data())
def test_any_value_anywhere_in_a_budget_ends_in_a_result_or_a_refusal(path, data):
    source = place = read_budget(path)
    source.setdefault("settings", {})["trials"] = 2000
    while True:
        key = data.draw(st.sampled_from(list(place) if isinstance(place, dict) else range(len(place))))
        if not (isinstance(place[key], dict | list) and place[key] and data.draw(st.integers(0, 9))):
            break
        place = place[key]
    place[key] = data.draw(st.sampled_from(ODD_VALUES))
    assert ends_in_a_result_or_a_refusal(source)
