import math

import numpy as np
import pytest
from django.urls import reverse

from labcal.audit.models import Entry
from labcal.quality.drift.outlook import outlooks_of, suggest_interval
from labcal.traceability.services import void_calibration
from tests.laboratory import days_ago

pytestmark = pytest.mark.usefixtures("blank_documents")

YEAR = 365.25
BEFORE = {"before_adjustment": True}


def with_history(lab, *tables):
    """Errors in mV, every 400 days up to today. The specification allows 13 mV at 10 V, and 4 mV at 1 V."""
    standard = lab.standard("S-1")
    for index, rows in enumerate(tables):
        lab.calibrate(standard, rows, ago=400 * (len(tables) - 1 - index), states="error", figure_unit="mV")
    return standard


def test_drift_matches_numpy_weighted_fit(lab):
    errors, expanded = [1.0, 2.3, 2.9, 4.2], [1.0, 0.6, 0.8, 2.0]
    (outlook,) = outlooks_of(
        with_history(lab, *([("10", str(e), str(u))] for e, u in zip(errors, expanded, strict=True)))
    )
    line, covariance = np.polyfit(np.arange(4) * 400 / YEAR, errors, 1, w=2 / np.array(expanded), cov="unscaled")
    assert (outlook.trend.slope, outlook.trend.u_slope) == pytest.approx((line[0], math.sqrt(covariance[0, 0])))


def test_scatter_beyond_the_uncertainties_widens_the_drift(lab):
    errors = [1.0, 4.0, 2.0, 6.0]
    (outlook,) = outlooks_of(with_history(lab, *([("10", str(each), "0.01")] for each in errors)))
    _line, covariance = np.polyfit(np.arange(4) * 400 / YEAR, errors, 1, cov=True)
    assert outlook.trend.u_slope == pytest.approx(math.sqrt(covariance[0, 0]))


def test_adjustment_is_no_drift(lab):
    adjusted = [("10", "8", "1", BEFORE), ("10", "-2", "1")]
    (outlook,) = outlooks_of(with_history(lab, [("10", "4", "1")], adjusted, [("10", "2", "1")]))
    assert outlook.trend.slope == pytest.approx(4 / 400 * YEAR)
    # From 2 mV to 13 mV at 0.01 mV a day.
    assert (outlook.forecast.expected - days_ago(0)).days in (1100, 1101)


def test_one_point_is_followed_across_units_and_ways_of_stating_it(lab):
    standard = lab.standard("S-1")
    lab.calibrate(standard, [("1000", "999.0", "0.1")], ago=800, unit="mV")
    void_calibration(lab.calibrate(standard, [("1", "7", "0.1")], ago=500), reason="Mistyped", by=lab.quality)
    limited = {"limits": [-0.005, 0.001]}
    lab.calibrate(standard, [("1.0", "-0.002", "0.1 mV", limited)], ago=400, states="correction")
    lab.calibrate(standard, [("1", "3.0", "0.1")], ago=0, states="error", figure_unit="mV", function="DC voltage")
    (outlook,) = outlooks_of(standard)
    assert [(each.value, each.expanded) for each in outlook.series.observations] == [(1, 0.1), (2, 0.1), (3, 0.1)]
    assert outlook.series.limits == (-1, 5)


def test_functions_and_ranges_are_never_mixed(lab):
    kinds = [{"function": "DC", "full_scale": "1"}, {"function": "DC", "full_scale": "10"}, {"function": "AC"}]
    table = [("1", str(index), "1", kind) for index, kind in enumerate(kinds)]
    outlooks = outlooks_of(with_history(lab, table, table[::-1]))
    assert sorted([each.value for each in outlook.series.observations] for outlook in outlooks) == [
        [0, 0],
        [1, 1],
        [2, 2],
    ]


