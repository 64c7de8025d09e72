"""The main path, through the API alone."""

import hashlib
import math

import pytest

from labcal.accounts.models import Customer, Demand, Reply
from labcal.audit.models import Entry, digest
from labcal.instruments.models import Instrument
from labcal.jobs.runner import run_until_idle
from labcal.metrology import evaluate
from labcal.procedures.api import budgets
from labcal.runs.models import Item, WorkOrder
from labcal.runs.services.setup import receive
from tests.laboratory import PASSWORD, VOLTMETER_RANGE, days_ago
from tests.site.api_records import calibration_of, prepare_run
from tests.site.tokens import Caller

SUM = {
    "model": "y = a + b",
    "outputs": {"y": {}},
    "inputs": {name: {"value": 1, "components": [{"name": "Own", "u": u}]} for name, u in (("a", 3), ("b", 4))},
}


@pytest.fixture
def technician(lab):
    return Caller(lab.technician)


def readings_of(run, *lines):
    return {
        "readings": [
            {"point_id": point["id"], "input": "V_ind", "repeat": repeat, "value": value}
            for point, line in zip(run["points"], lines, strict=False)
            for repeat, value in enumerate(line.split(), start=1)
        ]
    }


def test_from_a_new_customer_to_a_certificate(lab, technician):
    signatory = Caller(lab.signatory)
    run = prepare_run(technician, Caller(lab.quality))
    at = f"runs/{run['id']}"
    assert technician.error("POST", f"{at}/evaluations") == (422, "refused", "")
    technician("POST", f"{at}/readings", readings_of(run, "1.001 1.002 1.003", "10.020 10.020 10.020"))
    job = technician("POST", f"{at}/evaluations")
    run_until_idle()
    assert (job["state"], technician("GET", f"jobs/{job['id']}")["state"]) == ("queued", "done")
    assert technician("GET", f"{at}/readiness")["obstacles"] == []

    first = technician("GET", f"{at}/evaluations")["items"][0]
    assert technician("GET", f"evaluations/{first['id']}") == first
    # In mV: s/√3 of the readings, a step of 1, and the standard's U/2.
    assert first["result"]["outputs"]["E"]["gum"]["u"] == pytest.approx(math.sqrt(1 / 3 + 1 / 12 + 0.1**2))
    assert [first[key] for key in ("value", "expanded", "unit", "verdict")] == ["1.9", "1.3", "mV", "pass"]
    assert evaluate(first["budget"], seed=first["seed"]).to_dict() == first["result"]

    technician("POST", f"{at}/submit")
    seen = signatory("GET", at)["version"]
    assert signatory("POST", f"{at}/return", {"reason": "Check 1 V"})["return_comment"] == "Check 1 V"
    technician("POST", f"{at}/submit")
    assert signatory.error("POST", f"{at}/approve", {"password": "guess"}, "sign") == (422, "wrong-password", "")
    assert "The run changed" in signatory.send("POST", f"{at}/approve", {"password": PASSWORD, "version": seen}).text
    certificate = signatory("POST", f"{at}/approve", {"password": PASSWORD}, "sign")
    assert signatory("POST", f"{at}/approve", {"password": PASSWORD}, "sign") == certificate
    assert Reply.objects.get().fingerprint == digest([f"/api/v1/{at}/approve", {}, {}])
    assert PASSWORD not in str([*Reply.objects.values(), *Entry.objects.values()])
    run_until_idle()
    (issued,) = technician("GET", f"certificates?run_id={run['id']}&issued_from={days_ago(0)}")["items"]
    pdf = technician.send("GET", f"certificates/{certificate['id']}/pdf").content
    assert hashlib.sha256(pdf).hexdigest() == issued["sha256"]
    assert technician("GET", at)["certificate_id"] == issued["id"]
    withdrawal = f"certificates/{issued['id']}/withdraw"
    assert signatory.error("POST", withdrawal, {"reason": "Wrong item", "password": "guess"})[1] == "wrong-password"
    assert signatory("POST", withdrawal, {"reason": "Wrong item", "password": PASSWORD})["state"] == "withdrawn"


def test_wrong_passwords_are_counted(lab):
    signatory, approve = Caller(lab.signatory), f"runs/{lab.start().pk}/approve"
    assert "too-many-attempts" in [signatory.error("POST", approve, {"password": "guess"}, "k")[1] for _ in range(25)]


