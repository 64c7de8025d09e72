import math

import pytest
from pytest import approx

from labcal.metrology import evaluate
from labcal.metrology.model import Name, Negation, Number, Power, Sum, free_names, parse
from tests.metrology.budgets import budget, quantity, refusal_of, warnings_of, y_of

AT_ZERO = {"x": quantity(0), "z": quantity(0)}


def test_tree_keeps_a_sum_flat_and_a_minus_outside_a_power():
    (equation,) = parse("y = a − -b**2 + 1.2 [kg/m^3]  # note")
    square = Power(Name("b"), Number(2, "2"))
    assert equation.expression == Sum((Name("a"), Negation(square), Number(1.2, "1.2", "kg/m^3")), ("-", "+"))


def test_free_names_are_those_that_no_line_defines():
    assert free_names(parse("y = w·δθ + pi\nw = sin(in) × δθ")) == ("δθ", "in")


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("8 / x / 2", 2),
        ("8 - x - 2", 4),
        ("x^-1", 0.5),
        ("2^x^3", 256),
        ("-x^2", -4),
        ("3·x×2−1", 11),
        ("log(x)", math.log(2)),
    ],
)
def test_operators_bind_as_in_mathematics(expression, value):
    assert y_of(f"y = {expression}", {"x": quantity(2)}).gum.value == approx(value)


@pytest.mark.parametrize(
    "line",
    [
        "y = 2x",
        "y = 1,5 * x",
        "y = x²",
        "y = x.real",
        "y = x)",
        "y =",
        "x + 1",
        "1 = x",
        "y = max(x)",
        "y = x [mm]",
        "y = 1e999",
    ],
)
def test_bad_syntax_is_refused_with_its_line(line):
    refusal = refusal_of(f"# first\n{line}")
    assert (refusal.code, refusal.where) == ("syntax", "model")
    assert "Line 2" in str(refusal)


def test_unknown_function_is_refused_with_the_nearest_one():
    refusal = refusal_of("y = sqr(x)")
    assert refusal.code == "unknown-name"
    assert "sqrt" in str(refusal)


@pytest.mark.parametrize("model", ["y = x\ny = 2 * x", "y = x\nx = 2", "y = x\npi = 3"])
def test_a_name_is_defined_once(model):
    assert refusal_of(model).code == "invalid-budget"


@pytest.mark.parametrize(
    ("expression", "slope"),
    [
        ("abs(x)", 0),
        ("hypot(x, z)", 0),
        ("sqrt(x^2 + z^2)", 0),
        ("max(x, z)", 0.5),
        ("min(x, z, 0)", 0.5),
        ("max(x, 2*x, 5*x)", 3),
        ("cbrt(x^3)", 1),
    ],
)
def test_slope_at_a_kink_is_the_mean_of_both_sides(expression, slope):
    assert y_of(f"y = {expression}", AT_ZERO).gum.sensitivities["x"] == approx(slope)


@pytest.mark.parametrize(
    "expression", ["sqrt(x)", "sqrt(abs(x))", "ln(x)", "atan(1 / x)", "atan2(x, z)", "asin(1 + x)", "tand(90 + x)"]
)
def test_undefined_value_or_infinite_slope_is_refused(expression):
    assert refusal_of(f"y = {expression}", AT_ZERO).code == "model-domain"


def test_a_right_angle_has_no_slope_at_all():
    assert y_of("y = sin(x)", {"x": quantity(90, "°")}).gum.u == 0


def test_an_input_that_cancels_leaves_no_uncertainty():
    assert y_of("y = (3 * (1 + 0.7 * x)) / (7 * (1 + 0.7 * x))", {"x": quantity(0.3)}).reported.U == "0"


