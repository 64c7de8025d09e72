import pytest

from labcal.runs.services import setup, workflow
from tests.documents import pages_of, text_of
from tests.laboratory import VOLTMETER_READINGS, days_ago


def test_certificate_holds_what_the_rules_ask(lab):
    customer = lab.new_customer("Ohm & Sons <Ltd>", address="1 Wire Lane", contact="Ada")
    instrument = lab.instrument(owner=customer, maker="Maker X", model="M-9", serial="SN-77", interval_months=12)
    certificate = lab.issued(instrument, ago=3, circumstances={"temperature": "23.0", "deviations": "Short leads."})
    pages = pages_of(certificate.file.content)
    text, standard = " ".join(pages), lab.calibrator.calibrations.get()

    for number, page in enumerate(pages, start=1):
        assert certificate.number in page
        assert f"Page {number} of {len(pages)}" in page
    expected = [
        "Calibration certificate",
        "Test Laboratory",
        "Place of calibration The laboratory",
        "Ohm & Sons <Ltd> 1 Wire Lane Contact Ada",
        f"Voltmeter Maker Maker X Model M-9 Serial number SN-77 Code {instrument.code} Condition on receipt Good",
        f"Date of receipt {days_ago(3)} Date of calibration {days_ago(3)}",
        str(days_ago(0)),
        certificate.run.revision.reference,
        "Short leads.",
        "Temperature: 23.0 °C",
        f"{standard.number} Outside Institute {standard.valid_until}",
        "1.0001 1.0020 1.9 1.3 2.00 3 ±4",
        "k = 2.00, which for a normal distribution gives a coverage probability of 95.45 %",
        "Fail at 1 of 2 points: 10 V.",
        "Specification: ±(0.1 % + 3 digits).",
        "simple acceptance",
        "Largest risk",
        "concern only the item",
        "reproduced only in full",
        lab.signatory.name,
        "Metrologist",
    ]
    assert [words for words in expected if words not in text] == []
    assert "End of certificate" in pages[-1]
    assert str(certificate.calibration.valid_until) not in text


def test_no_statement_of_conformity_unless_agreed(lab):
    text = text_of(lab.issued(decision="none").file.content)
    assert "conform" not in text
    assert "Fail" not in text


def test_adjusted_item_has_results_as_found_and_as_left(lab):
    run = lab.measured()
    setup.add_as_left_points(run, by=lab.technician)
    lab.enter(run, {"V_ind": [*VOLTMETER_READINGS["V_ind"], "1.000 1.000 1.000", "10.001 10.001 10.001"]})
    lab.evaluate(run)
    workflow.submit_run(run, by=lab.technician)
    certificate = lab.issue(run)
    text = text_of(certificate.file.content)

    assert "DC voltage, as found. Fail at 1 of 2 points" in text
    assert "DC voltage, as left. All 2 results conform" in text
    assert [row.before_adjustment for row in certificate.calibration.rows.all()] == [True, True, False, False]


@pytest.mark.parametrize("name", ['<img src="file:///etc/hostname">', '"; } body { display: none } </style>'])
def test_users_text_stays_text(lab, name):
    assert name in text_of(lab.issued(lab.instrument(description=name)).file.content)
