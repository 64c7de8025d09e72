"""Records for the API's tests: as ids for its addresses, and as the bodies that make them."""

from labcal.jobs.models import Job
from tests.laboratory import VOLTMETER_RANGE, days_ago, voltmeter_definition


def ids_of(certificate):
    """What follows each word of an address, so that it leads to the certificate's records."""
    run = certificate.run
    return {
        "customers": run.instrument.owner_id,
        "instruments": run.instrument_id,
        "calibrations": certificate.calibration_id,
        "procedures": run.revision.procedure_id,
        "revisions": run.revision_id,
        "runs": run.pk,
        "jobs": Job.objects.first().pk,
        "evaluations": run.points.first().evaluation_id,
        "certificates": certificate.pk,
    }


def calibration_of(instrument_id):
    row = {"unit": "V", "states": "value", "k": "2"}
    return {
        "instrument_id": instrument_id,
        "issuer": "Outside Institute",
        "number": "OUT-API",
        "date": str(days_ago(100)),
        "valid_until": str(days_ago(-100)),
        "rows": [
            row | {"nominal": "1", "figure": "1.000100", "expanded": "0.2 mV"},
            row | {"nominal": "10", "figure": "10.0010", "expanded": "1.0 mV"},
        ],
    }


def prepare_run(technician, quality):
    """From a new customer to a run that lacks only its readings. Each caller takes a method, a route and a body."""
    customer = technician("POST", "customers", {"name": "Bench Works"})
    meter = {"code": "M-1", "description": "Voltmeter", "customer_id": customer["id"], "ranges": [VOLTMETER_RANGE]}
    source = {"code": "S-1", "description": "Source", "is_standard": True, "kind": "calibrator"}
    meter, source = (technician("POST", "instruments", each) for each in (meter, source))
    technician("POST", "calibrations", calibration_of(source["id"]))
    procedure = technician("POST", "procedures", {"code": "API-1", "definition": voltmeter_definition().to_document()})
    revision = procedure["revisions"][0]["id"]
    read = technician("POST", f"revisions/{revision}/submit")
    reasons = {each["fingerprint"]: "Negligible" for each in quality("GET", f"revisions/{revision}/findings")["items"]}
    quality("POST", f"revisions/{revision}/approve", {"accept": reasons, "fingerprint": read["fingerprint"]})
    start = {"instrument_id": meter["id"], "revision_id": revision, "condition": "Good", "decision": "simple"}
    run = technician("POST", "runs", start)
    return technician("PATCH", f"runs/{run['id']}", {"temperature": "23.0", "standards": {"source": source["id"]}})
