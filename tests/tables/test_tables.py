"""The layer that every import shares: where the table is, and what its cells and numbers are."""

import csv
import io
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labcal.metrology import Refusal
from labcal.tables import read_file, read_table


def numbers(text: str) -> list[tuple[str | None, ...]]:
    table = read_table(text)
    return table.numbers(range(len(table.header)))


def test_register_keeps_its_texts_and_row_numbers() -> None:
    text = 'Instrumentos\n\nCódigo;Descrição;Faixa\nA;"Paquímetro; digital\n150 mm";V\n\n="007";Balança, prato\n'
    for table in read_table(text.encode("cp1252")), read_table(text, is_header=lambda cells: "Código" in cells):
        assert table.header == ("Código", "Descrição", "Faixa")
        assert [(row.number, row.cells) for row in table.rows] == [
            (4, ("A", "Paquímetro; digital\n150 mm", "V")),
            (6, ("007", "Balança, prato", "")),
        ]


def test_unit_comes_from_the_heading_or_the_row_below() -> None:
    table = read_table("Nominal (g),Correction,k\n,mg,-\n10,0.02,2\n")
    assert [table.unit(column) for column in range(3)] == ["g", "mg", None]
    assert table.numbers([1, 0]) == [("0.02", "10")]


@pytest.mark.parametrize(
    ("block", "rows"),
    [
        ("1,5\t2,5\n3,5\t\n", [("1.5", "2.5"), ("3.5", None)]),
        ("1,5\n2,5\n", [("1.5",), ("2.5",)]),
        ("1.5,2.5\n3.5,4.5", [("1.5", "2.5"), ("3.5", "4.5")]),
        ("1,5 2,5\n3,5 4,5", [("1.5", "2.5"), ("3.5", "4.5")]),
        ("1\u00a0234,5\n2\u00a0345,6\n", [("1234.5",), ("2345.6",)]),
        ("1,5;2,5", [("1.5", "2.5")]),
        ("7", [("7",)]),
    ],
)
def test_pasted_block_needs_no_header(block: str, rows: list[tuple[str | None, ...]]) -> None:
    assert numbers(block) == rows


@pytest.mark.parametrize(
    ("text", "last_row"),
    [
        ("a,b\n5.000,1.001", ("5.000", "1.001")),
        ("a;b\n5,000;1,001", ("5.000", "1.001")),
        ("a\tb\n5.000\t1.001", ("5.000", "1.001")),
        ("a\n1,001\n1,002", ("1.002",)),
        ("a\tb\n0,5\t1,001", ("0.5", "1.001")),
        ("a\tb\n1\t1,001", ("1", "1.001")),
        ("a;b\n1;1.001", ("1", "1.001")),
        ("a;b\n7.654,5\t;1.001", ("7654.5", "1001")),
        ("a;b\n1000,0;1.001", ("1000.0", "1001")),
        ('a,b\n0.5,998\n0.5,"1,001"\n0.5,"1,002"', ("0.5", "1002")),
        ("a;b\n2.5;1,0010", ("2.5", "1.0010")),
    ],
)
def test_decimal_mark_is_found_from_the_file(text: str, last_row: tuple[str, ...]) -> None:
    assert numbers(text)[-1] == last_row


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a\tb\n5,000\t1,001", "5,000"),
        ('a,b\n7,"1,001"', "1,001"),
        ("a;b\n7;1.001", "1.001"),
        ("a;b\n7;995\n7;1,016", "1,016"),
        ("100 200\n101 201", "100 200"),
        ("a\tb\n7\t999\n7\t1.001", "1.001"),
        ("a;b\n1,0000;1.001", "1.001"),
        ("a;b\n1,0000;1,001\n1,0000;1.002", "1.002"),
        ("a;b\n1.000,5;1,0010\n1,0;1.002", "1.002"),
        ("a;b\n1.000,5;\n1,0010;1.002", "1.002"),
        ("a;b\n1;1,5\n2;2.5", "2.5"),
    ],
)
def test_number_that_reads_two_ways_is_refused(text: str, value: str) -> None:
    with pytest.raises(Refusal, match=f"“{value}”"):
        numbers(text)


@pytest.mark.parametrize(
    ("encoding", "heading"),
    [
        ("cp1252", "Padrão (µm)"),
        ("cp1252", "TEMPERATURA (°C)"),
        ("mac_roman", "Indicação (°C)"),
        ("cp850", "Padrão (µm)"),
        ("cp1251", "Показание прибора"),
        ("utf-16-be", "Padrão"),
        ("utf-32-le", "Padrão"),
    ],
)
def test_encoding_is_found_from_the_content(encoding: str, heading: str) -> None:
    assert read_table(f"{heading};b\n1;2\n".encode(encoding)).header == (heading, "b")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "neither text"),
        ("a;b\n1;2\n".encode("utf-16")[:-1], "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "XLS"),
    ],
)
def test_file_that_is_no_table_is_refused(data: bytes, cause: str) -> None:
    with pytest.raises(Refusal, match=cause):
        read_table(data)


def test_missing_and_oversized_files_are_refused(tmp_path: Path) -> None:
    file = tmp_path / "readings.csv"
    with pytest.raises(Refusal, match=r"no file .*readings\.csv"):
        read_file(file)
    with pytest.raises(Refusal, match="cannot be read"):
        read_file(tmp_path)
    with file.open("wb") as stream:
        stream.truncate(20 * 1024 * 1024 + 1)
    with pytest.raises(Refusal) as refused:
        read_file(file)
    assert refused.value.code == "too-large"


@pytest.mark.parametrize("text", ["a\n" + "1\n" * 300_000, "a;" * 20_000 + "\n1;2\n"], ids=["rows", "columns"])
def test_table_past_the_limits_is_refused(text: str) -> None:
    with pytest.raises(Refusal) as refused:
        read_table(text)
    assert refused.value.code == "too-large"


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    digits=st.lists(st.tuples(*[st.integers(-(10**9), 10**9)] * 2), min_size=1, max_size=4),
    places=st.tuples(st.sampled_from([1, 2, 4]), st.integers(1, 5)),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    group=st.sampled_from(["", " ", "\u202f", "'", "other mark"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"]),
)
def test_any_dialect_gives_the_numbers_that_were_written(
    digits: list[tuple[int, int]],
    places: tuple[int, int],
    separator: str,
    mark: str,
    group: str,
    line_end: str,
    encoding: str,
) -> None:
    rows = [[Decimal(number).scaleb(-place) for number, place in zip(row, places, strict=True)] for row in digits]
    local = {ord("."): mark, ord(","): {".": ",", ",": "."}[mark] if group == "other mark" else group}
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end)
    writer.writerows([["Registro, folha um"], [], ["a", "b"]])
    writer.writerows([f"{number:,f}".translate(local) for number in row] for row in rows)
    table = read_table(text.getvalue().encode(encoding), is_header=lambda cells: "a" in cells)
    assert table.numbers([0, 1]) == [tuple(f"{number:f}" for number in row) for row in rows]


def test_accent_written_apart_is_joined_to_its_letter() -> None:
    assert read_table("Nome;n\nMano\u0302metro;1\n").rows[0].cells[0] == "Man\u00f4metro"
