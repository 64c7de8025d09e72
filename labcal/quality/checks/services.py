from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import save, service
from labcal.quality.checks.charts import charts_of
from labcal.quality.models import Check

CHECKERS = (Role.TECHNICIAN, Role.QUALITY)


@service
def record_check(check: Check, *, by: User) -> None:
    require_role(by, *CHECKERS)
    if not check.instrument.is_standard:
        message = _("%(code)s is not a standard. Only the laboratory's standards have intermediate checks.")
        raise ValidationError(message % {"code": check.instrument.code})
    if check.date > timezone.localdate():
        raise ValidationError({"date": _("The date of the check is in the future.")})
    check.point = " ".join(check.point.split())
    for chart in charts_of(check.instrument):
        if chart.point.casefold() == check.point.casefold():
            check.point = chart.point
            if chart.latest and chart.latest.unit != check.unit:
                message = _("The chart of “%(point)s” is in %(unit)s. Give the figures in that unit.")
                raise ValidationError({"unit": message % {"point": chart.point, "unit": chart.latest.unit}})
    check.checked_by = by
    save(check, by=by)


@service
def void_check(check: Check, *, reason: str, by: User) -> None:
    """For a check that was entered wrongly. It leaves the chart and stays in the record."""
    require_role(by, Role.QUALITY)
    check.refresh_from_db()
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the record is wrong.")})
    check.is_void = True
    save(check, gettext_noop("Voided"), by=by, reason=reason)
