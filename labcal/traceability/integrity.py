"""What `labcal audit` checks of calibrations, from which every run takes its standards' values."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from labcal.audit.services import snapshot
from labcal.audit.verification import beside_entries, check, differences
from labcal.traceability.models import Calibration, Row
from labcal.traceability.services import TABLE_RECORDED


@check
def calibrations() -> Iterator[str]:
    def stated(calibration: Calibration) -> dict[str, Any]:
        # A recall marks its calibrations all at once, under an entry of its own.
        return {name: value for name, value in snapshot(calibration).items() if name != "is_suspect"}

    return differences(Calibration.objects.all(), stated, _("Calibration %(number)s"))


@check
def tables() -> Iterator[str]:
    rows = ((row.calibration_id, snapshot(row)) for row in Row.objects.order_by("calibration_id", "pk").iterator())
    for pk, stored, entries in beside_entries(Calibration, rows, action=TABLE_RECORDED):
        logged = [row for after in entries for row in after["rows"]]
        # A column that is younger than the record has no entry to be compared with.
        if len(stored) != len(logged) or any(row | then != row for row, then in zip(stored, logged, strict=True)):
            yield _("The table of calibration record %(id)s was changed.") % {"id": pk}


@check
def links() -> Iterator[str]:
    pairs = Calibration.rests_on.through.objects.values_list("from_calibration", "to_calibration")
    in_order = pairs.order_by("from_calibration_id", "to_calibration_id").iterator()
    for pk, parents, entries in beside_entries(Calibration, in_order, action=TABLE_RECORDED):
        if parents != [parent for after in entries for parent in after["rests_on"]]:
            yield _("What calibration record %(id)s rests on was changed.") % {"id": pk}
