"""Starting a run, and setting its circumstances, standards and points."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, save, service, snapshot
from labcal.instruments.models import Instrument
from labcal.instruments.ranges import smallest_covering
from labcal.procedures.definition import Condition
from labcal.procedures.models import Revision
from labcal.runs.models import Item, Point, Run, StandardUsed, WorkOrder
from labcal.runs.orders.services import follow_runs, refresh_progress, save_order
from labcal.runs.planning import planned_points, ranges_for
from labcal.runs.services.editing import begin_edit
from labcal.runs.services.omitting import leave_point_out
from labcal.ui.figures import quantity

CIRCUMSTANCES = ("performed_on", "location", "temperature", "humidity", "pressure", "deviations", "remarks")
POSSIBLE = {Condition.TEMPERATURE: (-60, 90), Condition.HUMIDITY: (0, 100), Condition.PRESSURE: (400, 1200)}


def receive(order: WorkOrder, item: Item, *, by: User) -> None:
    """Take one instrument in, on a new order or an existing one."""
    save_order(order, [item], by=by)


@service
def start_run(item: Item, revision: Revision, *, by: User) -> Run:
    require_role(by, Role.TECHNICIAN)
    refresh_progress(item)
    if item.delivered_on:
        raise ValidationError(_("%(code)s has left the laboratory. Receive it again.") % {"code": item.instrument.code})
    revision.reload()
    if revision.state != Revision.State.APPROVED:
        raise ValidationError(
            _("%(revision)s is not approved. Choose an approved one.") % {"revision": revision.reference}
        )
    points = planned_points(revision.definition, list(item.instrument.ranges.all()))
    if not points:
        wanted = ", ".join(f"{function.name} ({function.unit})" for function in revision.definition.functions)
        raise ValidationError(
            _(
                "%(code)s has no range that this procedure measures: %(wanted)s. "
                "Add the range or give it that function's name, or choose another procedure."
            )
            % {"code": item.instrument.code, "wanted": wanted}
        )
    run = Run(item=item, instrument=item.instrument, revision=revision, technician=by)
    save(run, by=by)
    run.contributors.add(by)
    _add_points(run, points, by)
    follow_runs(item, by)
    return run


def _add_points(run: Run, points: list[Point], by: User) -> None:
    for point in points:
        point.run = run
    Point.objects.bulk_create(points)
    log(run, gettext_noop("Points added"), by=by, after={"points": [snapshot(point) for point in points]})


@service
def change_agreement(run: Run, item: Item, *, by: User) -> None:
    begin_edit(run, by=by)
    refresh_progress(item)
    save(item, by=by)


@service
def describe_run(run: Run, circumstances: Mapping[str, Any], *, by: User) -> None:
    """Set any of `CIRCUMSTANCES`."""
    begin_edit(run, by=by)
    for name in CIRCUMSTANCES:
        setattr(run, name, circumstances.get(name, getattr(run, name)))
    for condition, (lower, upper) in POSSIBLE.items():
        if (value := run.condition(condition)) is not None and not lower <= value <= upper:
            message = _("That cannot be right: enter a value from %(lower)s to %(upper)s %(unit)s.")
            raise ValidationError({condition.value: message % {"lower": lower, "upper": upper, "unit": condition.unit}})
    received_on = run.item.order.received_on
    if not received_on <= run.performed_on <= timezone.localdate():
        message = _(
            "The date must lie between the instrument's receipt, on %(received)s, and today. "
            "If the date of receipt is wrong, correct it on the order."
        )
        raise ValidationError({"performed_on": message % {"received": date_format(received_on)}})
    save(run, by=by)


@service
def choose_standards(run: Run, chosen: Mapping[str, Instrument | None], *, by: User) -> None:
    begin_edit(run, by=by)
    before = dict(run.standards.values_list("need", "instrument__code"))
    for key, instrument in chosen.items():
        if instrument is None:
            run.standards.filter(need=key).delete()
            continue
        need = run.revision.definition.standards[key]
        if not Instrument.objects.standards(need.kind).contains(instrument):
            raise ValidationError(
                _("%(code)s is not a standard of the kind “%(kind)s”.") % {"code": instrument.code, "kind": need.kind}
            )
        if instrument == run.instrument:
            raise ValidationError(_("%(code)s cannot be calibrated against itself.") % {"code": instrument.code})
        StandardUsed.objects.update_or_create(run=run, need=key, defaults={"instrument": instrument})
    after = dict(run.standards.values_list("need", "instrument__code"))
    if after != before:
        log(run, gettext_noop("Standards chosen"), by=by, before=before, after=after)


@service
def add_point(run: Run, function_index: int, phase: str, nominal: str, *, by: User) -> None:
    begin_edit(run, by=by)
    definition = run.revision.definition
    function = definition.functions[function_index]
    ranges = ranges_for(function, definition, list(run.instrument.ranges.all()))
    on = smallest_covering(ranges, Decimal(nominal), function.unit)
    names = {"code": run.instrument.code, "point": quantity(nominal, function.unit)}
    if on is None:
        raise ValidationError({"nominal": _("%(code)s has no range that holds %(point)s.") % names})
    others = run.points.filter(function_index=function_index, phase=phase, range=on)
    if any(Decimal(other.nominal) == Decimal(nominal) for other in others):
        raise ValidationError({"nominal": _("The run already has the point %(point)s.") % names})
    _add_points(run, [Point(function_index=function_index, phase=phase, range=on, nominal=nominal)], by)


def unmeasured_points(run: Run) -> tuple[list[Point], list[Point]]:
    """Of the points that never had a reading: those that the procedure asks for, and the others.

    It asks for an as-left point only of a function that was measured as left.
    """
    empty = [each for each in run.points.filter(readings=None, omission="") if each.function.readings]
    if not run.points.filter(omission="").exclude(pk__in=[each.pk for each in empty]).exists():
        raise ValidationError(
            _("No point has a reading yet. Enter the readings first, then remove the points left empty.")
        )
    plan = planned_points(run.revision.definition, list(run.instrument.ranges.all()))
    planned = {(each.function_index, Decimal(each.nominal)) for each in plan}
    as_left = run.points.filter(phase=Point.Phase.AS_LEFT, readings__isnull=False)
    adjusted = set(as_left.values_list("function_index", flat=True))
    asked = [
        each
        for each in empty
        if (each.function_index, Decimal(each.nominal)) in planned
        and (each.phase == Point.Phase.AS_FOUND or each.function_index in adjusted)
    ]
    return asked, [each for each in empty if each not in asked]


@service
def remove_empty_points(run: Run, *, reason: str = "", by: User) -> None:
    """Those of the procedure are left out instead, so that the certificate states them as a deviation."""
    begin_edit(run, by=by)
    asked, spare = unmeasured_points(run)
    with translation.override(run.language):
        reason = reason.strip() or _("Not measured.")
    for point in asked:
        leave_point_out(run, point, reason=reason, by=by)
    if removed := [snapshot(point) for point in spare]:
        run.points.filter(pk__in=[point.pk for point in spare]).delete()
        log(run, gettext_noop("Points removed"), by=by, before={"points": removed})


@service
def add_as_left_points(run: Run, *, by: User) -> None:
    """After an adjustment, every point is measured again."""
    begin_edit(run, by=by)
    if run.points.filter(phase=Point.Phase.AS_LEFT).exists():
        raise ValidationError(_("The run already has its as-left points."))
    again = [
        Point(
            function_index=each.function_index, phase=Point.Phase.AS_LEFT, range_id=each.range_id, nominal=each.nominal
        )
        for each in run.points.all()
    ]
    _add_points(run, again, by)
