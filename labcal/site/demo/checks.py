"""The demonstration's intermediate checks."""

from labcal.quality.checks.services import record_check
from labcal.quality.models import Check
from labcal.site.demo.records import Records, days_ago, read


def enter_checks(records: Records) -> None:
    for chart in read("checks")["charts"]:
        standard, results = records.instruments[chart.pop("standard")], chart.pop("results")
        for ago, value, *remark in results:
            check = Check(instrument=standard, date=days_ago(ago), value=value, remark="".join(remark), **chart)
            record_check(check, by=records.people["technician"])