def test_readings_keep_their_digits_and_are_saved_together_or_not_at_all(lab, technician):
    run = technician("GET", f"runs/{lab.start().pk}")
    route = f"runs/{run['id']}/readings"
    (one,) = readings_of(run, "1.0")["readings"]
    for value in (1.0, "1,001", "1 V", "NaN", "", "1e999"):
        sent = {"readings": [one | {"value": value}]}
        assert technician.error("POST", route, sent) == (422, "invalid-request", "readings.0.value")
    assert technician.error("POST", route, readings_of(run, "1 -9.90000000E+37"))[1:] == ("refused", "readings.1.value")
    assert technician.error("POST", route, {"readings": [one, one]}) == (422, "refused", "readings.1")
    assert technician.error("POST", route, readings_of(run, "1 1 1 1"))[0] == 422
    assert technician("GET", route)["count"] == 0
    technician("POST", route, readings_of(run, "1.00000000000000000010 +1.00200E+00 1.000"))
    assert [each["value"] for each in technician("GET", route)["items"]] == [
        "1.00000000000000000010",
        "1.00200",
        "1.000",
    ]


def test_corrected_reading_needs_a_reason_and_makes_its_result_stale(lab, technician):
    run = technician("GET", f"runs/{lab.evaluated().pk}")
    at, correction = f"runs/{run['id']}", readings_of(run, "1.004")
    assert technician.error("POST", f"{at}/readings", correction) == (422, "refused", "reason")
    technician("POST", f"{at}/readings", correction | {"reason": "Misread"})
    assert [each["value"] for each in technician("GET", f"{at}/readings?replaced=true")["items"]] == ["1.001"]
    before = technician("GET", f"{at}/evaluations")["items"]
    assert [each["stale"] for each in before] == [True, False]
    technician("POST", f"{at}/evaluations")
    run_until_idle()
    assert [each["stale"] for each in technician("GET", f"{at}/evaluations")["items"]] == [False, False]
    assert technician("GET", f"evaluations/{before[0]['id']}") == before[0]


def test_run_starts_on_the_waiting_order_and_is_shaped_and_cancelled(lab, technician):
    item = Item(instrument=lab.instrument(), condition="Scratched")
    receive(WorkOrder(customer=lab.customer), item, by=lab.technician)
    run = technician("POST", "runs", {"instrument_id": item.instrument_id, "revision_id": lab.voltmeter_procedure.pk})
    assert (run["order_id"], run["condition"], run["standards"]) == (item.order_id, "Scratched", {"source": None})
    at = f"runs/{run['id']}"
    assert technician.error("PATCH", at, {"standards": {"sauce": 1}}) == (422, "refused", "standards.sauce")
    assert technician.error("PATCH", at, {"remarks": "x", "standards": {"source": item.instrument_id}})[0] == 422
    assert technician("GET", at) == run
    point = technician("POST", f"{at}/points", {"nominal": "5.0"})
    technician("POST", f"{at}/readings", readings_of({"points": [point]}, "5.001"))
    technician("POST", f"{at}/points", {"nominal": "6.0"})
    left = {each["nominal"]: each["omission"] for each in technician("DELETE", f"{at}/empty-points")["points"]}
    assert left == {"1": "Not measured.", "10": "Not measured.", "5.0": ""}
    technician("POST", f"{at}/cancel", {"reason": "Broken"})
    assert [technician("GET", f"runs?state={state}")["count"] for state in ("draft", "cancelled")] == [0, 1]


def test_registers_change_only_in_what_is_sent(lab, technician):
    at = f"instruments/{lab.instrument(serial='77').pk}"
    before = technician("GET", at)
    assert technician("PATCH", at, {"maker": "Acme"}) == before | {"maker": "Acme"}
    wider = before["ranges"][0] | {"upper": "20.0", "resolution": None, "specification": "1 mV"}
    assert technician("PATCH", at, {"ranges": [wider]})["ranges"] == [wider]
    upside_down = {"code": "X", "description": "X", "ranges": [VOLTMETER_RANGE, VOLTMETER_RANGE | {"upper": "-1"}]}
    assert technician.error("POST", "instruments", upside_down) == (422, "refused", "ranges.1.upper")
    assert technician.error("PATCH", at, {"customer_id": 999}) == (422, "refused", "customer_id")
    assert Instrument.objects.count() == 1
    assert [technician("GET", f"instruments?serial={each}")["count"] for each in (77, 78)] == [1, 0]
    assert technician("PATCH", f"customers/{lab.customer.pk}", {"phone": "1"})["name"] == "Acme Works"
    assert Entry.objects.about(lab.customer).latest("number").actor == lab.technician.username


def test_calibration_keeps_its_figures_and_names_a_wrong_row(lab, technician):
    sent = calibration_of(lab.standard("S").pk)
    wrong = sent | {"rows": [sent["rows"][0], sent["rows"][1] | {"k": "0"}]}
    assert technician.error("POST", "calibrations", wrong) == (422, "refused", "rows.1.k")
    made = technician("POST", "calibrations", sent)
    assert [each["figure"] for each in made["rows"]] == ["1.000100", "10.0010"]
    assert technician("GET", f"calibrations?instrument_id={sent['instrument_id']}")["items"] == [made]
    assert Caller(lab.quality)("POST", f"calibrations/{made['id']}/void", {"reason": "Mistyped"})["void"]


