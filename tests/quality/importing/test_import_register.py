from datetime import date

import pytest
from django.core.exceptions import ValidationError

from labcal.accounts.models import Customer
from labcal.audit.models import Entry
from labcal.instruments.models import Instrument
from labcal.quality.importing.services import carry_out, past_imports
from labcal.traceability.models import Calibration
from labcal.traceability.services import void_calibration
from tests.laboratory import days_ago
from tests.quality.importing.uploading import Import, workbook

REGISTER = """Cadastro de instrumentos

Código;Descrição;Cliente;Nº de Série;Faixa;Resolução;Tolerância;Periodicidade;Última calibração;Obs.
007;Paquímetro;ACME  works;000123;0 a 150 mm;10 µm;±0,03 mm;1 ano;31/01/2024;
M-1;Multímetro;Usinagem São José;;±10 V;0,001;0,1 % + 3 digits;6;03/04/2024;
M-1;Multímetro;usinagem sao jose.;;0-1.000 V;0,1;;;;
007;Paquímetro;Acme Works;000123;0 a 150 mm;10 µm;±0,03 mm;1 ano;31/01/2024;repetido
"""


def ranges(code):
    found = Instrument.objects.get(code=code).ranges
    return list(found.values_list("lower", "upper", "unit", "resolution", "specification"))


def test_register_is_previewed_then_imported_once_and_its_file_is_kept(lab):
    upload = Import(lab, REGISTER)
    assert upload.preview.plan.counts == {"new": 2, "changed": 0, "same": 0}
    assert "Not imported: Obs." in upload.response.text
    assert not Instrument.objects.exists()
    upload.confirm()

    caliper, meter = Instrument.objects.all()
    assert (caliper.code, caliper.serial, caliper.owner, caliper.interval_months) == ("007", "000123", lab.customer, 12)
    assert (caliper.due_on, meter.due_on) == (date(2025, 1, 31), date(2024, 10, 3))
    assert (meter.owner.name, meter.code_key) == ("Usinagem São José", "m-1")
    assert ranges("007") == [("0", "150", "mm", "0.01", "0.03 mm")]
    assert ranges("M-1") == [("-10", "10", "V", "0.001", "0.1 % + 3 digits"), ("0", "1000", "V", "0.1", "")]
    assert [entry.action for entry in Entry.objects.about(caliper)] == ["Imported", "Ranges set"]
    previous = ""
    for entry in Entry.objects.all():
        assert entry.hash == entry.hash_after(previous)
        previous = entry.hash
    kept = upload.client.get(f"/imports/files/{past_imports().get().record_id}/")
    assert kept.content == REGISTER.encode("cp1252")

    again = Import(lab, REGISTER)
    assert again.preview.plan.counts == {"new": 0, "changed": 0, "same": 2}
    assert 'name="seen"' not in again.response.text


def test_second_file_changes_what_it_states_and_erases_nothing(lab):
    Import(lab, REGISTER).confirm()
    upload = Import(lab, "Tag,Name,Customer,S/N,Make,Range,Resolution\n007,,Acme Works,,Mitutoyo,0-150 mm,0.02\n")
    assert upload.preview.plan.counts == {"new": 0, "changed": 1, "same": 0}
    upload.confirm()
    caliper = Instrument.objects.get(code="007")
    assert (caliper.description, caliper.serial, caliper.maker) == ("Paquímetro", "000123", "Mitutoyo")
    assert ranges("007") == [("0", "150", "mm", "0.02", "0.03 mm")]
    assert Entry.objects.about(caliper).get(action="Changed by an import").after == {"maker": "Mitutoyo"}


def test_every_bad_row_is_listed_and_nothing_is_imported(lab):
    rows = [
        "Code;Description;Range;Interval;Due date;Serial",
        "A1;Good;0-1 V;12;2027-01-01;",
        ";No code;;;;",
        "A3;;;;;",
        "A4;Meter;wide;soon;2027-02-30;",
        "A1;Another thing;;;;",
        "A6;Meter;5 to 1 V;300;46000;1,23E+15",
        "A7;Meter;0 to 10;;;",
        "A8;Meter;0-10 V / 0-100 V;;;",
        "A9;Caliper;0-150x0,01mm;;;",
        "A10;Caliper;0-150．５;;;",
    ]
    upload = Import(lab, "\n".join(rows).encode())
    assert sorted(upload.faults) == [
        (3, "Code"),
        (4, "Description"),
        *((5, column) for column in ("Due date", "Interval", "Range")),
        (6, "Description"),
        *((7, column) for column in ("Due date", "Interval", "Range", "Serial")),
        (8, "Range"),
        *((row, "Range") for row in (9, 10, 11)),
    ]
    upload.choose(seen=upload.preview.plan.fingerprint)
    assert not Instrument.objects.exists()


@pytest.mark.parametrize(("order", "due"), [("day", date(2027, 4, 3)), ("month", date(2027, 3, 4))])
def test_ambiguous_date_is_asked_about(lab, order, due):
    upload = Import(lab, "Code,Description,Due\nA,Meter,03/04/2027\nB,Meter,2027-12-25\n")
    assert "How are dates written?" in upload.response.text
    upload.choose(seen=upload.preview.plan.fingerprint)
    assert not Instrument.objects.exists()
    upload.choose(dates=order).confirm()
    assert Instrument.objects.get(code="A").due_on == due


