import io
import zipfile
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from labcal.audit.models import Entry
from labcal.procedures import services
from labcal.procedures.drafting.points import PointsField
from labcal.procedures.drafting.renames import with_budget
from labcal.procedures.library import library, read_folder
from labcal.procedures.models import Procedure, Revision
from tests.laboratory import VOLTMETER_BUDGET, voltmeter_definition
from tests.procedures.drafting import post_details, post_function, revised

ROWS = {"standards-TOTAL_FORMS": 1, "standards-INITIAL_FORMS": 0}


def test_procedure_from_nothing_is_saved_unfinished_and_says_what_it_lacks(lab):
    client = lab.client(lab.technician)
    client.post(reverse("new_procedure"), {"code": "N-1", "title": "New", "field": "mass", **ROWS})
    draft = Revision.objects.get()
    function = {"name": "Mass", "unit": "g", "states": "error", "tolerance": "instrument"}
    assert client.post(reverse("add_function", args=[draft.pk]), function).url.endswith("/functions/0/budget/")

    page = client.get(draft.get_absolute_url()).text
    for lack in ("method is not described", "names no standard", "Mass: The budget is empty"):
        assert lack in page
    with pytest.raises(ValidationError, match="budget is empty"):
        services.send_for_review(draft, by=lab.technician)


def test_library_copy_gets_a_free_code(lab):
    for _copy in range(3):
        lab.client(lab.technician).post(reverse("copy_from_library", args=["multimeter"]))
    codes = [each.code for each in Procedure.objects.all()]
    assert (len(codes), codes[0]) == (3, library()["multimeter"].code)
    taken = ("P", "P", "Q-09", "q-09")
    copies = [services.copy_procedure(code, voltmeter_definition(), by=lab.technician) for code in taken]
    assert [each.procedure.code for each in copies] == ["P", "P-2", "Q-09", "q-10"]


@pytest.mark.parametrize("name", library())
def test_saving_the_forms_untouched_changes_nothing_and_the_files_read_back(lab, name, tmp_path):
    definition = library()[name].definition
    draft = lab.draft(definition)
    assert post_details(lab, draft, {}).status_code == 302
    for index in range(len(definition.functions)):
        assert post_function(lab, draft, {}, index).status_code == 302
    assert draft.document == definition.to_document()

    client = lab.client(lab.technician)
    assert "[inputs" not in client.get(draft.get_absolute_url()).text
    zipfile.ZipFile(io.BytesIO(client.get(reverse("download_revision", args=[draft.pk])).content)).extractall(tmp_path)
    assert read_folder(tmp_path).definition.to_document() == draft.document


def test_code_changes_only_in_a_first_draft_and_only_to_a_free_one(lab):
    approved, draft = lab.voltmeter_procedure, lab.draft(voltmeter_definition())
    page = post_details(lab, draft, {"code": approved.procedure.code.lower(), "title": "Kept title"})
    assert "Another procedure has the code" in page.text and "Kept title" in page.text
    post_details(lab, draft, {"code": "V-9"})
    assert draft.procedure.code == "V-9"
    second = services.revise(approved.procedure, by=lab.technician)
    with pytest.raises(ValidationError, match="the code stays"):
        services.edit_draft(second, second.definition, code="V-10", by=lab.technician)


def test_discarded_draft_is_left_in_the_audit_trail_alone(lab):
    approved, first = lab.voltmeter_procedure, lab.draft(voltmeter_definition())
    for draft in (first, revised(lab, approved, voltmeter_definition(points=["5"])), approved):
        lab.client(lab.technician).post(reverse("discard_draft", args=[draft.pk]), {"reason": "Not needed"})
    assert (list(Revision.objects.all()), list(Procedure.objects.all())) == ([approved], [approved.procedure])
    assert Entry.objects.about(first).get(action="Discarded").before["document"]["title"] == "Voltmeter"


def test_new_standard_does_not_inherit_the_inputs_of_a_removed_one(lab):
    draft = lab.draft(voltmeter_definition())
    rows = {"standards-0-DELETE": "on", "standards-1-description": "Another", "standards-1-kind": "source"}
    post_details(lab, draft, rows | {"humidity_lower": "20,5", "humidity_upper": "70"})
    assert list(draft.definition.standards) == ["source-2"]
    assert draft.definition.environment["humidity"].lower == Decimal("20.5")


