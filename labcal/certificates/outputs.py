"""The results of a function that has several outputs, with their correlation (JCGM 100 7.2.5)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from labcal.certificates.output_lines import OutputLine, output_lines
from labcal.runs.results import Line
from labcal.runs.tables import Column, uncertainty_columns
from labcal.ui.figures import Aligned, align_rows


@dataclass(frozen=True)
class JointTable:
    descriptions: Mapping[str, str]
    columns: Sequence[Column]
    rows: Sequence[tuple[OutputLine, Sequence[Aligned]]]

    @property
    def has_outside(self) -> bool:
        return any(row.in_scope is False for row, _cells in self.rows)


def joint_table(lines: Sequence[Line]) -> JointTable | None:
    """A row for each output at each point, which ends in its row of the correlation matrix."""
    names = [each.name for each in output_lines(lines[0])]
    if len(names) == 1:
        return None
    rows = [each for line in lines for each in output_lines(line)]
    columns = uncertainty_columns(rows)
    cells = align_rows(
        [
            [row.reported["value"], *(column.text_of(row) for column in columns), *map(row.correlation, names)]
            for row in rows
        ]
    )
    descriptions = {name: lines[0].function.description_of(name) for name in names}
    return JointTable(descriptions, columns, list(zip(rows, cells, strict=True)))
