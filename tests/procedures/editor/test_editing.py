"""Building budgets in the forms."""

import tomllib

import pytest

from labcal.jobs.runner import run_until_idle
from tests.procedures.editor.sitting import Sitting


@pytest.fixture
def sitting(lab):
    return Sitting(lab.client(lab.technician), "/budgets/new/")


def test_direct_measurement_needs_no_formula(sitting):
    sitting.type("x", unit="mm", readings="9\n10\n11")
    sitting.type("y", name="L")
    # s = 1 and t(2 dof, 95.45 %) = 4.53 (GUM table G.2), so U = 4.53/√3.
    assert sitting.text_of("statement") == "L = (10.0 ± 2.6) mm"
    assert tomllib.loads(sitting.save().text)["model"] == "L = x"


def test_inputs_follow_the_model_and_keep_what_was_typed(sitting):
    sitting.type(model="R = V / I")
    assert sitting.inputs == ["V", "I"]
    sitting.type("V", value="5")
    sitting.type(model="R = U / (")
    assert "column 10" in sitting.text_of("model:notes")
    sitting.type(model="R = U / J\nJ = 2 * K")
    assert sitting.inputs == ["V", "U", "K"]
    sitting.type("V", name="U")
    sitting.type("K", value="1")
    assert sitting.inputs == ["U", "K"]
    assert sitting.text_of("statement") == "R = (2.5 ± 0)"


def test_fault_stands_beside_its_box_in_the_words_of_the_form(sitting):
    sitting.type("x", readings="1 2")
    sitting.press("Certificate", "x")
    sitting.type("x", expanded="0,1", k="-2")
    notes = sitting.text_of(sitting.name("x", "k") + ":notes")
    assert "“Its coverage factor, k” is -2, but must be a finite number above zero" in notes


def test_another_choice_sets_boxes_aside_without_losing_them(sitting):
    sitting.type("x", readings="1 2", kind="value", value="7")
    assert sitting.text_of("statement") == "y = (7 ± 0)"
    sitting.type("x", kind="readings")
    assert tomllib.loads(sitting.save().text)["inputs"] == {"x": {"readings": [1, 2]}}


def test_unfinished_budget_is_saved_and_opens_as_it_was_left(sitting):
    sitting.type(model="y = a + b")
    sitting.type("a", kind="readings", readings="1.5 2.o")
    sitting.press("Certificate", "b")
    sitting.type(model="y = a + b *")
    saved = sitting.save()
    assert b"no result yet" in sitting.client.get(saved.get_absolute_url()).content
    again = Sitting(sitting.client, f"/budgets/{saved.pk}/edit/")
    assert (again.values["model"], again.values[again.name("a", "readings")]) == ("y = a + b *", "1.5 2.o")
    assert "“2.o” is not a number" in again.text_of(again.name("a", "readings") + ":notes")


def test_two_inputs_of_one_name_are_refused_with_both_kept(sitting):
    sitting.type(model="y = a + b")
    sitting.type("a", value="11")
    sitting.type("b", value="22", name="a")
    sitting.post(step="save")
    assert "a name of its own" in sitting.page.text_content()
    assert {"11", "22"} <= set(sitting.values.values())


def test_correlation_and_tolerance(sitting):
    sitting.type(model="y = a + b")
    for name in "ab":
        sitting.press("Standard uncertainty", name)
        sitting.type(name, value="1", u="0.1")
    sitting.press("Add a known correlation")
    between = next(name for name in sitting.values if name.endswith("-between"))
    sitting.type(**{between: "a b", between.replace("between", "r"): "1"})
    sitting.type("y", kind="bounds", tolerance__upper="2,3", tolerance__rule="guard-band")
    assert sitting.text_of("statement") == "y = (2.00 ± 0.40)"
    assert "Conformity Fail" in sitting.text_of("outcome")


def test_coefficients_of_a_curve_are_no_inputs(sitting):
    sitting.type(model="y = a + b * 10")
    sitting.press("Add a curve")
    sitting.type("curve1", x="0 1 2 3", y="1.1 2.9 4.9 7.1")
    assert sitting.inputs == []
    assert sitting.text_of("statement").startswith("y = (21.0 ± ")


def test_unknown_of_an_implicit_line_becomes_the_result(sitting):
    sitting.type(model="0 = z^3 - a")
    sitting.press("This is the unknown", "z")
    sitting.press("Standard uncertainty", "a")
    sitting.type("a", value="8", u="1.2")
    # dz/da = 1/(3z²) = 1/12.
    assert sitting.text_of("statement") == "z = (2.00 ± 0.20)"


def test_size_may_refer_to_a_quantity_outside_the_model(sitting):
    sitting.type(model="y = a")
    sitting.press("Add a quantity that only a size refers to, as in “0.1 % of L”")
    sitting.type("x2", value="50", name="L")
    sitting.press("Standard uncertainty", "a")
    sitting.type("a", value="0", u="1 % of L")
    assert sitting.text_of("statement") == "y = (0.0 ± 1.0)"
    assert "has no place" not in sitting.text_of("described")


def test_change_by_somebody_else_is_not_overwritten_unasked(sitting):
    sitting.type(title="First")
    address = f"/budgets/{sitting.save().pk}/edit/"
    one, other = Sitting(sitting.client, address), Sitting(sitting.client, address)
    one.type(title="One")
    one.save()
    other.type(title="Other")
    other.post(step="save")
    assert "Somebody changed this budget" in other.page.text_content()
    assert other.save().title == "Other"


def test_faults_name_boxes_and_never_keys(sitting):
    sitting.type("x", readings="1 2")
    sitting.press("Certificate", "x")
    sitting.type("x", expanded="2 digits", k="2")
    assert '"2 digits" needs “Last digit”' in sitting.text_of("outcome")
    sitting.type("x", expanded="1", probability="95 %")
    assert "only one of these: “Its coverage factor, k”, “Its coverage probability”" in sitting.text_of("outcome")
    sitting.type("x", probability="")
    sitting.type("y", kind="limit", tolerance__limit="9", tolerance__rule="global-risk", tolerance__risk="2 %")
    assert "one of these: “Share of such items in tolerance”, “Mean of the process”" in sitting.text_of("outcome")


def test_monte_carlo_starts_from_the_editor(sitting):
    sitting.type("x", readings="1; 2; 3; 4; 5; 6")
    address = sitting.client.post(sitting.address, sitting.values | {"simulate": "save"}).url
    run_until_idle()
    assert "Check by Monte Carlo" in sitting.client.get(address).content.decode()
