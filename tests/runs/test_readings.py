import re

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labcal.runs.models import Reading
from labcal.runs.services.readings import import_readings
from labcal.ui.uploads import Upload
from tests.laboratory import VOLTMETER_BUDGET, VOLTMETER_RANGE, voltmeter_definition


def texts(run):
    return [[reading.text for reading in point.current_readings] for point in run.load_points()]


def upload(lab, run, text):
    return import_readings(run, Upload("bench.csv", text.encode("cp1252")), 0, "as-found", by=lab.technician)


def test_readings_keep_every_typed_digit(lab):
    run = lab.start()
    lab.enter(run, {"V_ind": ["1,0010 1.00000000000000000020", ""]})
    assert texts(run) == [["1.0010", "1.00000000000000000020"], []]


def test_correction_needs_a_reason_and_keeps_the_first_value(lab):
    run = lab.measured()
    with pytest.raises(ValidationError, match="Say why"):
        lab.enter(run, {"V_ind": ["1.007", ""]})
    lab.enter(run, {"V_ind": ["1.007", ""]}, reason="Misread the display")

    correction = Reading.objects.get(replaces__isnull=False)
    assert (correction.replaces.text, correction.text, correction.entered_by) == ("1.001", "1.007", lab.technician)
    assert "Misread the display" in lab.client(lab.signatory).get(run.get_absolute_url()).text


def test_submitted_run_cannot_be_changed(lab):
    with pytest.raises(ValidationError, match="cannot be changed"):
        lab.enter(lab.submitted(), {"V_ind": ["1.007", ""]}, reason="Late")


def test_uploaded_file_fills_the_points_and_is_kept(lab):
    run = lab.start()
    text = "Ponto;V_ind 1 (mV);V_ind 2 (mV);Observação\n10,0;10020,5;10021,0;a\n1;1001,5;1002,0;b\n"
    warnings = upload(lab, run, text)
    assert texts(run) == [["1.0015", "1.0020"], ["10.0205", "10.0210"]]
    assert "Observação" in warnings[0]
    assert bytes(run.files.get().content) == text.encode("cp1252")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("point,V_ind\n1,1.001\n7,7.001\n", "the point “7”"),
        ("point,V_ind\n1,1.001\n10,OL\n", "OL"),
        ("V_ind\n1.001\n", "needs a column “point”"),
        ("point,V_ind\n1,1.1\n1,1.2\n1,1.3\n1,1.4\n", "the procedure takes 3"),
    ],
)
def test_bad_file_changes_nothing(lab, text, cause):
    run = lab.start()
    with pytest.raises(ValidationError, match=cause):
        upload(lab, run, text)
    assert (texts(run), run.files.count()) == ([[], []], 0)


def test_one_point_on_two_ranges_needs_the_range_column(lab):
    instrument = lab.instrument([VOLTMETER_RANGE | {"upper": "1"}, VOLTMETER_RANGE])
    run = lab.start(instrument, lab.procedure(voltmeter_definition(points=[], percent_of_range=["10", "100"])))
    with pytest.raises(ValidationError, match="several ranges"):
        upload(lab, run, "point,V_ind\n1,1.001\n")
    upload(lab, run, "range,point,V_ind\n10 V,1,1.01\n1,1,1.001\n")
    assert texts(run) == [[], ["1.001"], ["1.01"], []]


def post_bench(lab, run, **fields):
    form = {"performed_on": run.performed_on.isoformat(), **fields}
    return lab.client(lab.technician).post(reverse("bench", args=[run.pk]), form)


def test_bad_upload_keeps_the_typed_readings_on_the_page(lab):
    run = lab.start()
    cell = f"reading_{run.points.first().pk}_V_ind_1"
    page = post_bench(lab, run, file=SimpleUploadedFile("x.csv", b"point,V_ind\n10,OL\n"), **{cell: "1,0042"})
    assert "OL" in page.context["form"].non_field_errors()[0]
    assert 'value="1,0042"' in page.text
    assert texts(run) == [[], []]


def test_second_editor_is_told_and_overwrites_nothing(lab):
    run = lab.start()
    cell = f"reading_{run.points.first().pk}_V_ind_1"
    assert post_bench(lab, run, **{cell: "1.001"}).status_code == 302
    page = post_bench(lab, run, reason="Mine", **{cell: "1.009"})
    assert "Somebody else saved “1.001”" in page.text
    assert 'value="1.009"' in page.text
    assert texts(run) == [["1.001"], []]


def test_shorter_file_never_mixes_with_earlier_readings(lab):
    run = lab.measured()
    file = Upload("again.csv", b"point,V_ind\n1,1.007\n1,1.008\n")
    import_readings(run, file, 0, "as-found", reason="Measured again", by=lab.technician)
    assert texts(run)[0] == ["1.007", "1.008", ""]


def test_wild_reading_still_gives_a_page(lab):
    run = lab.evaluated(readings={"V_ind": ["1e30 1e30 1e30", "10 10 10"]})
    assert "Fail" in lab.client(lab.technician).get(run.get_absolute_url()).text


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ({"circumstances": {"temperature": "23", "humidity": "450"}}, "from 0 to 100"),
        ({"specification": "5"}, "with its unit"),
        ({"specification": "5 kg"}, "kg"),
    ],
)
def test_impossible_condition_or_doubtful_specification_is_refused(lab, mistake, cause):
    with pytest.raises(ValidationError, match=cause):
        lab.measured(**mistake)


def test_file_may_use_the_benchs_heading_and_the_instruments_own_unit(lab):
    budget = VOLTMETER_BUDGET.replace('"V"', '"bar"').replace('"mV"', '"mbar"')
    budget = re.sub(r'description = ".*"\n', "", budget).replace(
        "[inputs.V_ind]\n", '[inputs.V_ind]\ndescription = "Indicação, ascendente"\n'
    )
    revision = lab.procedure(voltmeter_definition(unit="bar", budget=budget, points=[]))
    run = lab.start(lab.instrument([{"lower": "0", "upper": "100", "unit": "psi"}]), revision)
    upload(lab, run, "Ponto (psi);Indicação, ascendente (psi)\n100;101,0\n")
    # 1 psi is 6894.757 293 Pa.
    assert float(run.points.get().readings.get().text) == pytest.approx(101 * 0.06894757293)
