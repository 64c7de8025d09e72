"""A file gives the same points however it was saved, or a refusal that says why not."""

from copy import deepcopy
from typing import Any

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from labcal.metrology import Refusal
from labcal.tables.readings import read_readings

Budget = dict[str, Any]

CLEAN = [
    ("1", {"V_ref": ("1.0000",), "V_ind": ("1.001", "1.002")}),
    ("-2.5", {"V_ref": ("-2.5000",), "V_ind": ("-2.503",)}),
]
HEADER = "point,V_ref,V_ind\n"
ROWS = "1,1.0000,1.001\n,,1.002\n-2.5,-2.5000,-2.503\n"
ACROSS = "1;1,0000;1,001;1,002\n-2,5;-2,5000;-2,503\n"
SAME = {
    "clean": HEADER + ROWS,
    "across": "Ponto;PADRAO (V);Leitura 1;leitura 2\n" + ACROSS,
    "titles": "Leitura do padrão no ponto\nPadrão;Fluke\n\nPonto;Padrão;Leitura 1;Leitura 2\n" + ACROSS + ";;;\n",
    "declared separator": "sep=;\nPonto;Padrão;Leitura 1;Leitura 2\n" + ACROSS,
    "headings over two rows": "Ponto;Padrão;Leituras;\n;;Leitura 1;Leitura 2\n" + ACROSS,
    "merged heading": "Ponto;Padrão;Leitura (V);\n;;1;2\n" + ACROSS,
    "millivolts below": HEADER + "V,[V],mV\n1,1.0000,1001\n,,1002\n-2.5,-2.5000,-2503\n",
    "grouped millivolts": "Ponto;Padrão;Leitura / mV\n1;1,0000;1.001\n;;1.002\n−2,5;−2,5000;−2.503\n",
    "units in cells": HEADER + "1,1.0000 V,1.001V\n,,1.002 V\n-2.5,-2.5000 V,-2.503 V\n",
    "small letters": "point,v ref (v),v ind (v)\n" + ROWS,
    "point again": HEADER + "1,1.0000,1.001\n-2.5,-2.5000,-2.503\n1.0,,1.002\n",
    "exponents": HEADER + "1.00E+00,1.0000e0,1001E-3\n,,1.002\n-2.50E+00,-2.5000,-2.503\n",
    "trailing separators": HEADER + ROWS.replace("\n", ",\n"),
    "aligned": "Ponto   Padrão (V)  Leitura 1\n-----   ----------  ---------\n"
    "1           1.0000      1.001\n                        1.002\n-2.5       -2.5000     -2.503\n",
    "markdown": "```\n| point | V_ref | V_ind |\n|---|---|---|\n| 1 | 1.0000 | 1.001 |\n| | | 1.002 |\n"
    "| -2.5 | -2.5000 | -2.503 |\n```\n",
}


def points(text: str | bytes, budget: Budget, **options: Any) -> list[tuple[str | None, dict[str, tuple[str, ...]]]]:
    return [(point.point, dict(point.readings)) for point in read_readings(text, budget, **options).points]


@pytest.mark.parametrize("text", SAME.values(), ids=SAME.keys())
def test_layout_does_not_change_the_points(text: str, voltmeter: Budget) -> None:
    assert points(text.encode(), voltmeter) == CLEAN
    assert read_readings(text.encode(), voltmeter).warnings == ()


@pytest.mark.parametrize(
    "footer",
    [
        "Mean,,1.7\nStd dev,,0.1\nMax,,2.5",
        "Operator: Smith, J., bench two, day shift",
        "Técnico,João",
        "Temperature:,23.1",
        "# end of log",
        "\n,,Checked by the head of the laboratory",
    ],
)
def test_footer_is_left_out_with_a_warning(footer: str, voltmeter: Budget) -> None:
    text = HEADER + ROWS + footer
    assert points(text, voltmeter) == CLEAN
    assert {warning.code for warning in read_readings(text, voltmeter).warnings} == {"unused-row"}


def test_mean_labelled_in_another_column_is_not_a_reading(voltmeter: Budget) -> None:
    text = "n;Padrão;Leitura\n1;1,0;1,1\n2;1,0;1,3\nMédia das leituras;1,0;1,2\n"
    assert points(text, voltmeter) == [(None, {"V_ref": ("1.0", "1.0"), "V_ind": ("1.1", "1.3")})]


