"""The results of a function that has several outputs, with their correlation (JCGM 100 7.2.5)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from labcal.runs.results import Line
from labcal.runs.tables import Column, uncertainty_columns
from labcal.ui.figures import Aligned, align_rows


@dataclass(frozen=True)
class OutputLine(Line):
    """One point, seen through any one of its outputs."""

    name: str

    @property
    def output(self) -> Mapping[str, Any]:
        output: Mapping[str, Any] = self.evaluation.result["outputs"][self.name]
        return output

    @property
    def unit(self) -> str:
        return self.function.unit_of(self.name)

    @property
    def is_first(self) -> bool:
        return self.name == self.function.output

    @property
    def in_scope(self) -> bool | None:
        """Only the reported output is held to a CMC, so no other can claim the scope."""
        return super().in_scope and self.is_first

    def correlation(self, other: str) -> str | None:
        r = 1 if other == self.name else self.evaluation.result["correlations"].get(self.name, {}).get(other)
        return None if r is None else f"{r:z.3f}"


def output_lines(line: Line) -> list[OutputLine]:
    """The reported output first. One that only works out the indication is no result."""
    function = line.function
    others = [name for name in line.evaluation.result["outputs"] if name not in (function.output, function.indication)]
    return [OutputLine(line.point, line.evaluation, name) for name in (function.output, *others)]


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
