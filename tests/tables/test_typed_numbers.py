from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labcal.metrology import Refusal
from labcal.tables.numbers import typed_number


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("1,001", "1.001"),
        ("1.001", "1.001"),
        (" 10,0000 ", "10.0000"),
        ("−0,50", "-0.50"),
        ("-0,00", "0.00"),
        ("+3", "3"),
        (",5", "0.5"),
        ("5.", "5"),
        ("1 234,5", "1234.5"),
        ("1\u202f234.567 89", "1234.56789"),
        ("1'234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1,234,567.0", "1234567.0"),
        ("1,20E-3", "0.00120"),
        ("1.234e3", "1234"),
        ("1,5 × 10⁻³", "0.0015"),
        ("１２，５００", "12.500"),
        ("10000000.000000000001", "10000000.000000000001"),
    ],
)
def test_number_keeps_every_digit_typed(typed: str, number: str) -> None:
    assert typed_number(typed) == number


@pytest.mark.parametrize(
    "typed",
    ["", "-", ".", "e5", "nan", "inf", "1_000", "1e999", "1e-999", "9" * 81, "1 2", "1,2,3", "1.2.3", "12,34.5", "10³"],
)
def test_anything_else_is_refused(typed: str) -> None:
    with pytest.raises(Refusal) as refused:
        typed_number(typed)
    assert refused.value.code == "invalid-readings"


@settings(derandomize=True, deadline=None)
@given(st.integers(1, 10**15), st.integers(0, 12), st.sampled_from(".,"), st.sampled_from(["", "-", "−"]))
def test_either_mark_gives_the_same_digits(digits: int, places: int, mark: str, sign: str) -> None:
    plain = format(Decimal(digits).scaleb(-places), "f")
    assert typed_number(sign + plain.replace(".", mark)) == ("-" if sign else "") + plain


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("0123456789.,-+eE '_", max_size=8))
def test_accepted_text_is_a_finite_decimal_and_stable(typed: str) -> None:
    try:
        number = typed_number(typed)
    except Refusal as refusal:
        assert refusal.code == "invalid-readings"
    else:
        assert Decimal(number).is_finite()
        assert typed_number(number) == number