@pytest.mark.parametrize(
    ("text", "doubts"),
    [
        ("V_ref;V_ind\n1;1,1\n1;1,2\n1;1,15\n", ["possible-mean"]),
        ("V_ref;V_ind\n1;1,1\n1;1,3\n\n1;1,2\n", ["possible-mean"]),
        (HEADER + "1,1,1.1\n1,1,1.3\n,,1.2\n", ["possible-mean"]),
        (HEADER + "1,1,1.1\n,,1.3\n,,1.2\n", []),
        (HEADER + "1,1,1.1\n1,1,1.3\n1,1,1.2\n", []),
        ("V_ref,V_ind,note\n1,1,5\n1,1,6\n", ["possible-decimal-comma", "unused-column"]),
        ("V_ref,V_ind 1,V_ind 2,V_ind 3,V_ind 4\n1,1,5,1,6\n", ["possible-decimal-comma"]),
        ("V_ref,V_ind 1,V_ind 2\n100,101,99\n", []),
        ("V_ref,V_ind,humidity\n1,1.1,45\n1,1,46\n", ["unused-column"]),
    ],
)
def test_what_may_be_a_mean_or_a_decimal_comma_is_pointed_out(text: str, doubts: list[str], voltmeter: Budget) -> None:
    assert [warning.code for warning in read_readings(text, voltmeter).warnings] == doubts


def test_points_may_be_words(voltmeter: Budget) -> None:
    text = HEADER + "Baixa,1,2\nMédia,3,4\nMax,5,6\n007,7,8\n"
    assert [point for point, _ in points(text, voltmeter)] == ["Baixa", "Média", "Max", "007"]


def test_single_spaces_separate_cells(voltmeter: Budget) -> None:
    text = "# Padrão (V) Leitura 1 [mV] Leitura 2 [mV]\n1,0 1001 1002\n"
    assert points(text, voltmeter) == [(None, {"V_ref": ("1.0",), "V_ind": ("1.001", "1.002")})]
    assert points("point V_ref V_ind\nP1 1 2\n", voltmeter) == [("P1", {"V_ref": ("1",), "V_ind": ("2",)})]


