"""Leaving readings and points out, with a reason. They stay on record, and can be taken back in."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.models import User
from labcal.audit.services import log, service
from labcal.runs.models import Point, Reading, Run
from labcal.runs.repeats import require_enough
from labcal.runs.services.editing import begin_edit
from labcal.runs.services.readings import supersede
from labcal.runs.trail import LEFT_OUT, TAKEN_BACK


def _begin(run: Run, point: Point, reason: str, by: User) -> Point:
    begin_edit(run, by=by)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why: the record keeps the reason.")})
    return run.points.get(pk=point.pk)


@service
def leave_readings_out(run: Run, point: Point, readings: Collection[int], *, reason: str, by: User) -> None:
    """`readings` are the ids of all that the point leaves out from now on. Its others count."""
    point = _begin(run, point, reason, by)
    held = [each for each in point.current_readings if each.text]
    if not set(readings) <= {each.pk for each in held}:
        raise ValidationError(_("Somebody changed this point's readings meanwhile. Look at them again."))
    for is_left_out, action in ((True, LEFT_OUT), (False, TAKEN_BACK)):
        changed = [
            Reading(
                point=point,
                input=old.input,
                repeat=old.repeat,
                text=old.text,
                entered_by=by,
                replaces=old,
                reason=reason,
                is_left_out=is_left_out,
            )
            for old in held
            if (old.pk in readings) == is_left_out != old.is_left_out
        ]
        if changed:
            supersede(run, changed, action, reason=reason, by=by)
    for name in point.function.readings:
        require_enough(point, name)


@service
def leave_point_out(run: Run, point: Point, *, reason: str, by: User) -> None:
    """The certificate states it, with the reason, as a deviation from the procedure."""
    point = _begin(run, point, reason, by)
    if not run.points.filter(omission="").exclude(pk=point.pk).exists():
        raise ValidationError(_("This is the run's last point. If nothing can be measured, cancel the run."))
    run.points.filter(pk=point.pk).update(omission=reason.strip())
    log(run, gettext_noop("Point left out"), by=by, after={"point": point.pk}, reason=reason)


@service
def take_point_back(run: Run, point: Point, *, by: User) -> None:
    begin_edit(run, by=by)
    if run.points.filter(pk=point.pk).exclude(omission="").update(omission=""):
        log(run, gettext_noop("Point taken back"), by=by, after={"point": point.pk})
