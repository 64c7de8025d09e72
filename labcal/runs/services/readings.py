"""Entering readings, typed or from a file. What was once entered is never overwritten."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.models import User
from labcal.audit.services import log, service, store_file
from labcal.runs.field_sheet import as_field_sheet, sheet_readings
from labcal.runs.models import Point, Reading, Run
from labcal.runs.services.editing import begin_edit
from labcal.runs.sheets import readings_by_point
from labcal.runs.trail import CORRECTED, ENTERED, listed
from labcal.tables import Table
from labcal.tables.numbers import typed_number
from labcal.ui.figures import figure
from labcal.ui.refusals import engine_refusals
from labcal.ui.uploads import Upload


class Cell(NamedTuple):
    point_id: int
    input: str
    repeat: int
    """From 1."""


@service
def enter_readings(run: Run, texts: Mapping[Cell, str], *, reason: str = "", by: User) -> None:
    """Changing or emptying a cell that holds a reading is a correction, and needs a reason."""
    begin_edit(run, by=by)
    points = {point.pk: point for point in run.load_points(with_left_out=True)}
    held = {Cell(each.point_id, each.input, each.repeat): each for p in points.values() for each in p.current_readings}
    new = []
    for cell, typed in texts.items():
        point, old = _point_of(cell, points), held.get(cell)
        with engine_refusals(str(point)):
            text = typed_number(typed) if typed.strip() else ""
        if text == (old.text if old else ""):
            continue
        if point.omission:
            raise ValidationError(
                _("The point %(point)s is left out. Take it back to enter readings.") % {"point": point}
            )
        if old and old.text and not reason.strip():
            message = _("The reading %(old)s at %(point)s is being corrected. Say why: the record keeps both values.")
            raise ValidationError({"reason": message % {"old": figure(old.text), "point": point}})
        new.append(Reading(**cell._asdict(), text=text, entered_by=by, replaces=old, reason=reason if old else ""))
    if new:
        is_correction = any(each.replaces and each.replaces.text for each in new)
        action = CORRECTED if is_correction else ENTERED
        supersede(run, new, action, reason=reason if is_correction else "", by=by)


def _point_of(cell: Cell, points: Mapping[int, Point]) -> Point:
    point = points.get(cell.point_id)
    source = point.function.readings.get(cell.input) if point else None
    if point is None or source is None or not 1 <= cell.repeat <= source.repeats:
        raise ValidationError(
            _("This run has no reading %(repeat)s of %(input)s at point %(point_id)s.") % cell._asdict()
        )
    return point


def supersede(run: Run, new: Sequence[Reading], action: str, *, reason: str, by: User) -> None:
    """Store readings in the place of those that they replace. Call it from a service."""
    replaced = [each.replaces for each in new if each.replaces]
    Reading.objects.filter(pk__in=[each.pk for each in replaced]).update(is_replaced=True)
    Reading.objects.bulk_create(new)
    log(run, action, by=by, before=listed(replaced), after=listed(new), reason=reason)


@service
def import_readings(
    run: Run, file: Upload, function_index: int, phase: str, *, reason: str = "", by: User
) -> list[str]:
    """Fill one table from a file, or every table from the run's own sheet. The file is kept. Returns any warnings."""
    begin_edit(run, by=by)
    with engine_refusals(file.name):
        sheet = as_field_sheet(file.content)
        texts, warnings = (_of_sheet(run, sheet), []) if sheet else _of_table(run, file, function_index, phase)
    stored = store_file(file.name, file.content, by=by)
    run.files.add(stored)
    log(run, gettext_noop("File of readings kept"), by=by, after={"file": stored.pk, "name": stored.name})
    enter_readings(run, texts, reason=reason, by=by)
    return warnings


def _of_sheet(run: Run, sheet: Table) -> dict[Cell, str]:
    """An empty cell changes nothing. Nor does 1.02 for 1.020: a spreadsheet drops the zero."""
    filled = list(sheet_readings(sheet, run))
    if not filled:
        raise ValidationError(_("The sheet has no readings. Fill it in, save it and upload it again."))
    return {
        Cell(point.pk, name, repeat): text
        for point, name, repeat, text in filled
        if not any(
            (each.input, each.repeat) == (name, repeat) and each.text and Decimal(each.text) == Decimal(text)
            for each in point.current_readings
        )
    }


def _of_table(run: Run, file: Upload, function_index: int, phase: str) -> tuple[dict[Cell, str], list[str]]:
    every = run.load_points(with_left_out=True)
    points = [each for each in every if (each.function_index, each.phase) == (function_index, phase)]
    found, warnings = readings_by_point(file.content, run.revision.definition.functions[function_index], points)
    texts = {
        Cell(point.pk, name, int(repeat)): text
        for point, readings in found.items()
        for name, column in readings.items()
        # The file's readings of a point replace all its earlier ones: two series must not mix.
        for repeat, text in zip_longest(range(1, point.function.readings[name].repeats + 1), column, fillvalue="")
        if column
    }
    return texts, warnings
