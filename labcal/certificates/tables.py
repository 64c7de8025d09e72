"""A run's tables as the certificate prints them: with the standard uncertainty of each Monte Carlo result."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.html import format_html

from labcal.certificates.handed_on import monte_carlo_u
from labcal.runs.results import Line, Section
from labcal.runs.tables import Column, Table, tables, uncertainty_columns
from labcal.ui.figures import align_rows


def printed_tables(sections: Sequence[Section]) -> list[Table]:
    return [_with_monte_carlo_u(table) for table in tables(sections)]


def monte_carlo_columns(lines: Sequence[Line]) -> list[Column]:
    """What follows `uncertainty_columns`. Without it a reader would take U/k, which is the first-order u."""
    column = Column(format_html("<i>{}</i><sub>{}</sub>", "u", "MC"), lines[0].unit, monte_carlo_u)
    return [column] if any(line.is_monte_carlo for line in lines) else []


def _with_monte_carlo_u(table: Table) -> Table:
    lines = [line for line, _cells in table.rows]
    if not (more := monte_carlo_columns(lines)):
        return table
    last = uncertainty_columns(lines)[-1].heading
    at = max(at for at, column in enumerate(table.columns, 1) if column.heading == last)
    columns = [*table.columns[:at], *more, *table.columns[at:]]
    cells = align_rows([[column.text_of(line) for column in columns] for line in lines])
    return replace(table, columns=columns, rows=list(zip(lines, cells, strict=True)))
