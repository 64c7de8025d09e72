import io

import openpyxl
import pytest

from tests.traceability.entering import DETAILS, EntryPage


@pytest.mark.parametrize(
    ("pasted", "lines"),
    [
        (
            "Cert 12\nValor nominal (mm);Correção (nm);Incerteza (µm);k\n1,005;+20;0,050;2,00\n50;−35;0,075;2,05",
            ["1.005|mm|correction|20|nm|0.050 µm|2.00", "50|mm|correction|-35|nm|0.075 µm|2.05"],
        ),
        (
            "Reference (°C)\tReading (°C)\tError (K)\tU (K, k=2.1)\n20.00\t20.03\t0.03\t± 0.02",
            ["20.00|°C|error|0.03|K|0.02|2.1"],
        ),
        ("Padrão (V);Leitura (V);U (ppm)\n10,0000;10,0002;5", ["10.0002|V|value|10.0000|V|5 ppm|2"]),
        (
            "Nominal\tConventional mass\tU\n1 kg\t1000.0012 g\t0.5 mg\n500 mg\t500.010 mg\t0.008 mg",
            ["1|kg|value|1000.0012|g|0.5 mg|2", "500|mg|value|500.010|mg|0.008|2"],
        ),
        ("Nominal value (V)\tError (V)\tU (V)\n1\t2\t3", ["1|V|error|2|V|3|2"]),
        ("Point,Unit,Error,U\n1,V,0.1,0.2\n2,A,0.3,0.4", ["1|V|error|0.1|V|0.2|2", "2|A|error|0.3|A|0.4|2"]),
        (
            "Nominal (V);Error as found (mV);Error as left (mV);U (mV)\n1;9;0.1;0.2",
            ["1|V|error|9|mV|0.2|2", "1|V|error|0.1|mV|0.2|2"],
        ),
    ],
)
def test_columns_are_preselected_by_their_usual_names(lab, pasted, lines):
    assert EntryPage(lab).press("read", pasted=pasted).save() == lines


def test_merged_cells_continue_and_remarks_are_left_out_aloud(lab):
    pasted = "Função;Faixa;Ajuste;Ponto (mV);Erro (mV);U (mV);veff\n"
    pasted += "DC;2 V;antes;1;2;3;∞\n;;;4;5;6;12\nAC\n;;depois;7;8;9;>100\nTotal;;;12;15;18\nFim"
    page = EntryPage(lab).press("read", pasted=pasted)
    assert "left out: “Fim”" in page.text and "No coverage factor was found" in page.text
    lines = page.save("function full_scale before_adjustment dof")
    assert lines == ["DC|2000|True|", "DC|2000|True|12", "AC||False|100"]


@pytest.mark.parametrize(
    "pasted",
    [
        "1 V\t0.1 mV\t0.2 mV\n2 V\t0.3 mV\t0.4 mV",
        "Nominal (g);Desvio (mg);U (mg)\n1;0.1;0.2\n2;0.3;0.4",
        "Nominal (g);Measured (g);Error (mg);U (mg)\n1;1.0001;0.1;0.2\n2;2.0003;0.3;0.4",
    ],
)
def test_doubtful_sign_has_to_be_chosen(lab, pasted):
    page = EntryPage(lab).press("read", pasted=pasted).press("save", **DETAILS)
    assert not page.saved
    assert page.save("nominal figure expanded", states="correction") == ["1|0.1|0.2", "2|0.3|0.4"]


def test_tables_pasted_one_after_another_keep_their_own_settings(lab):
    page = EntryPage(lab).press("read", pasted="Nominal (V);Error (mV);U\n1;2;3", function="DC voltage")
    page.press("read", pasted="Nominal (A);Correction;U;k\n4;5;6;3", append="on")
    lines = page.save("function unit figure_unit states k", function="DC current")
    assert lines == ["DC voltage|V|mV|error|2", "DC current|A|A|correction|3"]
    assert page.saved.originals.count() == 2


def test_workbook_of_300_lines(lab):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Peça", "Nominal (mm)", "Correção (nm)", "U (nm)"])
    for n in range(1, 301):
        book.active.append([f"B{n}", float(f"1.{n:03}"), n, 50])
    book.save(file)
    lines = EntryPage(lab).press("read", source=("set.xlsx", file.getvalue())).save("piece nominal figure")
    assert (len(lines), lines[0], lines[-1]) == (300, "B1|1.001|1", "B300|1.3|300")


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"Nominal;Error;U\n1;OL;3", "“OL” is not a number"),
        (b"Nominal;Error;U\n1;0,5;3\n2;0.5;3", "another decimal mark"),
        (b"NOMINAL (V);ERROR (MV);U\n1;2;3", "milli or mega"),
        (b"Nominal;Error;U\n" + b"1;2;3\n" * 1001, "at most 1000 lines"),
        (b"Nominal;Error;U\n", "No table of figures"),
        (b"a;b;c\n1;2;3", "Pick the column"),
        (b"%PDF-1.7", "cannot be read from a PDF"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_bad_file_gives_its_reason_and_no_lines(lab, content, reason):
    page = EntryPage(lab).press("read", source=("t.csv", content), issuer="Kept")
    assert reason in page.text and not any(page.boxes["line-nominal"]) and page.boxes["issuer"] == ["Kept"]