@pytest.mark.parametrize(
    "expression",
    [
        *(f"{name}(x)" for name in ("sqrt", "cbrt", "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan")),
        *(
            "sinh(x)",
            "cosh(x)",
            "tanh(x)",
            "x^2.5",
            "x^z",
            "x / z",
            "atan2(x, z)",
            "hypot(x, z)",
            "exp(x * z) / (x + z^2)",
        ),
    ],
)
def test_second_order_matches_finite_differences_of_the_model(expression):
    python = expression.replace("^", "**").replace("ln", "log")
    point, u, h = {"x": 0.6, "z": 1.3}, {"x": 0.05, "z": 0.08}, 2e-3

    def derivative(at, *names):
        if not names:
            return eval(python, dict(vars(math)), at)
        ahead, behind = (derivative({**at, names[0]: at[names[0]] + step}, *names[1:]) for step in (h, -h))
        return (ahead - behind) / (2 * h)

    expected = sum(
        (derivative(point, i, j) ** 2 / 2 + derivative(point, i) * derivative(point, i, j, j)) * (u[i] * u[j]) ** 2
        for i in u
        for j in u
    )
    gum = y_of(f"y = {expression}", {name: quantity(point[name], u=u[name]) for name in u}).gum
    assert gum.u_second_order**2 - gum.u**2 == approx(expected, rel=2e-3)


def test_implicit_line_may_reach_its_unknown_through_other_lines():
    y = y_of("w = 1 + y^2\n0 = w - x", {"x": quantity(5, u=0.4)}, output={"guess": 1}, settings={"trials": 200_000})
    # y = √(x − 1) has the derivatives 1/4, −1/32 and 3/256 at x = 5.
    assert (y.gum.value, y.gum.u) == approx((2, 0.1))
    assert y.gum.u_second_order**2 == approx(0.01 + (1 / 32**2 / 2 + 3 / 256 / 4) * 0.4**4)
    assert y.monte_carlo.symmetric == approx((math.sqrt(3.2), math.sqrt(4.8)), abs=0.004)


def test_the_guess_picks_the_root():
    assert y_of("0 = y^2 - x", {"x": quantity(9)}, output={"guess": -1}).gum.value == approx(-3)


def test_trials_without_a_root_are_dropped():
    options = {"output": {"guess": 1}, "settings": {"trials": 100_000}}
    assert "invalid-trials" in warnings_of("0 = y^2 - x", {"x": quantity(3.5, u=1)}, **options)


@pytest.mark.parametrize(
    ("model", "output", "code"),
    [
        ("0 = y^2 + x", {"guess": 1}, "model-domain"),
        ("0 = y - x", {}, "invalid-budget"),
        ("y = x", {"guess": 1}, "invalid-budget"),
    ],
)
def test_implicit_model_needs_a_guess_and_a_root(model, output, code):
    assert refusal_of(model, output=output).code == code


def test_a_thousand_inputs_in_one_sum():
    inputs = {f"x{index}": quantity() for index in range(1000)}
    y = y_of("y = " + " + ".join(inputs), inputs, settings={"trials": 20_000})
    assert (y.gum.u, y.gum.u_second_order, y.gum.u_kragten) == approx([0.1 * math.sqrt(1000)] * 3)
    assert y.monte_carlo.u == approx(y.gum.u, rel=0.025)
    assert refusal_of("y = x0", inputs | {"extra": quantity()}).code == "too-large"


def test_a_long_chain_of_lines_is_not_nesting():
    lines = [f"a{index + 1} = a{index} + 1" for index in range(2000)]
    assert evaluate(budget("\n".join(["y = a2000", *lines, "a0 = x"]))).outputs["y"].gum.value == 2001


@pytest.mark.parametrize("opening", ["(", "abs(", "(0 + 1 * "])
def test_nesting_ends_at_200(opening):
    assert y_of(f"y = {opening * 200}x{')' * 200}").gum.u == approx(0.1)
    assert refusal_of(f"y = {opening * 201}x{')' * 201}").code == "too-large"


@pytest.mark.parametrize("text", ["sqrt((x - 1)^2)", "10 + sqrt((x - 1)^2)", "x * sqrt((x - 1)^2)"])
def test_the_sides_of_a_kink_under_a_root_cancel_exactly(text):
    assert y_of(f"y = {text}").gum.u == 0
    assert y_of(f"y = {text} + x^2").gum.sensitivities["x"] == pytest.approx(2, rel=1e-8)
