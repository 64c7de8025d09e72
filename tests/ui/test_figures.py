from decimal import Decimal

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from labcal.ui.figures import GROUP, align, figure, percent_text


@pytest.mark.parametrize(
    ("text", "english", "portuguese"),
    [
        ("50.000838", "50.000 838", "50,000 838"),
        ("-1234.5670", "−1234.5670", "−1234,5670"),
        ("100000.00100", "100 000.001 00", "100 000,001 00"),
        ("-1.5e-9", "−1.5e−9", "−1,5e−9"),
    ],
)
def test_figures_follow_iso_80000(text, english, portuguese):
    assert figure(text).replace(GROUP, " ") == english
    with translation.override("pt-br"):
        assert figure(text).replace(GROUP, " ") == portuguese


@settings(derandomize=True, database=None)
@given(st.decimals(-(10**12), 10**12, places=9))
def test_no_digit_is_lost_or_added(number):
    text = format(number, "f")
    assert Decimal(figure(text).replace(GROUP, "").replace("−", "-")).as_tuple() == Decimal(text).as_tuple()


def test_tails_put_the_decimal_marks_in_line():
    assert [cell.tail for cell in align(["1.5", "20", "0.12345"])] == [f"0000{GROUP}", f".00000{GROUP}", ""]


def test_probability_never_rounds_to_certainty():
    assert [percent_text(p).replace(GROUP, " ") for p in (0.99999, 0.00001, 0.5)] == ["> 99.9", "< 0.1", "50.0"]
