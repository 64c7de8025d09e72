"""A point's line for each of its outputs. It needs no models, as `labcal verify` has none."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from labcal.runs.results import Line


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
