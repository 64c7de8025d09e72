"""evaluation.json: each point's resolved budget, seed, result and stated figures (docs/verification.md)."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, cast

from pydantic import BaseModel, Field

from labcal.certificates.proof.stated import StatedTable
from labcal.procedures.definition import Function
from labcal.runs.results import Line, Section

FILE_NAME = "evaluation.json"

_OF_FUNCTION = {"name", "unit", "output", "states", "indication", "columns", "curve"}


class AttachedPoint(BaseModel):
    table: int
    nominal: str
    range: tuple[str, str, str]
    budget: dict[str, Any]
    seed: int
    result: dict[str, Any]
    stated: dict[str, str]


class AttachedTable(BaseModel):
    function: dict[str, Any]
    phase: str
    stated_curve: dict[str, str]


class Attached(BaseModel):
    format: Literal[1]
    certificate: str
    tables: list[AttachedTable]
    points: list[AttachedPoint] = Field(min_length=1)

    def points_by_table(self) -> list[list[AttachedPoint]]:
        groups: dict[int, list[AttachedPoint]] = {number: [] for number in range(1, len(self.tables) + 1)}
        for point in self.points:
            groups[point.table].append(point)
        return list(groups.values())

    def sections(self) -> list[Section]:
        """As the laboratory had them, so that the code which made the stated figures can make them again."""
        sections = []
        for table, points in zip(self.tables, self.points_by_table(), strict=True):
            function = _ResolvedFunction(**table.function, budget="", resolved=points[0].budget)
            records = [_Record(function, p.nominal, p.budget, p.result, {"range": p.range}) for p in points]
            lines = [Line(cast(Any, record), cast(Any, record)) for record in records]
            sections.append(Section(function, cast(Any, table.phase), lines))
        return sections


class _ResolvedFunction(Function):
    resolved: dict[str, Any]

    @cached_property
    def parsed_budget(self) -> dict[str, Any]:
        return self.resolved


@dataclass(frozen=True)
class _Record:
    """What a line reads of its point and of its evaluation."""

    function: Function
    nominal: str
    budget: dict[str, Any]
    result: dict[str, Any]
    basis: dict[str, Any]


def write_evaluation(number: str, sections: Sequence[Section], stated: Sequence[StatedTable]) -> bytes:
    pairs = list(zip(sections, stated, strict=True))
    document = {
        "format": 1,
        "certificate": number,
        "tables": [
            {
                "function": section.function.model_dump(mode="json", include=_OF_FUNCTION),
                "phase": section.phase,
                "stated_curve": table.curve,
            }
            for section, table in pairs
        ],
        "points": [
            {
                "table": position,
                "nominal": line.point.nominal,
                "range": line.evaluation.basis["range"],
                "stated": cells,
                "seed": line.evaluation.seed,
                "budget": line.evaluation.budget,
                "result": line.evaluation.result,
            }
            for position, (section, table) in enumerate(pairs, 1)
            for line, cells in zip(section.lines, table.rows, strict=True)
        ],
    }
    return json.dumps(document, ensure_ascii=False).encode()
