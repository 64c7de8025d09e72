import pytest
from django.urls import reverse

from labcal.audit.models import Entry
from labcal.quality.models import Check
from tests.laboratory import days_ago
from tests.quality.checking import FIELDS, check


@pytest.mark.parametrize(
    ("value", "state"),
    [("10.00283", "IN_CONTROL"), ("10.00284", "WARNING"), ("9.99631", "WARNING"), ("9.99630", "ACTION")],
)
def test_limits_are_2_83_and_3_69_combined_uncertainties(value, state):
    assert Check(value=value, **FIELDS).state == Check.State[state]


def test_check_is_recorded_and_the_next_starts_from_it(lab):
    client, address = lab.client(lab.technician), reverse("record_check", args=[lab.calibrator.pk])
    chart = client.post(address, FIELDS | {"point": "$x^$", "value": "10,003", "date": days_ago(1)}, follow=True).text
    assert "Beyond the warning limit" in chart and 'class="plot"' in chart
    assert Entry.objects.about(Check.objects.get()).get().after["value"] == "10.003"
    assert 'value="10.000"' in client.get(address, {"point": "$x^$"}).text


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"uncertainty": "0"}, "greater than zero"),
        ({"value": "ten"}, "is not a number"),
        ({"date": "2999-01-01"}, "in the future"),
        ({"point": "10  v", "unit": "mV"}, "is in V"),
    ],
)
def test_bad_check_is_refused_and_the_form_keeps_it(lab, typed, cause):
    check(lab, lab.calibrator, "10.000")
    posted = FIELDS | {"value": "10.001", "date": days_ago(0), "remark": "Warm room"} | typed
    page = lab.client(lab.technician).post(reverse("record_check", args=[lab.calibrator.pk]), posted).text
    assert cause in page and "Warm room" in page and Check.objects.count() == 1


def test_latest_check_beyond_the_action_limit_offers_a_recall_until_it_is_voided(lab):
    wrong = check(lab, lab.calibrator, "10.004")
    check(lab, lab.calibrator, "10.000", date=days_ago(30))
    quality, recall = lab.client(lab.quality), reverse("declare_suspect", args=[lab.calibrator.pk])
    assert recall in quality.get(wrong.get_absolute_url()).text
    assert recall not in lab.client(lab.technician).get(wrong.get_absolute_url()).text
    assert "is beyond the action limit" in quality.get(lab.calibrator.get_absolute_url()).text

    chart = quality.post(reverse("void_check", args=[wrong.pk]), {"reason": "Mistyped"}, follow=True).text
    assert recall not in chart and "In control" in chart


def test_chart_is_drawn_for_mistyped_years_and_extreme_figures(lab):
    check(lab, lab.calibrator, "1" + "0" * 39, date=days_ago(0).replace(year=1, day=1))
    latest = check(lab, lab.calibrator, "10", uncertainty="0." + "0" * 37 + "1")
    assert 'class="plot"' in lab.client(lab.technician).get(latest.get_absolute_url()).text
