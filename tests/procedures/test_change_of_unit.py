"""A function in another unit. The factors are those of NIST SP 811."""

import pytest
from django.core.exceptions import ValidationError

from labcal.metrology import parse_budget
from labcal.procedures.checks import faults
from labcal.procedures.drafting.units import budget_in
from labcal.procedures.library import library
from labcal.procedures.previews import by_gum_alone
from tests.laboratory import VOLTMETER_BUDGET, voltmeter_definition
from tests.procedures.drafting import post_function

PLAIN = """model = "y = x"  # kept
outputs.y = { unit = "V", cmc = %s, tolerance = { lower = 1, upper = 3 } }
inputs.x = { unit = "V", value = 2, components = [{ name = "Limit", half_width = %s }] }
"""


def plain(cmc="0.5", size="0.3"):
    function = voltmeter_definition().functions[0]
    return type(function).model_validate({**function.model_dump(), "budget": PLAIN % (cmc, size), "sources": {}})


@pytest.mark.parametrize(
    ("name", "unit", "factor"),
    [("pressure-gauge", "psi", 14.50377), ("pressure-gauge", "kPa", 100), ("torque-wrench", "lbf·ft", 0.737562)],
)
def test_library_procedure_follows_its_unit(lab, name, unit, factor):
    draft = lab.draft(library()[name].definition)
    before = by_gum_alone(draft.definition.functions[0].parsed_budget).outputs["E"].gum.u
    assert post_function(lab, draft, {"unit": unit}).status_code == 302
    function = draft.definition.functions[0]
    assert {function.unit_of(each) for each in ("E", *function.readings)} == {unit}
    # The sample readings are rounded to about as many figures as they had.
    assert by_gum_alone(function.parsed_budget).outputs["E"].gum.u == pytest.approx(before * factor, rel=0.05)
    assert not list(faults(draft.definition))


def test_limits_and_cmc_keep_their_meaning():
    text = budget_in("mV", plain())
    output = by_gum_alone(parse_budget(text)).to_dict()["outputs"]["y"]
    assert (output["reported"]["value"], output["reported"]["U"]) == ("2000", "500")
    assert output["conformity"]["tolerance"] == pytest.approx([1000, 3000])
    assert "# kept" in text


@pytest.mark.parametrize(
    ("unit", "sizes"), [("kg", {}), ("mV", {"size": '"1 % + 0.3"'}), ("mV", {"cmc": '"1 % + 0.001"'})]
)
def test_what_would_change_its_meaning_is_refused(unit, sizes):
    with pytest.raises(ValidationError, match="cannot be converted"):
        budget_in(unit, plain(**sizes))


def test_budget_is_left_alone_on_request(lab):
    draft = lab.draft(voltmeter_definition())
    post_function(lab, draft, {"unit": "mV", "converts": ""})
    function = draft.definition.functions[0]
    assert (function.unit, function.budget) == ("mV", VOLTMETER_BUDGET)
