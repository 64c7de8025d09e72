import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labcal.audit.models import Entry
from labcal.procedures.library import library
from labcal.procedures.trial import sample_sheet, try_on
from labcal.runs.models import Run
from tests.laboratory import VOLTMETER_BUDGET, voltmeter_definition

BUDGET = VOLTMETER_BUDGET.replace("step = 7", "step = 0.001").replace("u = 5", "u = 0.0005")
READINGS = "point,V_ind 1,V_ind 2,V_ind 3\n1,1.001,1.002,1.003\n10,10.020,10.020,10.020\n"


def tried(lab, **posted):
    draft = lab.draft(voltmeter_definition(budget=BUDGET))
    entries = Entry.objects.count()
    page = lab.client(lab.technician).post(reverse("try_function", args=[draft.pk, 0]), posted)
    assert (Entry.objects.count(), Run.objects.count()) == (entries, 0)
    return page


@pytest.mark.parametrize("way", ["pasted", "uploaded"])
def test_trial_gives_each_point_its_result_and_budget(lab, way):
    posted = {"readings": READINGS.replace(",", "\t").replace(".", ",")}
    page = tried(lab, **(posted if way == "pasted" else {"file": SimpleUploadedFile("r.csv", READINGS.encode())}))
    outputs = [each.view.output["gum"] for each in page.context["points"]]
    assert [each["value"] for each in outputs] == pytest.approx([2, 20])
    assert [each["u"] ** 2 for each in outputs] == pytest.approx([1 / 3 + 1 / 12 + 1 / 4, 1 / 12 + 1 / 4])
    assert "Uncertainty budget at 10\u00a0V" in page.text


@pytest.mark.parametrize(
    ("readings", "cause"),
    [
        (READINGS.replace("1.002", "1.0o2"), "1.0o2"),
        ("point,V_ref\n1,1.0001\n", "no column for V_ind"),
        ("point,V_ind\nlow,1.001\n", "is not a value in"),
        ("point,V_ind\n" + "".join(f"{n},{n}\n" for n in range(51)), "at most 50 points"),
    ],
)
def test_bad_readings_are_explained_and_kept(lab, readings, cause):
    page = tried(lab, readings=readings)
    assert cause in page.context["form"].non_field_errors()[0]
    assert readings in page.text


def test_sample_written_as_text_moves_to_the_point_too():
    function = voltmeter_definition(budget=BUDGET.replace("value = 55", 'value = "55000 mV"')).functions[0]
    points, _warnings = try_on(function, READINGS)
    assert [each.view.output["gum"]["value"] for each in points] == pytest.approx([2, 20])


def test_points_that_follow_the_range_are_offered_on_the_size_of_the_sample():
    function = voltmeter_definition(points=[], percent_of_range=[20, 100]).functions[0]
    assert [line.partition(";")[0] for line in sample_sheet(function).splitlines()] == ["point", "11", "55"]


@pytest.mark.parametrize("name", library())
def test_sheet_that_is_offered_can_be_tried_as_it_stands(name):
    for function in library()[name].definition.functions:
        sheet = sample_sheet(function)
        points, warnings = try_on(function, sheet)
        assert (len(points), warnings) == (sheet.count("\n"), [])