@pytest.mark.parametrize("heading", ["Leitura", "Leitura (V)", "Indicação"])
def test_single_column_of_decimal_commas(heading: str, voltmeter: Budget) -> None:
    voltmeter["inputs"]["V_ref"]["value"] = 1
    assert points(f"{heading}\n1,001\n\n1,002\n".encode("mac_roman"), voltmeter) == [
        (None, {"V_ind": ("1.001", "1.002")})
    ]


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        (HEADER + "1,1.0,1.1\n1,1.0,OL\n", "invalid-readings", "Row 3, column “V_ind”: “OL”"),
        (HEADER + "1,1.0,1.1\n,,over range\n", "invalid-readings", "“over range”"),
        (HEADER + "1,1.0,1.1\n1,1.0,9.9E+37\n", "invalid-readings", "overload"),
        (HEADER + "1,1.0,1001 mV\n", "invalid-readings", "“1001 mV”"),
        (HEADER + "1,1.0,(1.1)\n", "invalid-readings", "“(1.1)”"),
        (HEADER + "1,1,0000,1,001\n", "invalid-readings", "Row 2 has 5 cells"),
        ("V_ref,V_ind,note\n1,1,001,\n", "invalid-readings", "decimal commas"),
        ("V_ref,V_ind 1,V_ind 2,V_ind 3\n1,1,001\n", "invalid-readings", "“001” looks like the end of a number"),
        ("V_ref,V_ind,note\n1,1.4\n1,1,5\n", "invalid-readings", "“5” looks like the end of a number"),
        (HEADER + "1,1.0,1.1\n,,1.2\n,,1.2\n,,1.166667\n,,0.0577\n", "invalid-readings", "Row 5 is the mean"),
        ("point,V_ref,V_ind\n1,1,1.1\n2,2,2.2\n4,4,4.1\n,2.333,2.467\n", "invalid-readings", "Row 5 is the mean"),
        ("V_ref;V_ind 1;V_ind 2;V_ind 3\n1;1,1;1,2;1,2\n;1,1667\n", "invalid-readings", "Row 3 is the mean"),
        ("V_ref\tV_ind\n1\t\t3\n", "invalid-readings", "“3” is under no heading"),
        ("V_ref,V_ind\n(1.0),(1.1)\n1,1\n", "invalid-readings", "“(1.0)”"),
        (HEADER + ROWS + "Zero,OL,OL\n", "invalid-readings", "“OL”"),
        ("n,V_ref,V_ind\n1,1,2\n2,1,4\nMittel,1,3\n", "invalid-readings", "labelled “Mittel”"),
        ("V_ref;V_ind\n1;2;3\n", "invalid-readings", "“3” is under no heading"),
        ("V_ind;;V_ref\n1;2;3\n", "invalid-readings", "repeat of “V_ind”"),
        ("point V_ref V_ind\n1 1.0 1.1\n1.2\n", "invalid-readings", "Row 3 has fewer cells"),
        ('V_ref,V_ind,note\n1,2,"\n1,3,"\n', "invalid-readings", "quotation mark"),
        ('V_ref,V_ind,note\n1,2,"ok\n1,3\n', "invalid-readings", "quotation mark"),
        (HEADER + ",1.0,1.1\n2,2.0,2.1\n", "invalid-readings", "no point stands above"),
        (HEADER + "#REF!,1.0,1.1\n", "invalid-readings", "“#REF!”"),
        (HEADER + ROWS + "As left,,\n" + ROWS, "invalid-readings", "Point As left has no reading"),
        (HEADER + ROWS + HEADER + ROWS, "invalid-readings", "Row 5"),
        ("V_ref,V_ind,note\n1,2,ok\n1,2,mean\n", "invalid-readings", "labelled “mean”"),
        ("point,V_ref\n1,1.0\n", "invalid-readings", "no column for V_ind"),
        ("a,b\n1,2\n", "invalid-readings", "V_ind (Indicação, Leitura, Reading)"),
        (HEADER, "invalid-readings", "no readings"),
        ("V_ref,V_ind (V),V_ind (mV)\n1,1,1000\n", "invalid-readings", "Columns B and C"),
        ("point,V_ref,point,V_ind\n1,1,2,2\n", "invalid-readings", "Columns A and C"),
        ("V_ref,V_ind (mA)\n1,1\n", "unit-mismatch", "mA"),
        ("V_ref,V_ind (V)\nV,mV\n1,1\n", "unit-mismatch", "row below"),
        ("PADRAO (V),LEITURA (MV)\n1,1001\n", "unit-mismatch", "letter case"),
        ("V_ref,V_ind,Unit\n1000,1001,mV\n", "unit-mismatch", "mV"),
        (",Readings (mV),\nV_ref,V_ind 1,V_ind 2\n1,1001,1002\n", "unit-mismatch", "Row 1 speaks of mV"),
    ],
)
def test_refusal_names_the_cause(text: str, code: str, said: str, voltmeter: Budget) -> None:
    with pytest.raises(Refusal) as refused:
        read_readings(text.encode(), voltmeter)
    assert refused.value.code == code
    assert said in str(refused.value.message)


def test_names_that_differ_by_case_or_number_stay_apart() -> None:
    budget: Budget = {"inputs": {"t": {}, "T": {}, "x": {}, "x2": {}}}
    assert points("T,t,x2,x 2,x2 2\n1,2,3,4,5\n", budget) == [
        (None, {"T": ("1",), "t": ("2",), "x2": ("3", "5"), "x": ("4",)})
    ]
    with pytest.raises(Refusal, match="any of Ab, aB"):
        read_readings("ab\n1\n", {"inputs": {"Ab": {}, "aB": {}}})


def test_conversion_is_exact() -> None:
    budget = {"inputs": {"L": {"unit": "mm"}}}
    assert points("L 1 (in),L 2 (µm)\n0.10,100000.0000000000001\n", budget) == [
        (None, {"L": ("2.540", "100.0000000000000001")})
    ]


@pytest.mark.parametrize(
    ("heading", "budget"),
    [
        ("t (K)", {"inputs": {"t": {"unit": "°C"}}}),
        ("t (°F)", {"inputs": {"t": {"unit": "°C"}}}),
        ("t (ms)", {"inputs": {"t": {"unit": "s"}}, "settings": {"units": "labels"}}),
        ("t (%)", {"inputs": {"t": {}}}),
    ],
)
def test_no_conversion_across_scales_or_labels(heading: str, budget: Budget) -> None:
    with pytest.raises(Refusal) as refused:
        read_readings(f"{heading}\n20\n", budget)
    assert refused.value.code == "unit-mismatch"


