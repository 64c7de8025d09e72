from labcal.quality.checks.services import record_check
from labcal.quality.models import Check

FIELDS = {"point": "10 V", "unit": "V", "reference": "10.000", "uncertainty": "0.001"}


def check(lab, standard, value, **fields):
    made = Check(instrument=standard, value=value, **FIELDS | fields)
    record_check(made, by=lab.technician)
    return made
