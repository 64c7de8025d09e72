import base64
import io
import re

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook
from PIL import Image

from labcal.runs.models import Run
from labcal.runs.services import setup, workflow
from labcal.runs.services.readings import import_readings
from labcal.ui.uploads import Upload
from tests.laboratory import PASSWORD, VOLTMETER_BUDGET, lines_of, voltmeter_definition


def cells(run):
    return [{each.repeat: each.text for each in point.current_readings} for point in run.load_points()]


def sync(lab, run, **boxes):
    return lab.client(lab.technician).post(reverse("bench_sync", args=[run.pk]), boxes).json()


def test_full_point_shows_its_error_u_and_verdict(lab):
    run = lab.measured(readings={"V_ind": ["1.001 1.002", ""]})
    pk = run.points.first().pk
    assert sync(lab, run)["parts"][f"u-{pk}"] == ""
    parts = sync(lab, run, temperature="29", seen_temperature="23.0", **{f"reading_{pk}_V_ind_3": "1,003"})["parts"]
    # 1.002 V − 1.0001 V, and 2·√(1/3 + 1/12 + 0.1²) mV.
    assert (parts[f"error-{pk}"], parts[f"u-{pk}"]) == ("1.9", "1.3")
    assert "Pass" in parts[f"verdict-{pk}"]
    assert "outside the procedure" in parts["environment"]


def test_one_bad_box_does_not_hold_up_the_others(lab):
    run = lab.measured(circumstances={"remarks": "Theirs"}, readings={"V_ind": ["1.001", ""]})
    one, two, three = (f"reading_{run.points.first().pk}_V_ind_{n}" for n in (1, 2, 3))
    boxes = {one: "1.005", f"seen_{one}": "1.001", two: "OL", three: "1.003", "reading_0_V_ind_1": "7"}
    problems = sync(lab, run, remarks="Mine", humidity="450", location="Site", **boxes)["problems"]
    assert {name: each["kind"] for name, each in problems.items()} == {
        one: "reason",
        two: "refused",
        "reading_0_V_ind_1": "refused",
        "remarks": "conflict",
        "humidity": "refused",
    }
    run.refresh_from_db()
    assert (cells(run)[0], run.remarks, run.location, run.humidity) == ({1: "1.001", 3: "1.003"}, "Theirs", "Site", "")


def test_drafts_are_not_saved_under_another_login_or_into_a_submitted_run(lab):
    run = lab.submitted()
    assert "cannot be changed" in sync(lab, run, remarks="Late")["closed"]
    address = f"{reverse('bench_sync', args=[run.pk])}?typist={lab.technician.pk}"
    assert lab.client(lab.person("technician")).post(address, {"remarks": "Late"}).status_code == 401


def test_without_script_a_stale_form_keeps_others_work_and_replaces_only_once_told(lab):
    run = lab.measured(circumstances={"remarks": "Theirs", "location": "Site"})
    client, address = lab.client(lab.technician), reverse("bench", args=[run.pk])
    form = {
        "performed_on": run.performed_on,
        "remarks": "Mine",
        "location": "",
        "seen_remarks": "",
        "seen_location": "",
    }
    assert 'name="told_remarks" value="Theirs"' in client.post(address, form).text
    assert client.post(address, form | {"told_remarks": "Theirs"}).status_code == 302
    run.refresh_from_db()
    assert (run.remarks, run.location) == ("Mine", "Site")


def filled_sheet(lab, run, **values):
    book = load_workbook(io.BytesIO(lab.client(lab.technician).get(reverse("bench_sheet", args=[run.pk])).content))
    for address, value in values.items():
        book.active[address] = value
    book.save(file := io.BytesIO())
    return Upload("site.xlsx", file.getvalue())


def test_sheet_comes_back_with_its_gaps_for_every_series_and_is_kept(lab):
    run = lab.measured(readings={"V_ind": ["1.020", ""]})
    setup.add_as_left_points(run, by=lab.technician)
    sheet = filled_sheet(lab, run, G2=1.02, I2=1.003, H5="10,0015")
    import_readings(run, sheet, 0, "as-found", by=lab.technician)
    assert cells(run) == [{1: "1.020", 3: "1.003"}, {}, {}, {2: "10.0015"}]
    assert bytes(run.files.get().content) == sheet.content


def test_sheet_that_is_foreign_or_altered_is_refused_whole(lab):
    run, other = lab.start(), lab.start()
    for of, values, cause in (
        (other, {"G2": 1}, f"is for run {other.pk}"),
        (run, {}, "no readings"),
        (run, {"G2": 1, "G3": "OL"}, "OL"),
        (run, {"G2": 1, "D2": 2}, "was changed"),
        (run, {"G2": 1001, "F2": "mV"}, "was changed"),
        (run, {"G2": 1, "H1": "Notes"}, "columns were changed"),
        (run, {"G2": 1, "J2": 1}, "under no heading"),
    ):
        with pytest.raises(ValidationError, match=cause):
            import_readings(run, filled_sheet(lab, of, **values), 0, "as-found", by=lab.technician)
    assert (cells(run), run.files.count()) == ([{}, {}], 0)


