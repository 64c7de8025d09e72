import io
import zipfile
from datetime import date, datetime
from typing import Any

import pytest
from openpyxl import Workbook

from labcal.metrology import Refusal
from labcal.tables import read_table
from labcal.tables.readings import read_readings

Budget = dict[str, Any]

HEADER = ["Ponto", "Padrão (V)", "Leitura 1", "Leitura 2"]


def book(**sheets: list[list[Any]]) -> Workbook:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return workbook


def saved(workbook: Workbook, old: bytes = b"", new: bytes = b"") -> bytes:
    """With `old` replaced in the first sheet's XML, for what only other programs write."""
    original, edited = io.BytesIO(), io.BytesIO()
    workbook.save(original)
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            if name.endswith("sheet1.xml"):
                assert old in content
                content = content.replace(old, new)
            target.writestr(name, content)
    return edited.getvalue()


def test_stored_numbers_and_text_cells_mix(voltmeter: Budget) -> None:
    rows = [["Voltímetro"], [], HEADER, [1, 1, 1.001, "1,002"], [0.1 + 0.2, 1e-7, "0,3010", 1234.5]]
    sheet = read_readings(saved(book(Notes=[["Leitura"], ["à mão"]], Data=rows, Blank=[HEADER])), voltmeter)
    assert [(point.point, point.readings) for point in sheet.points] == [
        ("1", {"V_ref": ("1",), "V_ind": ("1.001", "1.002")}),
        ("0.3", {"V_ref": ("0.0000001",), "V_ind": ("0.3010", "1234.5")}),
    ]


def test_text_cells_typed_with_either_mark_follow_their_neighbours(voltmeter: Budget) -> None:
    data = saved(book(Data=[HEADER, ["2.5", "2.5", "2.503", "2,502"]]))
    assert read_readings(data, voltmeter).points[0].readings["V_ind"] == ("2.503", "2.502")


@pytest.mark.parametrize(
    ("cell", "shown"),
    [("#DIV/0!", "#DIV/0!"), (True, "TRUE"), (date(2026, 5, 2), "2026-05-02"), ("=C2*2", "=C2*2"), ("7,002", "7,002")],
)
def test_cell_that_is_no_sure_number_is_refused(cell: object, shown: str, voltmeter: Budget) -> None:
    with pytest.raises(Refusal) as refused:
        read_readings(saved(book(Data=[HEADER, [1, 1, 1.001, cell]])), voltmeter)
    assert "Row 2, column “Leitura 2”" in str(refused.value.message)
    assert shown in str(refused.value.message)
    assert refused.value.where == "D2"


@pytest.mark.parametrize(
    ("calculated", "readings"),
    [(b'<c r="D2"><f>C2*2</f><v>4</v>', ("2", "4")), (b'<c r="D2" t="str"><f>""</f><v></v>', ("2",))],
)
def test_formula_gives_its_saved_result(calculated: bytes, readings: tuple[str, ...], voltmeter: Budget) -> None:
    data = saved(book(Data=[HEADER, [1, 1, 2, 99]]), b'<c r="D2" t="n"><v>99</v>', calculated)
    assert read_readings(data, voltmeter).points[0].readings["V_ind"] == readings


def test_percent_cell_is_read_as_shown() -> None:
    workbook = book(Data=[["h"], [0.01001], [45.5]])
    workbook["Data"]["A2"].number_format = "0.000%"
    workbook["Data"]["A3"].number_format = '0.0"%"'
    assert read_readings(saved(workbook), {"inputs": {"h": {"unit": "%"}}}).points[0].readings == {
        "h": ("1.001", "45.5")
    }
    with pytest.raises(Refusal, match="percentage"):
        read_readings(saved(workbook), {"inputs": {"h": {}}})


def test_two_sheets_of_readings_are_refused_until_one_is_hidden(voltmeter: Budget) -> None:
    workbook = book(After=[HEADER, [1, 1, 3]], Before=[HEADER, [1, 1, 2]], Summary=[["Ponto", "Erro"], [1, 2]])
    with pytest.raises(Refusal, match="“After”, “Before”"):
        read_readings(saved(workbook), voltmeter)
    workbook["Before"].sheet_state = "hidden"
    sheet = read_readings(saved(workbook), voltmeter)
    assert sheet.points[0].readings["V_ind"] == ("3",)
    assert [warning.code for warning in sheet.warnings] == ["unused-sheet"]


def test_wrong_declared_size_cuts_nothing_off() -> None:
    rows = [["code", "due"], ["A-1", date(2026, 3, 1)], ["A-2", datetime(2026, 3, 1, 8, 30)]]
    table = read_table(saved(book(Data=rows), b'ref="A1:B3"', b'ref="A1:A1"'))
    assert [row.cells for row in table.rows] == [("A-1", "2026-03-01"), ("A-2", "2026-03-01 08:30:00")]


def test_far_away_cell_is_too_large() -> None:
    workbook = book(Data=[HEADER, [1, 1, 2]])
    workbook["Data"]["XFD250000"] = 1
    with pytest.raises(Refusal) as refused:
        read_table(saved(workbook))
    assert refused.value.code == "too-large"


def test_workbook_that_unpacks_past_the_limit_is_too_large() -> None:
    data = saved(book(Data=[HEADER]), b"<sheetData>", b"<sheetData>" + b" " * 21_000_000)
    with pytest.raises(Refusal, match="unpacks") as refused:
        read_table(data)
    assert refused.value.code == "too-large"
