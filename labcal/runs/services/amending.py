"""A copy of an approved run, from which its certificate's replacement is made."""

import copy
from collections.abc import Mapping
from typing import Any, TypeVar

from django.db.models import Model
from django.utils.translation import gettext_noop

from labcal.accounts.models import Role, User
from labcal.audit.services import log, save
from labcal.runs.models import Reading, Run
from labcal.runs.services.evaluation import keep
from labcal.runs.trail import COPIED, listed

Corrections = Mapping[int, Mapping[str, tuple[int, float]]]
"""`Point.corrections`, by the id of the original's point."""

Record = TypeVar("Record", bound=Model)


def _clone(record: Record, **changes: Any) -> Record:
    fields = {field.attname: copy.deepcopy(getattr(record, field.attname)) for field in record._meta.concrete_fields}
    return type(record)(**fields | {"id": None} | changes)


def _copy_readings(run: Run, twins: Mapping[int, int], by: User) -> None:
    """With their history, first entries first: the amendment's signatory must see what was corrected or left out."""
    readings = list(Reading.objects.filter(point__in=twins).order_by("pk"))
    copies: dict[int | None, int | None] = {None: None}
    while due := [each for each in readings if each.replaces_id in copies and each.pk not in copies]:
        made = Reading.objects.bulk_create(
            _clone(each, point_id=twins[each.point_id], replaces_id=copies[each.replaces_id]) for each in due
        )
        copies |= {each.pk: twin.pk for each, twin in zip(due, made, strict=True)}
        log(run, COPIED, by=by, after=listed(made))


def copy_for_amendment(original: Run, amendment: str, corrections: Corrections, *, by: User) -> Run:
    """Readings keep who took them and when, and evaluations their seed, so what is not mended stays the same."""
    technician = by if by.has_role(Role.TECHNICIAN) else original.technician
    run = _clone(original, state=Run.State.DRAFT, version=0, amends_id=original.pk, amendment=amendment)
    save(run, gettext_noop("Copied for an amendment"), by=by, reason=amendment)
    run.contributors.set([*original.contributors.all(), technician])
    run.files.set(original.files.values_list("pk", flat=True))
    for used in original.standards.all():
        _clone(used, run_id=run.pk, calibration_id=None).save()
    twins = {}
    for point in original.load_points(with_left_out=True):
        corrected = corrections.get(point.pk, point.corrections)
        twin = _clone(point, run_id=run.pk, evaluation_id=None, corrections=corrected)
        twin.save()
        twins[point.pk] = twin.pk
        if point.evaluation:
            keep(_clone(point.evaluation, point_id=twin.pk), by)
    _copy_readings(run, twins, by)
    return run