def test_signatory_sees_slips_plot_and_draft_on_one_page(lab):
    run = lab.submitted(readings={"V_ind": ["1.001 10.02 1.003", "10 10 10"]})
    client = lab.client(lab.signatory)
    page, draft = client.get(run.get_absolute_url()).text, reverse("draft_pages", args=[run.pk])
    assert all(words in page for words in ("10 times too large", 'class="plot"', f'hx-get="{draft}"'))
    pictures = re.findall(r'src="data:image/png;base64,([^"]+)"', client.get(draft).text)
    assert len(pictures) >= 2
    cover = Image.open(io.BytesIO(base64.b64decode(pictures[0])))
    assert cover.height / cover.width == pytest.approx(297 / 210, abs=0.01)
    assert cover.convert("L").getextrema()[0] < 100


def test_signatory_cannot_approve_a_run_that_changed_since_the_page_was_shown(lab):
    run, client = lab.submitted(), lab.client(lab.signatory)
    seen = re.search(r'name="version" value="(\d+)"', client.get(run.get_absolute_url()).text)[1]
    workflow.return_run(run, reason="Check it", by=lab.signatory)
    setup.describe_run(run, {"remarks": "Never seen"}, by=lab.technician)
    workflow.submit_run(run, by=lab.technician)
    page = client.post(reverse("approve_run", args=[run.pk]), {"version": seen, "password": PASSWORD}, follow=True)
    run.refresh_from_db()
    assert ("changed after you opened it" in page.text, run.state) == (True, "submitted")


def test_change_between_reading_a_run_and_approving_it_is_noticed(lab):
    run = lab.submitted()
    read_earlier = Run.objects.get(pk=run.pk)
    workflow.return_run(run, reason="Check it", by=lab.signatory)
    workflow.submit_run(run, by=lab.technician)
    with pytest.raises(ValidationError, match="changed after you opened it"):
        workflow.approve_run(read_earlier, seen=read_earlier.version, by=lab.signatory)


@pytest.mark.parametrize("method", ["gum", "monte-carlo"])
def test_monte_carlo_is_announced_and_answers_the_gums_warnings(lab, method):
    budget = VOLTMETER_BUDGET.replace('V_ref"\n', 'V_ref + x * x"\n', 1).replace("k = 2", f'method = "{method}"')
    budget = budget.replace("x * x", "x * y") + "".join(
        f'[inputs.{name}]\nunit = "{unit}"\nvalue = 0\ncomponents = [{{ name = "Second order", u = 0.1 }}]\n'
        for name, unit in (("x", "V"), ("y", ""))
    )
    run = lab.measured(revision=lab.procedure(voltmeter_definition(budget=budget)))
    client = lab.client(lab.technician)
    assert ("≈ " in sync(lab, run)["parts"][f"u-{run.points.first().pk}"]) == (method != "gum")
    lab.evaluate(run)
    assert "zero-sensitivity" in {each["code"] for each in lines_of(run)[0].evaluation.result["warnings"]}
    assert len(client.get(run.get_absolute_url()).context["warnings"]) == (2 if method == "gum" else 0)


def test_pages_take_as_many_queries_for_many_points_as_for_few(lab):
    standard = lab.standard("CAL-9")
    lab.calibrate(standard, [(str(n), str(n), "0.2 mV") for n in range(1, 9)])

    def queries(count):
        points = [str(n) for n in range(1, count + 1)]
        run = lab.measured(
            revision=lab.procedure(voltmeter_definition(points=points)),
            standards={"source": standard},
            readings={"V_ind": [f"{n} {n} {n}" for n in points]},
        )
        lab.enter(run, {"V_ind": [f"{n}0" for n in points]}, reason="Misread")
        lab.evaluate(run)
        client = lab.client(lab.technician)
        with CaptureQueriesContext(connection) as made:
            assert [client.get(reverse(page, args=[run.pk])).status_code for page in ("run", "bench")] == [200, 200]
        return len(made)

    assert queries(2) == queries(8)


def test_bench_says_when_readings_are_not_in_the_instruments_unit(lab):
    client = lab.client(lab.technician)
    other = lab.start(lab.instrument([{"lower": "0", "upper": "10000", "unit": "mV"}]))
    assert "range in mV, but the readings are typed in V" in client.get(reverse("bench", args=[other.pk])).text
    assert "readings are typed in" not in client.get(reverse("bench", args=[lab.start().pk])).text


def test_run_has_no_verdict_while_a_point_is_not_evaluated(lab):
    run, client = lab.evaluated(readings={"V_ind": ["1.001 1.001 1.001", "10 10 10"]}), lab.client(lab.technician)
    assert client.get(run.get_absolute_url()).context["verdicts"] == [("", "pass")]
    lab.enter(run, {"V_ind": ["1.500", "10"]}, reason="Misread")
    assert client.get(run.get_absolute_url()).context["verdicts"] == []
    lab.evaluate(run)
    assert client.get(run.get_absolute_url()).context["verdicts"] == [("", "fail")]