def test_revision_is_edited_as_it_was_read_and_not_approved_by_its_author(lab, technician):
    quality, old = Caller(lab.quality), lab.voltmeter_procedure
    draft = quality("POST", f"procedures/{old.procedure_id}/revisions")
    at = f"revisions/{draft['id']}"
    assert draft["definition"] == old.document
    assert quality("PATCH", at, {"definition": draft["definition"] | {"title": "New"}})["title"] == "New"
    quality("POST", f"{at}/submit")
    assert "your own work" in quality.send("POST", f"{at}/approve", {}).text
    assert quality("POST", f"{at}/return", {"reason": "Later"})["state"] == "draft"
    assert technician("GET", f"procedures?code={draft['code']}")["items"][0]["approved_revision_id"] == old.pk
    assert quality("POST", f"revisions/{old.pk}/retire", {"reason": "Old"})["state"] == "retired"


def test_budget_is_evaluated_within_bounds(technician, settings, monkeypatch):
    output = technician("POST", "budgets/evaluate?trials=20000&seed=7", SUM)["outputs"]["y"]
    assert (output["gum"]["u"], output["monte_carlo"]["trials"], output["monte_carlo"]["seed"]) == (5, 20000, 7)
    assert Demand.objects.get().trials == 20000
    assert technician.error("POST", "budgets/evaluate", SUM | {"modle": ""})[::2] == (422, "modle")
    for key in ("trials", "max_trials"):
        greedy = SUM | {"settings": {key: 10**7 + 1}}
        assert technician.error("POST", "budgets/evaluate", greedy) == (422, "too-large", f"settings.{key}")
    monkeypatch.setattr(budgets, "MOST_SECONDS", -1)
    assert technician.error("POST", "budgets/evaluate", SUM)[:2] == (422, "too-large")
    settings.LABCAL_MOST_TRIALS = 30000
    assert technician.error("POST", "budgets/evaluate?trials=20000", SUM)[:2] == (422, "too-many-trials")


def test_input_that_could_be_misread_is_refused(technician):
    for body in (b"{", b"\xff", b'{"name": "a", "name": "b"}', b'{"name": NaN}', b"[" * 10**5, b"9" * 5000):
        assert technician.error("POST", "customers", body) == (400, "bad-request", "")
    for name in ("a\0b", "\ud800"):
        assert technician.error("POST", "customers", {"name": name}) == (400, "bad-request", "")
    assert technician.error("POST", "customers", {"name": "x" * 2**20}) == (413, "too-large", "")
    assert technician.error("POST", "customers", {"nmae": "A"}) == (422, "invalid-request", "nmae")
    for pk in (True, "1", 10**30):
        body = {"instrument_id": pk, "revision_id": 1}
        assert technician.error("POST", "runs", body) == (422, "invalid-request", "instrument_id")
    for query in ("cod=1", "code=1&code=2", "code=%00", f"customer_id={10**30}", "due_until=0"):
        assert technician.error("GET", f"instruments?{query}") == (
            422,
            "invalid-request",
            f"query.{query.split('=')[0]}",
        )
    assert technician.error("POST", "runs/1/submit", {"force": True})[0] == 422
    assert Customer.objects.count() == 1


def test_key_gives_its_first_reply_to_the_same_person_and_request_only(lab, technician):
    assert technician.error("POST", "customers", {"name": ""}, "k")[0] == 422
    first = technician.send("POST", "customers", {"name": "A", "phone": "1"}, "k")
    entries = Entry.objects.count()
    again = technician.send("POST", "customers", {"phone": "1", "name": "A"}, "k")
    assert (again.status_code, again.content, again["Idempotent-Replayed"]) == (201, first.content, "true")
    assert technician.error("POST", "customers", {"name": "B"}, "k") == (409, "conflict", "")
    assert technician.error("POST", "budgets/evaluate", SUM, "k") == (409, "conflict", "")
    assert technician.error("POST", "customers", {"name": "B"}, "k" * 256)[0] == 422
    assert Entry.objects.count() == entries
    assert Caller(lab.quality)("POST", "customers", {"name": "B"}, "k")["name"] == "B"
    Reply.objects.update(at=Reply.objects.first().at.replace(year=2000, day=1))
    assert technician("POST", "customers", {"name": "C"}, "k")["name"] == "C"
    assert Reply.objects.count() == 1