def test_other_column_is_ignored_with_a_warning(voltmeter: Budget) -> None:
    (warning,) = read_readings("V_ref,V_ind,range\n1,2.1,3\n", voltmeter).warnings
    assert warning.to_dict() == {
        "code": "unused-column",
        "level": "warning",
        "output": None,
        "message": "Column “range” belongs to no input, and was ignored.",
        "template": "Column “%(column)s” belongs to no input, and was ignored.",
        "parameters": {"column": "range"},
    }


def test_readings_replace_the_sample_in_a_copy(voltmeter: Budget) -> None:
    voltmeter["inputs"]["V_ind"]["value"] = 7
    before = deepcopy(voltmeter)
    filled = read_readings(HEADER + ROWS, voltmeter).points[0].budget(voltmeter)
    assert filled["inputs"]["V_ind"]["readings"] == [1.001, 1.002]
    assert "value" not in filled["inputs"]["V_ind"]
    assert voltmeter == before


def test_sample_never_stands_in_for_an_empty_column(voltmeter: Budget) -> None:
    voltmeter["inputs"]["V_ind"]["value"] = 7
    text = HEADER + "1,1.0,1.1\n2,2.0,\n"
    with pytest.raises(Refusal, match="Point 2 has no reading of V_ind"):
        read_readings(text, voltmeter)
    unfinished = read_readings(text, voltmeter, inputs=["V_ind"]).points[1]
    assert unfinished.readings == {"V_ind": ()}
    with pytest.raises(Refusal, match="Point 2 has no reading of V_ind"):
        unfinished.budget(voltmeter)


def test_run_sheet_has_functions_and_ranges(voltmeter: Budget) -> None:
    text = "Função;Faixa;Ponto (V);Leitura\nDC;10 V;1;1,1\n;;2;2,1\nAC;;1;1,2\n"
    sheet = read_readings(text, voltmeter, inputs=["V_ind"])
    assert [(point.function, point.range, point.point, point.unit) for point in sheet.points] == [
        ("DC", "10 V", "1", "V"),
        ("DC", "10 V", "2", "V"),
        ("AC", "10 V", "1", "V"),
    ]


def test_blank_run_sheet_keeps_its_lettered_points(voltmeter: Budget) -> None:
    assert points("point,V_ind\nA,\nB,\n", voltmeter, inputs=["V_ind"]) == [("A", {"V_ind": ()}), ("B", {"V_ind": ()})]


def test_simultaneous_readings_stay_in_their_sets() -> None:
    budget = {"simultaneous": [["V", "I"]], "inputs": {"V": {}, "I": {"readings": [1, 2]}}}
    assert points("V 1,V 2,I 2,I 1\n1,2,20,10\n", budget) == [(None, {"V": ("1", "2"), "I": ("10", "20")})]
    with pytest.raises(Refusal, match="row 3 has only some"):
        read_readings("V,I\n1,10\n2,\n,30\n", budget)
    with pytest.raises(Refusal, match="no column for I"):
        read_readings("V\n1\n2\n", budget)


@pytest.mark.parametrize(
    "budget",
    [
        {"inputs": 3},
        {"inputs": {"x": 3}},
        {"inputs": {"x": {"unit": 3}}},
        {"inputs": {"x": {"columns": "X"}}},
        {"inputs": {"x": {}}, "simultaneous": ["x"]},
        {"inputs": {"x": {}}, "settings": []},
    ],
)
def test_malformed_budget_is_refused(budget: Budget) -> None:
    with pytest.raises(Refusal) as refused:
        read_readings("x\n1\n", budget)
    assert refused.value.code == "invalid-budget"


PIECES = ["point", "V_ref", "V_ind", "1", "1.001", "1,001", "Mean", "mV", "(", ")", "-", "é", "#", *',,;;\t|  "\n\n\n']


@settings(
    derandomize=True, deadline=None, max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
@given(st.sampled_from(["", HEADER, "point V_ref V_ind\n"]), st.lists(st.sampled_from(PIECES), max_size=25))
def test_any_text_gives_full_points_or_a_refusal(voltmeter: Budget, header: str, pieces: list[str]) -> None:
    try:
        sheet = read_readings((header + "".join(pieces)).encode(), voltmeter)
    except Refusal as refusal:
        assert refusal.code in ("invalid-readings", "unit-mismatch")
    else:
        assert sheet.points
        assert all(point.readings["V_ind"] and point.readings["V_ref"] for point in sheet.points)
