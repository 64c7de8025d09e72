"""The forms and figures of the assessors' guide of Rede Metrológica RS, 4.8."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from labcal.procedures.models import ScopeLine
from labcal.procedures.scope.services import remove_line, save_line
from labcal.quality.capability import past_uncertainties
from labcal.runs.readiness import Readiness
from tests.documents import text_of
from tests.laboratory import lines_of


def add(lab, lower, upper, unit, cmc, quantity="DC voltage", **ends):
    line = ScopeLine(quantity=quantity, lower=lower, upper=upper, unit=unit, cmc=cmc, **ends)
    save_line(line, by=lab.quality)
    return line


@pytest.mark.parametrize(
    ("line", "value", "expected"),
    [
        (("1", "1", "g", "0,071 mg"), "1", 0.000071),
        (("10", "50", "mm", "0.02 mm"), "25", 0.02),
        (("2", "10", "MPa", "0,5%"), "6", 0.03),
        (("2", "10", "V", "0.01 V + 0.005 %"), "5", 0.01025),
        (("25", "100", "mm", "(0,6 + L/200) µm"), "50", 0.00085),
        (("25", "100", "mm", "(sqrt(30^2 + (0.4 * L)^2)) nm"), "100", 0.00005),
        (("5", "100", "°C", "De 0,1 °C até 0,9 °C"), "52.5", 0.5),
        (("5", "100", "°C", "100 to 900 mK"), "5", 0.1),
    ],
)
def test_every_form_of_the_guide(lab, line, value, expected):
    saved = add(lab, *line)
    assert saved.cmc_at(Decimal(value), saved.unit) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cmc", "cause"),
    [("2 kg", "kg"), ("(a + b) mm", "one variable"), ("(1 - L) mm", "greater than zero"), ("", "blank")],
)
def test_cmc_that_cannot_be_read_is_refused(lab, cmc, cause):
    with pytest.raises(ValidationError, match=cause):
        add(lab, "5", "100", "mm", cmc)


def test_sub_ranges_need_an_open_end(lab):
    first = add(lab, "5", "100", "mm", "0.6 µm")
    with pytest.raises(ValidationError, match="overlaps the line 5 to 100"):
        add(lab, "0.1", "0.2", "m", "0.9 µm", quantity="dc VOLTAGE")
    second = add(lab, "100", "200", "mm", "0.9 µm", includes_lower=False)
    assert [line.holds(Decimal("0.1"), "m") for line in (first, second)] == [True, False]
    with pytest.raises(ValidationError, match="overlaps"):
        add(lab, "100", "200", "mm", "1 µm", includes_lower=False, includes_upper=False)


def test_line_for_either_sign_holds_and_overlaps_on_both_sides(lab):
    assert add(lab, "1", "10", "V", "1 %", either_sign=True).cmc_at(Decimal(-5000), "mV") == pytest.approx(0.05)
    with pytest.raises(ValidationError, match="overlaps"):
        add(lab, "-3", "-2", "V", "1 mV")


def test_only_the_quality_manager_sets_the_scope(lab):
    with pytest.raises(PermissionDenied):
        save_line(ScopeLine(quantity="Mass", lower="1", upper="1", unit="g", cmc="1 mg"), by=lab.technician)


def test_u_is_raised_to_the_cmc_and_points_outside_are_marked(lab):
    line = add(lab, "0", "5", "V", "0.2 % + 0.5 mV")
    certificate = lab.issued()
    one_volt, ten_volts = lines_of(certificate.run)
    text = text_of(certificate.file.content)

    assert (one_volt.reported["U"], one_volt.in_scope, ten_volts.in_scope) == ("2.5", True, False)
    assert "2.5 2.00 3 ±4" in text
    assert "† U is raised to the laboratory's CMC" in text
    assert "* Outside the laboratory's accredited scope" in text
    assert [(x, round(u * 1000, 2)) for x, u in past_uncertainties(line)] == [(10, 1.15), (1, 1.31)]
    assert "data:image/svg" in lab.client(lab.quality).get(reverse("capability_plot", args=[line.pk])).text


def test_laboratory_without_a_scope_marks_nothing(lab):
    assert "scope" not in text_of(lab.issued().file.content)


def test_change_of_scope_makes_an_open_run_stale(lab):
    line = add(lab, "0", "10", "V", "5 mV")
    run = lab.evaluated()
    remove_line(line, reason="Suspended", by=lab.quality)
    assert len(Readiness(run).to_evaluate) == 2
