"""The stated figures: what the page, the DCC and evaluation.json must all say, as decimal text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from labcal.certificates.output_lines import output_lines
from labcal.procedures.definition import States
from labcal.runs import handed_on
from labcal.runs.curves import curve_of
from labcal.runs.results import Line, Section
from labcal.ui.figures import decimal_text, dof_text, exact, percent_text

Cells = Mapping[str, str]
"""By the name of their column. A cell with nothing to state is absent."""

EXTRA = "column_"
"""Opens the name of a further input or output that the procedure asks to show."""

OUTPUT = "output_"
"""Opens the name of a cell in the table of all outputs, which a function with several has."""

_IN_POINT_UNIT = ("nominal", "full_scale", "reference", "indication")
_IN_RESULT_UNIT = (
    *("value", "difference", "U", "interval_low", "interval_high", "u_mc"),
    *("lower_limit", "upper_limit", "tolerance_low", "tolerance_high"),
)


@dataclass(frozen=True)
class StatedTable:
    function: str
    states: States
    before_adjustment: bool
    units: Cells
    rows: Sequence[Cells]
    curve: Cells

    def column(self, name: str) -> list[str]:
        return [row.get(name, "") for row in self.rows]

    @property
    def extras(self) -> list[str]:
        return [name for name in self.rows[0] if name.startswith(EXTRA)]


def stated_tables(sections: Sequence[Section]) -> list[StatedTable]:
    adjusted = {section.function.name for section in sections if section.phase == "as-left"}
    return [_table(each, each.phase != "as-left" and each.function.name in adjusted) for each in sections]


def _table(section: Section, before_adjustment: bool) -> StatedTable:
    function, rows = section.function, [_cells(line) for line in section.lines]
    units = dict.fromkeys(_IN_POINT_UNIT, function.unit) | dict.fromkeys(_IN_RESULT_UNIT, section.lines[0].unit)
    units |= {f"{EXTRA}{at}": function.unit_of(name) for at, name in enumerate(function.columns, 1)}
    for at, line in enumerate(output_lines(section.lines[0]), 1):
        units |= {f"{OUTPUT}{at}_{name}": line.unit for name in ("value", "U", "interval_low", "interval_high", "u_mc")}
    units = {name: unit for name, unit in units.items() if any(name in row for row in rows)}
    curve = {}
    if fitted := curve_of(section):
        curve["x0"], units["x0"] = fitted.x0, fitted.x_unit
        for each in fitted.coefficients:
            name = f"a{each.power}"
            curve |= {name: each.value, f"u_{name}": each.u}
            curve |= {f"r_{name}_a{other}": r for other, r in enumerate(each.correlations) if r}
            units |= {name: each.unit, f"u_{name}": each.unit}
    return StatedTable(function.name, function.states, before_adjustment, units, rows, curve)


def _cells(line: Line) -> Cells:
    reported, is_value = line.reported, line.function.states == States.VALUE
    expanded, coverage_factor = handed_on.uncertainty(line)
    cells = {
        "nominal": line.point.nominal,
        "full_scale": handed_on.full_scale(line),
        "reference": "" if is_value else line.reference,
        "indication": line.indication,
        "value": reported["value"],
        "difference": line.difference if is_value else "",
        **{f"{EXTRA}{at}": line.column(name) for at, name in enumerate(line.function.columns, 1)},
        **_uncertainty_cells(line),
        "U": expanded,
        "coverage_factor": coverage_factor,
        "coverage_probability": decimal_text(round(exact(reported["probability"]), 10)),
        "degrees_of_freedom": handed_on.dof(line),
    }
    if conformity := line.output.get("conformity"):
        limits = (None if end is None else decimal_text(exact(end)) for end in conformity["tolerance"])
        printed = (None if end is None else decimal_text(Decimal(f"{end:.12g}")) for end in line.limits)
        cells |= zip(("lower_limit", "upper_limit"), limits, strict=True)
        cells |= zip(("tolerance_low", "tolerance_high"), printed, strict=True)
        cells |= {"conformity_percent": percent_text(conformity["probability"]), "verdict": conformity["verdict"]}
    outputs = output_lines(line)
    for at, each in enumerate(outputs, 1) if len(outputs) > 1 else ():
        own = {"value": each.reported["value"], **_uncertainty_cells(each)}
        own |= {f"r{to}": each.correlation(other.name) for to, other in enumerate(outputs, 1)}
        cells |= {f"{OUTPUT}{at}_{name}": text for name, text in own.items()}
    return {name: "".join(text.split()) for name, text in cells.items() if text}


def _uncertainty_cells(line: Line) -> dict[str, str | None]:
    low, high = line.reported["interval"] or (None, None)
    return {
        "U": line.reported["U"],
        "interval_low": low,
        "interval_high": high,
        "k": line.reported["k"],
        "dof": dof_text(line.output["gum"]["dof"]),
        "method": "MC" if line.is_monte_carlo else "GUM",
        "u_mc": handed_on.monte_carlo_u(line),
    }