def test_interval_is_set_by_the_point_whose_band_reaches_its_limit_first(lab):
    standard = with_history(lab, [("10", "0", "1"), ("1", "0", "1")], [("10", "1", "1"), ("1", "1.5", "1")])
    # The line through two results with U = 1, at x intervals after the second, is 1.5(1 + x) ± √(x² + (1 + x)²).
    x = min(np.roots([2 - 1.5**2, 2 + 2 * 1.5 * 2.5, 1 - 2.5**2]))
    outlooks = outlooks_of(standard)
    assert (outlooks[1].forecast.earliest - days_ago(0)).days == math.ceil(400 * x)
    suggestion = suggest_interval(outlooks)
    assert (suggestion.months, suggestion.limited_by.point) == (int(400 * x * 12 / YEAR), "1\u00a0V")


@pytest.mark.parametrize(
    ("tables", "months", "words"),
    [
        ([], None, "No calibrations yet"),
        ([[("10", "1", "0.1")]], None, "needs two calibrations"),
        ([[("10", "1", "0")], [("10", "1", "0")]], 26, "Not within 20 years"),
        ([[("10", "1", "0.1")], [("10", "14", "0.1")]], 0, "Out of tolerance"),
        ([[("99", "1", "0.1")], [("99", "2", "0.1")]], None, "has no limits"),
        ([[("10", "1", "0.1")], [("10", "14", "0.1", BEFORE), ("1", "0", "0.1")]], None, "A suggestion needs"),
    ],
)
def test_page_says_what_a_short_or_unusual_history_allows(lab, tables, months, words):
    standard = with_history(lab, *tables)
    assert getattr(suggest_interval(outlooks_of(standard)), "months", None) == months
    assert words in lab.client(lab.signatory).get(reverse("instrument_history", args=[standard.pk])).text


@pytest.mark.parametrize(("choice", "interval", "action"), [("accept", 26, "accepted"), ("decline", 12, "declined")])
def test_suggestion_changes_nothing_until_a_person_decides(lab, choice, interval, action):
    standard = with_history(lab, [("10", "1", "0.1")], [("10", "1.1", "0.1")])
    client, address = lab.client(lab.quality), reverse("decide_interval", args=[standard.pk])
    assert "no longer suggests" in client.post(address, {"months": 99, "accept": ""}).text
    assert "Say why" in client.post(address, {"months": 26, "decline": ""}).text

    page = client.post(address, {"months": 26, choice: "", "reason": "Reviewed"}, follow=True).text
    standard.refresh_from_db()
    entry = Entry.objects.about(standard).last()
    assert (standard.interval_months, entry.action, entry.reason) == (
        interval,
        f"Suggested interval {action}",
        "Reviewed",
    )
    assert f"{action} this suggestion" in page and "Accept the suggestion" not in page


def test_certificates_issued_here_make_the_history(lab):
    meter = lab.instrument()
    for ago, reading in ((90, "10.003"), (0, "10.006")):
        lab.issued(meter, ago=ago, readings={"V_ind": ["1.001 1.001 1.001", f"{reading} " * 3]})
    outlook = outlooks_of(meter)[1]
    assert [each.value for each in outlook.series.observations] == [2, 5]
    assert outlook.series.limits == pytest.approx((-13, 13))
    address = reverse("instrument_history", args=[meter.pk])
    page = lab.client(lab.technician).get(address, {"point": outlook.series.latest.pk}).text
    assert 'alt="Error against time at DC voltage, 10\u00a0V' in page


def test_values_are_shown_as_deviations_in_the_unit_of_their_uncertainty(lab):
    weight = lab.standard("W-1", ranges=[{"lower": "100", "upper": "100", "unit": "g", "specification": "0.16 mg"}])
    lab.calibrate(weight, [("100", "99.99991", "0.10 mg")], unit="g")
    series = outlooks_of(weight)[0].series
    assert (series.unit, series.observations[0].stated, series.limits) == ("mg", "-0.09", (-0.16, 0.16))
