"""Results laid out in columns, the same on the run's page and on the certificate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from django.utils.html import format_html
from django.utils.translation import gettext as _

from labcal.procedures.definition import States
from labcal.runs.curves import FittedCurve, curve_of
from labcal.runs.handed_on import monte_carlo_u
from labcal.runs.models import Point
from labcal.runs.results import Line, Section
from labcal.ui.figures import Aligned, align, dof_text, figure, limits_text, percent_text, quantity


@dataclass(frozen=True)
class Column:
    heading: str
    unit: str
    text_of: Callable[[Line], str | None]


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[tuple[Line, Sequence[Aligned]]]
    shows_range: bool
    shows_verdict: bool
    curve: FittedCurve | None

    @property
    def result_name(self) -> str:
        """The heading of the column that holds the reported output."""
        return self.columns[1 if self.rows[0][0].function.states == States.VALUE else 2].heading

    @property
    def has_raised(self) -> bool:
        return any(line.reported["cmc_floor"] for line, _cells in self.rows)

    @property
    def has_outside(self) -> bool:
        return any(line.in_scope is False for line, _cells in self.rows)

    @property
    def statement(self) -> str:
        """The one result of a material measure, with its units."""
        line = self.rows[0][0]
        if len(self.rows) > 1 or line.function.states.is_about_indication or line.reported["U"] is None:
            return ""
        unit = line.unit if line.function.states == States.VALUE else line.function.unit
        return f"{quantity(line.reference, unit)} ± {quantity(line.reported['U'], line.unit)}"


def tables(sections: Sequence[Section]) -> list[Table]:
    adjusted = any(section.phase == Point.Phase.AS_LEFT for section in sections)
    return [_table(section, adjusted) for section in sections]


def section_title(name: str, phase: Point.Phase, *, adjusted: bool) -> str:
    return f"{name}, {phase.label.lower()}" if adjusted else name


def _table(section: Section, adjusted: bool) -> Table:
    lines = section.lines
    judged = any(line.verdict for line in lines)
    function = section.function
    columns = _value_columns(lines[0])
    columns += [
        Column(function.description_of(name), function.unit_of(name), partial(Line.column, name=name))
        for name in function.columns
    ]
    columns += uncertainty_columns(lines) + (_limit_columns(lines[0]) if judged else [])
    cells = zip(*(align([column.text_of(line) for line in lines]) for column in columns), strict=True)
    return Table(
        title=section_title(section.function.name, section.phase, adjusted=adjusted),
        columns=columns,
        rows=list(zip(lines, cells, strict=True)),
        shows_range=len({line.range for line in lines}) > 1 and section.function.states.is_about_indication,
        shows_verdict=judged,
        curve=curve_of(section),
    )


def _value_columns(first: Line) -> list[Column]:
    states, unit = first.function.states, first.function.unit
    if states.is_about_indication:
        return [
            Column(_("Reference value"), unit, lambda line: line.reference),
            Column(_("Indication"), unit, lambda line: line.indication),
            Column(_("Error") if states == States.ERROR else _("Correction"), first.unit, lambda line: line.difference),
        ]
    deviation = Column(_("Deviation"), first.unit, lambda line: line.difference)
    return [
        Column(_("Nominal value"), unit, lambda line: line.indication),
        Column(_("Measured value"), first.unit if states == States.VALUE else unit, lambda line: line.reference),
        *([] if first.origin is None else [deviation]),
    ]


def uncertainty_columns(lines: Sequence[Line]) -> list[Column]:
    unit = lines[0].unit
    interval = Column(_("Coverage interval"), unit, _interval)
    return [
        Column(format_html("<i>{}</i>", "U"), unit, lambda line: line.reported["U"]),
        *([interval] if any(line.reported["U"] is None for line in lines) else []),
        Column(format_html("<i>{}</i>", "k"), "", lambda line: line.reported["k"]),
        Column(format_html("<i>{}</i><sub>{}</sub>", "ν", _("eff")), "", _dof),
        *(_monte_carlo_columns(unit) if any(line.is_monte_carlo for line in lines) else []),
    ]


def _monte_carlo_columns(unit: str) -> list[Column]:
    """Without the second, a reader would take U/k, which is the first-order u."""
    return [
        Column(_("Method"), "", _method),
        Column(format_html("<i>{}</i><sub>{}</sub>", "u", "MC"), unit, monte_carlo_u),
    ]


def _limit_columns(first: Line) -> list[Column]:
    return [
        Column(_("Tolerance"), first.unit, lambda line: limits_text(*line.limits)),
        Column(
            format_html("<i>{}</i><sub>{}</sub>", "p", "c"),
            "%",
            lambda line: percent_text(line.output["conformity"]["probability"]),
        ),
    ]


def _interval(line: Line) -> str | None:
    return None if line.reported["U"] is not None else "[{}; {}]".format(*map(figure, line.reported["interval"]))


def _dof(line: Line) -> str:
    return dof_text(line.output["gum"]["dof"])


def _method(line: Line) -> str:
    return "MC" if line.is_monte_carlo else "GUM"
