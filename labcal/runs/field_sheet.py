"""A run's blank sheet, to be filled in away from the laboratory. Each row's first cell says where it belongs."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.runs.models import Point, Run
from labcal.runs.tables import section_title
from labcal.tables import Row, Table
from labcal.tables.locating import locate
from labcal.tables.shaping import body_rows
from labcal.tables.writing import Value, write_xlsx

MARK = "labcal"
"""The first heading, the same in every language."""
POINT, UNIT, FIRST_READING = 3, 5, 6


def _key(point: Point, name: str) -> str:
    return f"R{point.run_id}-P{point.pk}-{name}"


def blank_sheet(run: Run) -> bytes:
    points = run.load_points()
    adjusted = any(point.phase == Point.Phase.AS_LEFT for point in points)
    most = max((source.repeats for point in points for source in point.function.readings.values()), default=0)
    repeats = [_("Reading %(number)s") % {"number": number} for number in range(1, most + 1)]
    rows: list[Sequence[Value]] = [[MARK, _("Function"), _("Range"), _("Point"), _("Quantity"), _("Unit"), *repeats]]
    for point in points:
        function = point.function
        title = section_title(function.name, Point.Phase(point.phase), adjusted=adjusted)
        place: list[Value] = [f"{title} ({function.unit})", str(point.range), Decimal(point.nominal)]
        for name, source in function.readings.items():
            boxes: list[Value] = [None if each < source.repeats else "×" for each in range(most)]
            rows.append([_key(point, name), *place, function.description_of(name), function.unit_of(name), *boxes])
    return write_xlsx(rows)


def as_field_sheet(content: bytes) -> Table | None:
    """None for any other file of readings."""
    found = locate(content, lambda cells: bool(cells) and cells[0].casefold() == MARK)
    return Table.of(found, body_rows(found)) if found else None


def sheet_readings(sheet: Table, run: Run) -> Iterator[tuple[Point, str, int, str]]:
    """The point, input, repeat and text of each cell that is filled."""
    places = {
        _key(point, name): (point, name)
        for point in run.load_points(with_left_out=True)
        for name in point.function.readings
    }
    columns = _reading_columns(sheet)
    rows = tuple(Row(row.number, tuple("" if cell == "×" else cell for cell in row.cells)) for row in sheet.rows)
    numbers = Table(sheet.header, sheet.units, rows, sheet.layout).numbers([POINT, *columns])
    seen = set()
    for row, (nominal, *texts) in zip(rows, numbers, strict=True):
        key, names = row.cells[0], {"row": row.number, "run": run}
        if (theirs := re.match(r"R(\d{1,18})-P", key)) and int(theirs[1]) != run.pk:
            message = _("This sheet is for run %(number)s, not for this one. Upload it there.")
            raise ValidationError(message % {"number": theirs[1]})
        if not any(texts):
            continue
        if key not in places or key in seen:
            message = _("Row %(row)s is repeated, or is not one of this run's. Copy its readings to a new blank sheet.")
            raise ValidationError(message % names)
        seen.add(key)
        point, name = places[key]
        is_there = nominal is not None and float(f"{float(nominal):.12g}") == float(f"{float(point.nominal):.12g}")
        if not is_there or row.cells[UNIT] != point.function.unit_of(name):
            message = _("The point or the unit in row %(row)s was changed. Fill in the readings alone.")
            raise ValidationError(message % names)
        for repeat, text in enumerate(texts, start=1):
            if text and repeat > point.function.readings[name].repeats:
                raise ValidationError(_("Row %(row)s has more readings than the procedure takes.") % names)
            if text:
                yield point, name, repeat, text


def _reading_columns(sheet: Table) -> range:
    headings = sheet.header[FIRST_READING:]
    if not headings or any(not each.endswith(f" {number}") for number, each in enumerate(headings, start=1)):
        raise ValidationError(_("The sheet's columns were changed. Copy the readings to a new blank sheet."))
    return range(FIRST_READING, len(sheet.header))
