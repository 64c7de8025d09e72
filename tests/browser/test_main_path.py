"""From a customer's instrument to a downloaded certificate, in Chromium, in both modes."""

import re

from playwright.sync_api import expect

from tests.browser.visitor import Visitor
from tests.documents import text_of
from tests.services.installation import Installation, status_of
from tests.services.servers import postgres_server, redis_server, wait_until

READINGS = ["213", "229", "198", "221", "214"]
"""Their mean is the 215 nm of JCGM 100 H.1."""


def start_gauge_block_run(visitor):
    visitor.log_in("technician")
    visitor.press("Instruments")
    visitor.press("Register an instrument")
    visitor.choose("Owner", "Aurora")
    visitor.fill({"Code": "BP-900", "Description": "Gauge block <b>50</b>", "From": "50", "To": "50", "Unit": "mm"})
    visitor.press("Save")
    visitor.press("Start a run")
    visitor.choose("Procedure", "Gauge block")
    visitor.fill({"Condition on receipt": "As new"})
    visitor.press("Start the run")
    visitor.fill({"Temperature (°C)": "19,9"})


def reading(visitor, repeat):
    return visitor.box(f"50 mm, Difference from the reference block {repeat}")


def type_readings(visitor, texts):
    for repeat, text in enumerate(texts, start=1):
        reading(visitor, repeat).fill(text)


def ask_for_evaluation(visitor):
    start_gauge_block_run(visitor)
    visitor.choose("Reference gauge block", "GB-50")
    type_readings(visitor, READINGS)
    visitor.press("Save and evaluate")


def finish_and_download(visitor):
    visitor.sees("Every point is evaluated")
    run = visitor.page.url
    visitor.press("Budget")
    visitor.sees("u = 32 nm")
    visitor.sees("Check by Monte Carlo")
    visitor.press("Back to the run")
    visitor.press("Submit for approval")
    visitor.sees("Waiting for a signatory")

    visitor.log_in("signatory")
    visitor.page.goto(run)
    visitor.sign("Approve and issue")
    visitor.sees("was issued on")

    visitor.log_in("customer1")
    visitor.sees("BP-900")
    text = text_of(visitor.download("Download the PDF"))
    assert "50.000 838 mm" in text
    assert "Gauge block <b>50</b>" in text


def test_embedded_mode_leads_from_readings_to_a_downloaded_certificate(visitor):
    ask_for_evaluation(visitor)
    finish_and_download(visitor)


def test_postgresql_redis_and_a_worker_lead_to_a_downloaded_certificate(browser, demo, tmp_path):
    demo.labcal("backup", tmp_path / "demo.zip")
    with postgres_server() as database, redis_server() as broker:
        addresses = {"LABCAL_DATABASE_URL": database.url, "LABCAL_BROKER_URL": broker.url}
        labcal = Installation(tmp_path / "production", addresses)
        labcal.labcal("restore", tmp_path / "demo.zip")
        with labcal.serving() as address, Visitor(browser, address, labcal.passwords) as visitor:
            ask_for_evaluation(visitor)
            visitor.sees("No worker is running")
            expect(visitor.page.get_by_role("progressbar")).to_be_visible()
            assert status_of(f"{address}/healthz") == 503
            with labcal.running("worker"):
                finish_and_download(visitor)
                wait_until(lambda: status_of(f"{address}/healthz") == 200, what="a healthy installation")
        assert "intact" in labcal.labcal("audit").stdout
    assert not list(tmp_path.glob("*.sqlite3"))


def test_mistakes_are_explained_and_nothing_typed_is_lost(visitor):
    start_gauge_block_run(visitor)
    type_readings(visitor, ["213", "22g", "198", "221", "214"])
    visitor.press("Save and evaluate")
    visitor.sees("“22g” is not a number")
    expect(reading(visitor, 2)).to_have_value("22g")
    expect(reading(visitor, 5)).to_have_value("214")
    expect(visitor.box("Temperature (°C)")).to_have_value(re.compile(r"^19[.,]9$"))

    reading(visitor, 2).fill("229")
    visitor.press("Save and evaluate")
    visitor.sees("No standard is chosen for “Reference gauge block”")
    expect(reading(visitor, 2)).to_have_value("229")
