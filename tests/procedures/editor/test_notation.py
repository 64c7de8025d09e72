from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html

from labcal.procedures.budgets.editor.notation import FRACTION, GROUPS, NUMBERS, ONE_OR_EACH
from labcal.procedures.budgets.formula import formula_html


@pytest.mark.parametrize(
    "text",
    [
        "3.02 -3.12",
        "3,02 −3,12",
        "3,02\n-3,12\n",
        "3.02\t-3.12\t\n",
        "3.02, -3.12",
        "3,02, -3,12",
        "3.02,-3.12",
        "3,02;-3,12;",
        "302E-2\n\n-3,12e0",
    ],
)
def test_list_is_read_as_typed_or_pasted(text):
    assert NUMBERS.read(text) == [Decimal("3.02"), Decimal("-3.12")]


@pytest.mark.parametrize(
    "text", ["100 101 102", "100,101,102", "1 000,5", "3,02,3,12", "1,001\n999.5", "1,001\n999", "Reading\n1", "1 mV"]
)
def test_doubtful_list_is_refused(text):
    with pytest.raises(ValidationError):
        NUMBERS.read(text)


def test_groups_sizes_and_percentages():
    assert GROUPS.read("1\t2\n3\t4\t5\n") == [[1, 2], [3, 4, 5]]
    assert ONE_OR_EACH.read("0,5 mV; 2") == ["0,5 mV", 2]
    assert FRACTION.read("95,45 %") == Decimal("0.9545")


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.decimals(-(10**6), 10**6, places=3) | st.integers(-2000, 2000), min_size=1), st.booleans())
def test_list_comes_back_from_its_box(numbers, in_portuguese):
    with translation.override("pt-br" if in_portuguese else "en"):
        assert NUMBERS.read(NUMBERS.show(numbers)) == numbers


@pytest.mark.parametrize(
    ("model", "tag", "parts"),
    [
        ("y = a / (b + c) * d / e", "mfrac", ["a·d", "(b+c)·e"]),
        ("y = (-a)^(b + 1)", "msup", ["(−a)", "b+1"]),
        ("y = (2 [m])^2", "msup", ["(2\u00a0m)", "2"]),
        ("y = a - (b - c)", "mrow", ["a", "−", "(b−c)"]),
        ("y = theta_ind", "msub", ["θ", "ind"]),
        ("y = 1 [<b>]", "mrow", ["1", "\u00a0<b>"]),
    ],
)
def test_formula_keeps_the_grouping_of_the_model(model, tag, parts):
    drawn = html.fromstring(formula_html(model))
    assert [part.text_content() for part in next(drawn.iter(tag))] == parts
