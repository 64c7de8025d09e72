import numpy as np
import pytest
from scipy import stats

from labcal.runs.slips import slips_of, statistics
from tests.laboratory import voltmeter_definition


@pytest.fixture
def causes(lab):
    revision = lab.procedure(
        voltmeter_definition(
            sources=voltmeter_definition().to_document()["functions"][0]["sources"]
            | {"V_ind": {"from": "readings", "repeats": 5, "display": "instrument"}}
        )
    )

    def of(line):
        run = lab.start(revision=revision)
        lab.enter(run, {"V_ind": [line, ""]})
        return " ".join(map(str, slips_of(run.load_points())))

    return of


def test_each_kind_of_slip_is_named_with_its_reading(causes):
    for line, words in {
        "1.001 10.02 1.001 1.002 1.001": "reading 2: about 10 times too large",
        "0.001001 0.001002": "reading 1, 2: about 1000 times too small",
        "1.001 1.002 -1.001": "reading 3: the sign",
        "1.001 1.002 1.001 1.020 1.002": "reading 4: 1.020\u00a0V lies far",
        "1.001 1.003 1.005 1.007 1.009": "drift steadily, by 0.0080",
        "2.001": "far from the nominal",
        "25.4": "beyond the range",
    }.items():
        assert words in causes(line)


def test_a_flickering_last_digit_is_no_slip(causes):
    for line in ("1.001 1.001 1.001 1.001 1.002", "1.000 1.000 1.001 1.001 1.002", "1.001 1.001 1.004 1.001 1.001"):
        assert causes(line) == ""


def test_outlier_limit_is_that_of_grubbs():
    n, others = 6, [-1.2, -0.4, 0.1, 0.6, 0.9]
    t = stats.t.isf(statistics.RISK / (2 * n), n - 2)
    limit = (n - 1) / np.sqrt(n) * np.sqrt(t**2 / (n - 2 + t**2))
    beyond = [max(abs(stats.zscore([*others, x], ddof=1))) > limit for x in range(2, 20)]
    assert [statistics.outlier([*others, x], 0) == 5 for x in range(2, 20)] == beyond
    assert set(beyond) == {True, False}


def test_three_readings_borrow_the_scatter_of_other_points():
    assert statistics.outlier([1, 2, 40], 1) is None
    assert statistics.outlier([1, 2, 40], 1, [[5, 6, 5], [7, 7, 8], [2, 3, 3]]) == 2


@pytest.mark.parametrize("n", [3, 5, 10])
def test_ordinary_rounded_readings_seldom_raise_an_alarm(n):
    draw, alarms = np.random.default_rng(n), 0
    for sigma in (0.2, 0.5, 1, 3, 20):
        for values in np.round(draw.normal(draw.random((400, 1)), sigma, (400, n))).tolist():
            alarms += statistics.outlier(values, 1) is not None or bool(statistics.trend(range(n), values, 1))
    assert alarms / 2000 < 0.008
