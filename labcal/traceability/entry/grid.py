"""How the editable table is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from labcal.traceability.entry.lines import YES, Line
from labcal.traceability.entry.picking import NEEDED
from labcal.traceability.models import Row

Errors = Mapping[str, str]
EMPTY_LINES = 3
_NUMBERS = (*NEEDED, "full_scale", "k", "dof", "lower", "upper")


@dataclass(frozen=True)
class GridColumn:
    name: str
    label: str
    shown: bool
    choices: Sequence[tuple[str, str]]

    @property
    def is_number(self) -> bool:
        return self.name in _NUMBERS

    def cell(self, text: str, invalid: bool) -> SafeString:
        marks = format_html(
            'name="line-{}" aria-labelledby="head-{}" aria-invalid="{}"', self.name, self.name, str(invalid).lower()
        )
        if self.choices:
            options = ((value, " selected" * (value == text), label) for value, label in self.choices)
            box = format_html("<select {}>{}</select>", marks, format_html_join("", '<option value="{}"{}>{}', options))
        else:
            box = format_html('<input {} value="{}" class="{}">', marks, text, "number" * self.is_number)
        return format_html('<td data-column="{}"{}>{}</td>', self.name, "" if self.shown else " hidden", box)


class Grid:
    """A column that no line uses is hidden until it is asked for."""

    def __init__(self, lines: Sequence[Line], errors: Sequence[Errors], *, is_set: bool) -> None:
        self.lines, self.errors = lines, errors
        used = {*NEEDED, *(name for line in lines for name, text in vars(line).items() if text)}
        used |= {name for each in errors for name in each} | ({"piece"} if is_set else set())
        choices = {
            "states": [("", ""), *((value, str(label)) for value, label in Row.States.choices)],
            "before_adjustment": [("", ""), (YES, _("Yes"))],
        }
        self.columns = [
            GridColumn(name, label, name in used, choices.get(name, ())) for name, label in _labels().items()
        ]

    def rows(self) -> list[tuple[Line, SafeString, list[str]]]:
        labels = _labels()
        errors = self.errors or [{}] * len(self.lines)
        rows = [
            (line, self._cells(line, faults), [f"{labels[name]}: {text}" for name, text in faults.items()])
            for line, faults in zip(self.lines, errors, strict=True)
        ]
        return rows + [self.empty_row()] * (0 if rows else EMPTY_LINES)

    def empty_row(self) -> tuple[Line, SafeString, list[str]]:
        return Line(), self._cells(Line(), {}), []

    def _cells(self, line: Line, faults: Errors) -> SafeString:
        cells = ((column.cell(getattr(line, column.name), column.name in faults),) for column in self.columns)
        return format_html_join("", "{}", cells)


def _labels() -> dict[str, str]:
    return {
        "function": _("Function"),
        "piece": _("Piece"),
        "full_scale": _("Range"),
        "nominal": _("Nominal value"),
        "unit": _("Unit"),
        "states": _("Kind of figure"),
        "figure": _("Figure"),
        "figure_unit": _("Its unit"),
        "expanded": "U",
        "k": "k",
        "dof": "ν",
        "lower": _("Lower limit"),
        "upper": _("Upper limit"),
        "before_adjustment": _("Before adjustment"),
    }
