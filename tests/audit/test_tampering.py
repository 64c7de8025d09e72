"""SQL typed past labcal: the database refuses it, and with the guards dropped `labcal audit` finds it."""

import pytest
from django.db import IntegrityError, connection, transaction

from labcal.audit.guards import drop_guards, install_guards
from labcal.audit.verification import faults
from labcal.certificates.life import start_replacement, withdraw_certificate
from labcal.runs.services.workflow import submit_run

pytestmark = pytest.mark.usefixtures("blank_documents")

LAST = "(SELECT max(number) FROM audit_entry)"
GUARDED = {
    "UPDATE audit_entry SET actor = 'nobody' WHERE number = 3": "entry 3 was changed",
    "UPDATE audit_entry SET after = 'no JSON' WHERE number = 3": "cannot have written",
    "DELETE FROM audit_entry WHERE number = 1": "entry 1 was removed",
    "DELETE FROM audit_entry WHERE number IN (3, 4, 5)": "entries 3 to 5 were removed",
    f"DELETE FROM audit_entry WHERE number = {LAST}": "should end at",
    "UPDATE audit_storedfile SET content = 'forged'": ".pdf was changed",
    "DELETE FROM audit_storedfile": ".pdf was removed",
    "UPDATE certificates_certificate SET signatory_name = 'Nobody'": "was changed: signatory_name",
    "UPDATE certificates_certificate SET withdrawal_reason = 'None'": "was changed: withdrawal_reason",
    "UPDATE certificates_certificate SET file_id = dcc_id": "was changed: file",
    "UPDATE certificates_certificate SET file_id = NULL": "was changed: file",
    "DELETE FROM certificates_certificate": "0001 was removed",
}
UNGUARDED = {
    "DELETE FROM audit_head": "should end at",
    "UPDATE audit_head SET number = number - 1": "should end at",
    "UPDATE audit_head SET hash = 'other'": "should end at",
    "UPDATE certificates_certificate SET state = 'withdrawn'": "was changed: state",
    "UPDATE runs_evaluation SET seed = seed + 1": "was changed: sha256",
    "UPDATE runs_evaluation SET result = '{}'": "was changed: sha256",
    "UPDATE runs_point SET evaluation_id = NULL": "its latest evaluation",
    "UPDATE runs_reading SET text = '9'": "Readings of run",
    "UPDATE runs_reading SET is_replaced = TRUE": "Readings of run",
    "DELETE FROM runs_reading": "Readings of run",
    "UPDATE traceability_calibration SET valid_until = '2999-01-01'": "was changed: valid_until",
    "UPDATE traceability_row SET expanded = '1 nV' WHERE nominal = '10'": "The table of calibration",
    "DELETE FROM traceability_row WHERE nominal = '1'": "The table of calibration",
    "DELETE FROM traceability_calibration_rests_on": "rests on was changed",
    "DROP TABLE traceability_calibration_rests_on": "could not read the database",
}


def execute(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def test_database_refuses_changes_to_issued_certificates_files_and_entries(lab):
    certificate = lab.issued()
    wholesale = "TRUNCATE {0} CASCADE" if connection.vendor == "postgresql" else "REPLACE INTO {0} SELECT * FROM {0}"
    connection.check_constraints()
    for sql in (*GUARDED, *map(wholesale.format, ("audit_entry", "audit_storedfile", "certificates_certificate"))):
        with pytest.raises(IntegrityError, match="never changed"):
            execute(sql)
    withdraw_certificate(certificate, reason="Wrong owner", by=lab.signatory)
    with pytest.raises(IntegrityError, match="never changed"):
        execute("UPDATE certificates_certificate SET state = 'valid'")


def test_tampering_is_found(lab):
    lab.issued()
    connection.check_constraints()
    drop_guards()
    assert any("guard" in found for found in faults())
    for sql, fault in (GUARDED | UNGUARDED).items():
        with transaction.atomic():
            execute(sql)
            assert any(fault in found for found in faults()), sql
            transaction.set_rollback(True)
    install_guards()
    assert list(faults()) == []


def test_withdrawal_correction_and_replacement_are_no_faults(lab):
    certificate = lab.issued()
    withdraw_certificate(certificate, reason="Misread", by=lab.signatory)
    run = start_replacement(certificate, reason="Misread", by=lab.technician)
    name = run.points.first().readings.first().input
    lab.enter(run, {name: ["1.0007", *[""] * (run.points.count() - 1)]}, reason="Misread")
    lab.evaluate(run)
    submit_run(run, by=lab.technician)
    assert lab.issue(run).replaces.state == "replaced"
    assert list(faults()) == []