def test_dates_in_both_orders_settle_nothing(lab):
    upload = Import(lab, "Code,Description,Due\nA,M,25/04/2027\nB,M,04/25/2027\nC,M,03/04/2027\n")
    assert upload.preview.is_asking
    assert upload.choose(dates="day").faults == [(3, "Due")]


def test_lone_figure_and_doubtful_mark_are_asked_about(lab):
    upload = Import(lab, "Code;Description;Capacity (g)\nB1;Balance;2.200\n")
    assert upload.choose(mark=",").preview.is_asking
    upload.choose(single="capacity").confirm()
    assert ranges("B1") == [("0", "2200", "g", "", "")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-50 a 150 °C", ("-50", "150", "°C")),
        ("-80 - -20 °C", ("-80", "-20", "°C")),
        ("(0 a 25) mm", ("0", "25", "mm")),
        ("0mm–25,4mm", ("0", "25.4", "mm")),
        ("10 mg to 200 g", ("0.01", "200", "g")),
        ("20...100 N·m", ("20", "100", "N·m")),
    ],
)
def test_ranges_as_people_write_them(lab, text, expected):
    Import(lab, f"Code;Description;Range\nX;Thing;{text}\n".encode()).confirm()
    assert ranges("X")[0][:3] == expected


def test_workbook_keeps_the_zeros_that_it_shows_and_its_real_dates(lab):
    rows = [["ID", "Equipment", "Serial No.", "Min", "Max", "Unit", "Next calibration", "Status"]]
    rows += [[42, "Gauge", 1234, 0, 1.125, "bar", date(2027, 3, 4), "Scrapped"]]
    Import(lab, workbook(rows, {"A2": '"EQ-"0000', "C2": "000000"})).confirm()
    gauge = Instrument.objects.get()
    assert (gauge.code, gauge.serial, gauge.due_on, gauge.status) == ("EQ-0042", "001234", date(2027, 3, 4), "retired")
    assert ranges("EQ-0042") == [("0", "1.125", "bar", "", "")]


def test_unknown_headings_are_matched_by_hand(lab):
    upload = Import(lab, "Thing;Sticker\nMeter;X1\nGauge;X2\n")
    assert "Choose the column" in upload.response.text
    upload.choose(code="1", description="0", default_owner=lab.customer.pk).confirm()
    assert [str(each) for each in lab.customer.instruments.all()] == ["X1 · Meter", "X2 · Gauge"]


def test_import_that_differs_from_its_preview_is_shown_again(lab):
    upload = Import(lab, "Code;Description;Serial;Other\nX1;Meter;1;2\n")
    upload.choose(serial="3", seen=upload.preview.plan.fingerprint)
    assert "the preview has changed" in upload.response.text
    assert not Instrument.objects.exists()


@pytest.mark.parametrize("content", [b"Code;Description\n", b"PK\x03\x04 broken", b"Code;Description\nA;B;C\n"])
def test_unreadable_file_is_refused_on_the_form(lab, content):
    assert Import(lab, content).response.context["form"].errors


def test_imported_due_date_stands_until_a_calibration_replaces_it(lab):
    content = f"Code;Description;Kind of standard;Due\nSRC;Source;calibrator;{days_ago(3)}\n"
    Import(lab, content).confirm()
    source = Instrument.objects.due_within(0).get()
    assert not Calibration.objects.exists()
    lab.calibrate(source, [("1", "1.0001", "0.2 mV")])
    Import(lab, content.replace("Source", "Voltage source")).confirm()
    assert not Instrument.objects.due_within(0).exists()
    void_calibration(Calibration.objects.get(), reason="Wrong instrument", by=lab.quality)
    assert Instrument.objects.get().due_on == days_ago(3)


def test_customers_are_known_by_name_and_their_address_is_joined(lab):
    header = "Razão Social;Contato;E-mail;Endereço;Cidade;CEP\n"
    assert Import(lab, header + "A;;not-mail;;;\n;Rui;;;;\n", "customers").faults == [
        (2, "E-mail"),
        (3, "Razão Social"),
    ]
    content = header + "acme works;Rui;;;;\nÓtica Sul;;a@sul.example;Rua 1;Itu;01310-100\nOTICA SUL;Eva;;;;\n"
    upload = Import(lab, content, "customers")
    assert upload.preview.plan.counts == {"new": 1, "changed": 1, "same": 0}
    upload.confirm()
    assert set(Customer.objects.values_list("name", "contact", "address")) == {
        ("Acme Works", "Rui", ""),
        ("Ótica Sul", "Eva", "Rua 1\nItu, 01310-100"),
    }
    assert not Import(lab, content, "customers").preview.has_work


def test_plan_made_before_somebody_elses_change_is_refused(lab):
    preview = Import(lab, "Code;Description\nX1;Meter\n").preview
    lab.instrument(code="X1")
    with pytest.raises(ValidationError, match="meanwhile"):
        carry_out(preview.plan, preview.upload, planned_at=preview.planned_at, by=lab.technician)
