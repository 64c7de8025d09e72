"""Import, forms, save, export."""

import re
import tomllib
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from labcal.metrology import Refusal, parse_budget
from labcal.metrology.budget import components, fits, inputs, outputs, settings
from labcal.metrology.source import decode_budget
from labcal.procedures.budgets.editor import sections
from labcal.procedures.budgets.editor.document import read_document, with_floats, write_document
from labcal.procedures.budgets.editor.draft import Draft
from labcal.procedures.budgets.editor.inputs import COMPONENT, INPUT
from labcal.procedures.previews import by_gum_alone
from tests.procedures.editor.sitting import Sitting

ROOT = Path(__file__).parents[3]
FILES = sorted(
    path
    for folder in ("fixtures/validation", "tests/metrology/cases")
    for path in (ROOT / folder).rglob("*.toml")
    if ".expect" not in path.suffixes
)
COMMENTED = """# Head
model = "y = a + b"  # why a sum
[outputs.y]
[inputs.a]
value = 1.50  # from the label
components = [
  { name = "First", u = 0.1 },  # goes
  { name = "Second", u = 0.2 },  # stays
]
# About b
[inputs.b]
value = 2
"""


def meaning(text):
    try:
        return by_gum_alone(parse_budget(text)).to_dict()
    except Refusal:
        return None


def imported(client, content):
    return client.post("/budgets/import/", {"file": SimpleUploadedFile("budget.toml", content)})


def test_budgets_keep_their_meaning_and_their_comments(lab):
    """Pages are slow to draw, so one budget in four goes through them. The next test takes all, without pages."""
    client = lab.client(lab.technician)
    assert len(FILES) > 100
    for number, path in enumerate(FILES[::4]):
        client.cookies["django_language"] = ("en", "pt-br")[number % 2]
        text = decode_budget(path.read_bytes())
        expected = meaning(text)
        response = imported(client, path.read_bytes())
        if response.status_code == 200:
            with pytest.raises(Refusal):
                parse_budget(text)
            continue
        sitting = Sitting(client, f"{response.url}edit/")
        assert "model" in sitting.values or expected is None, path
        sitting.save()
        exported = client.get(f"{response.url}budget.toml").content.decode()
        assert meaning(exported) == expected, path
        assert re.findall("#.*", exported) == re.findall("#[^\r\n]*", text), path
        if expected:
            assert parse_budget(exported) == parse_budget(text), path


def test_every_valid_budget_can_be_written_from_nothing_and_over_itself():
    assert len(FILES) > 100
    for path in FILES:
        if expected := meaning(text := decode_budget(path.read_bytes())):
            with translation.override("pt-br"):
                budget = Draft.of(text).assemble().budget
            written, rewritten = write_document(budget, ""), write_document(budget, text)
            assert meaning(written)["inputs"] == expected["inputs"], path
            assert parse_budget(written) == parse_budget(rewritten) == parse_budget(text), path
            assert re.findall("#[^\r\n]*", rewritten) == re.findall("#[^\r\n]*", text), path


@pytest.mark.parametrize(
    ("section", "path", "keys"),
    [
        (INPUT, "", inputs.KEYS),
        (COMPONENT, "", components._KEYS),
        (sections.FIT, "", fits.KEYS),
        (sections.OUTPUT, "", outputs._KEYS),
        (sections.OUTPUT, "tolerance.", outputs._TOLERANCE_KEYS),
        (sections.BUDGET, "settings.", settings._KEYS),
    ],
)
def test_every_key_of_the_format_has_a_box(section, path, keys):
    boxed = {box.key.removeprefix(path).partition(".")[0] for box in section.boxes if box.key.startswith(path)}
    assert set(keys) <= boxed | set(section.lists)


def test_edit_touches_only_what_changed(lab):
    client = lab.client(lab.technician)
    sitting = Sitting(client, imported(client, COMMENTED.encode()).url + "edit/")
    assert sitting.values[sitting.name("a", "value")] == "1.50"
    sitting.type("a", value="1,60")
    sitting.press("Remove", "First")
    expected = COMMENTED.replace("1.50", "1.60").replace('  { name = "First", u = 0.1 },  # goes\n', "")
    assert sitting.save().text == expected


@pytest.mark.parametrize(
    "layout",
    [
        "inputs.a.value = 1 # note\noutputs.y = {}\ninputs.b = { value = 2 }\n",
        "[inputs.a]\nvalue = 1 # note\n[outputs.y]\n[inputs.b]\nvalue = 2\n[[inputs.a.components]]\nname='#'\nu=1\n",
        "inputs = { a = { value = 1 }, b = { value = 2 } } # note\n",
    ],
)
def test_any_layout_takes_an_edit(layout):
    budget = read_document(layout)
    budget["inputs"]["a"].setdefault("components", []).append({"name": 'A "new"\\ one', "u": 2})
    budget["inputs"]["c"] = budget["inputs"].pop("b")
    budget |= {"model": '\ny = a + c # """\n', "settings": {"k": 2}, "correlations": [{"between": ["a", "c"], "r": 1}]}
    written = write_document(budget, layout)
    assert tomllib.loads(written) == with_floats(budget)
    assert "# note" in written


def test_unknown_key_opens_as_text_and_is_kept(lab):
    client = lab.client(lab.technician)
    text = COMMENTED.replace("u = 0.2", "half_widht = 0.2")
    sitting = Sitting(client, imported(client, text.encode()).url + "edit/")
    assert "inputs.a.components.1.half_widht" in sitting.page.text_content()
    assert sitting.save().text == text
    sitting.values["text"] = COMMENTED
    sitting.post(step="forms")
    assert sitting.inputs == ["a", "b"]
