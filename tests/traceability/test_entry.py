import datetime

import pytest

from labcal.traceability.models import Calibration, HeldFile
from tests.traceability.entering import DETAILS, EntryPage

PDF = ("c.pdf", b"%PDF-1.7 invented")
TYPED = {
    "line__nominal": ["1", "", "10"],
    "line__figure": ["1,000 10", "", "10.0010"],
    "line__expanded": ["0,2 mV", "", "±0,0010"],
    "unit": "V",
    "states": "value",
}
CSV = ("t.csv", b"Nominal (V);Correction (mV);U (mV);Other (mV)\n1;0.10;0.2;7\n")


def test_typed_table_takes_its_settings_once_and_keeps_every_digit(lab):
    page = EntryPage(lab)
    lines = page.save(**TYPED, line__k=["", "", "2,05"], pdf=PDF)
    assert lines == ["1|V|value|1.00010|V|0.2 mV|2", "10|V|value|10.0010|V|0.0010|2.05"]
    assert page.saved.valid_until == datetime.date(2021, 1, 31)
    assert page.client.get(f"/calibrations/{page.saved.pk}/file/").content == PDF[1]


def test_mistake_loses_neither_text_nor_files(lab):
    page = EntryPage(lab).press("read", source=CSV, pdf=PDF)
    page.press("save", **DETAILS, line__figure=["0.1o"])
    assert not page.saved and "“0.1o” is not a number" in page.text
    assert page.boxes["line-figure"] == ["0.1o"] and page.boxes["issuer"] == ["Institute"]
    assert page.save(line__figure=["0.11"]) == ["1|V|correction|0.11|mV|0.2|2"]
    assert bytes(page.saved.file.content) == PDF[1] and not HeldFile.objects.exists()
    original = page.saved.originals.get()
    assert page.client.get(f"/calibrations/{page.saved.pk}/files/{original.pk}/").content == CSV[1]
    assert page.client.get(f"/calibrations/{page.saved.pk}/files/{page.saved.file_id}/").status_code == 404


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"unit": "°C", "figure_unit": "K", "line__expanded": ["1", "", "1"]}, "A value in K is not a value in °C"),
        ({"states": ""}, "This field is required"),
        ({"k": "0"}, "greater than zero"),
        ({"k": "two"}, "“two” is not a number"),
        ({"line__expanded": ["-1", "", "1"]}, "greater than zero"),
        ({"line__expanded": ["1 kg", "", "1"]}, "does not convert"),
        ({"line__piece": ["a\0", "", ""]}, "Null characters"),
        ({"line__nominal": ["1e99", "", "1"]}, "at most 40"),
        ({"line__nominal": ["1"] * 1001}, "at most 1000 lines"),
        ({"date": "9999-12-31"}, "in the future"),
        ({"pdf": ("c.pdf", b"text")}, "not a PDF"),
    ],
)
def test_nonsense_is_refused_with_its_reason(lab, change, reason):
    page = EntryPage(lab).press("save", **DETAILS | TYPED | change)
    assert not page.saved and reason in page.text


def test_nothing_is_saved_from_a_source_or_columns_that_were_not_reviewed(lab):
    page = EntryPage(lab).press("save", **DETAILS, source=CSV)
    assert not page.saved
    page.press("save", table0__figure="3")
    assert not page.saved and page.boxes["line-figure"] == ["7"] and page.boxes["states"] == [""]


def test_typed_lines_outlast_an_import_and_its_discarding(lab):
    page = EntryPage(lab).press("read", **TYPED, source=CSV)
    assert page.boxes["line-nominal"] == ["1", "10", "1"]
    assert page.press("discard").save("states figure_unit") == ["value|V", "value|V"]
    assert not page.saved.originals.exists()


def test_upload_of_another_person_is_not_at_hand(lab):
    page = EntryPage(lab).press("read", source=CSV)
    page.client = lab.client(lab.quality)
    page.press("save", **DETAILS)
    assert not page.saved and "no longer kept" in page.text


def test_page_shows_pieces_ranges_and_suspicion(lab):
    row = ("1", "1.00010", "0.2 mV", {"piece": "<b>A", "full_scale": "20", "limits": [-1.5, 1.5]})
    calibration = lab.calibrate(lab.standard("S"), [row])
    client = lab.client(lab.technician)
    page = client.get(calibration.get_absolute_url()).content.decode()
    assert all(text in page for text in ("&lt;b&gt;A", "Range", "1.000\u00a010", '"unit">mV', "±1.5"))
    assert ">Suspect<" not in page
    Calibration.objects.update(is_suspect=True)
    assert ">Suspect<" in client.get(calibration.get_absolute_url()).content.decode()