def test_function_form_sets_all_that_a_function_holds(lab):
    draft = lab.draft(voltmeter_definition())
    typed = {"points": "0,5; 2", "percent_of_range": "-90 50", "states": "correction", "curve": "1", "scope": "Voltage"}
    typed |= {
        "columns": ["V_ref"],
        "tolerance": "budget",
        "source-V_ind-repeats": "4",
        "source-V_ind-series": "falling",
    }
    post_function(
        lab,
        draft,
        typed | {"source-V_ref-figure": "correction", "source-V_ref-at": "V_ind", "source-V_ref-drift": "on"},
    )

    sources = {
        "V_ind": {"from": "readings", "repeats": 4, "series": "falling", "display": "instrument"},
        "V_ref": {"from": "standard", "standard": "source", "figure": "correction", "at": "V_ind"},
    }
    expected = {"points": ["0.5", "2"], "percent_of_range": [-90, 50], "states": "correction", "curve": 1}
    expected |= {"scope": "Voltage", "columns": ["V_ref"], "tolerance": "budget", "sources": sources}
    assert draft.document == voltmeter_definition(**expected).to_document()


@pytest.mark.parametrize(
    ("typed", "cause"),
    [({"source-V_ind-repeats": "0"}, "greater than or equal to 1"), ({"seen": "older"}, "has changed since")],
)
def test_refused_function_keeps_what_was_typed(lab, typed, cause):
    draft = lab.draft(voltmeter_definition())
    page = post_function(lab, draft, {"points": "3; 4,5", **typed})
    assert cause in page.text and "3; 4,5" in page.text
    assert draft.document == voltmeter_definition().to_document()


@pytest.mark.parametrize("text", ["1; 2,5; -10", "1, 2.5, -10", "1 2.5 −10", "1\t2,5\t-10;"])
def test_points_are_read_as_people_list_them(text):
    assert PointsField().clean(text) == (1, Decimal("2.5"), -10)


@pytest.mark.parametrize("text", ["10 100", "10,100,500", "1; 1.0", "1; x", "nan", "; ".join(map(str, range(201)))])
def test_points_that_could_be_misread_are_refused(text):
    with pytest.raises(ValidationError):
        PointsField().clean(text)


def test_functions_are_copied_and_removed(lab):
    draft, client = lab.draft(voltmeter_definition()), lab.client(lab.technician)
    client.post(reverse("copy_function", args=[draft.pk, 0]))
    for _twice in range(2):
        client.post(reverse("remove_function", args=[draft.pk, 0]), {"name": "DC voltage"})
    draft.reload()
    assert draft.document == voltmeter_definition(name="DC voltage 2").to_document()


def test_sources_follow_renamed_inputs():
    function = voltmeter_definition(standard={"at": "V_ind"}, columns=["V_ref"]).functions[0]
    text = VOLTMETER_BUDGET.replace("V_ind", "shown").replace("V_ref", "applied").replace("E =", "e =")
    changed, notes = with_budget(function, text.replace("outputs.E", "outputs.e"))
    assert (changed.output, changed.indication, changed.columns) == ("e", "shown", ("applied",))
    assert (changed.sources["shown"].repeats, changed.sources["applied"].at) == (3, "shown")
    assert "V_ind is now shown, and the function follows." in notes


def test_source_of_a_removed_input_goes_to_no_other():
    text = VOLTMETER_BUDGET.replace("- V_ref", "+ 2 * leads").partition("[inputs.V_ref]")[0]
    changed, notes = with_budget(voltmeter_definition().functions[0], text + '[inputs.leads]\nunit = "V"\nvalue = 0')
    assert list(changed.sources) == ["V_ind"]
    assert "V_ref is no longer in the budget" in notes[0]


def test_bad_formula_is_explained_and_stays_in_its_box(lab):
    draft, client = lab.draft(voltmeter_definition()), lab.client(lab.technician)
    address = reverse("edit_function_budget", args=[draft.pk, 0])
    posted = {"text": VOLTMETER_BUDGET.replace("V_ind - V_ref", "V_ind - V_rfe"), "step": "save"}
    for page in (client.post(address, posted, follow=True), client.get(address)):
        assert "V_rfe" in page.text
    draft.reload()
    assert "E = V_ind - V_rfe" in page.text
    assert "Did you mean V_ref?" in client.get(draft.get_absolute_url()).text
    assert draft.definition.functions[0].sources == voltmeter_definition().functions[0].sources


def test_budget_typed_into_a_revision_that_was_frozen_meanwhile_is_refused_and_kept(lab):
    address = reverse("edit_function_budget", args=[lab.voltmeter_procedure.pk, 0])
    posted = {"text": VOLTMETER_BUDGET.replace("Resolution", "Kept name"), "step": "save"}
    page = lab.client(lab.technician).post(address, posted).text
    assert "this needs it to be “Draft”" in page and "Kept name" in page
