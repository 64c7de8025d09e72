"""One output's sheet: the engine's propagation (`metrology.gum.propagation`), written again as formulas."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from labcal.metrology.budget import Budget
from labcal.metrology.gum.evaluation import evaluate_gum
from labcal.procedures.budgets.display import BudgetView, component_name
from labcal.procedures.budgets.notation import unit_per
from labcal.procedures.budgets.workbook.inputs import Components, Group
from labcal.procedures.budgets.workbook.sheet import INFINITE, Cell, Formula, Given, Sheet

WIDTHS = (14, 44, 22, 22, 20, 22, 12, 14, 22, 22)
_FIRST = 6
# The figures of the result stand in column C, one a row, from row _FIRST.
_CELLS = [f"$C${_FIRST + index}" for index in range(11)]
U_C, U_DOF, DOF, PROBABILITY, FIXED_K, TRUNCATE, DOF_K, Z, K, U, CMC = _CELLS
_INFINITE = f'"{INFINITE}"'


def _variance(total: str, squares: str) -> Formula:
    """What cancels down to rounding error is zero."""
    return Formula(f"IF({total}>2E-15*{squares},{total},0)")


def _welch(size: str, dof: str) -> Formula:
    return Formula(f"IF(AND(ISNUMBER({dof}),{U_DOF}>0),({size}/{U_DOF})^4/{dof},0)")


class OutputSheet:
    """Column I holds the variances that add up to u², and J the terms of Welch–Satterthwaite."""

    def __init__(self, sheet: Sheet, view: BudgetView, budget: Budget, components: Components) -> None:
        self.sheet, self.view, self.budget, self.components = sheet, view, budget, components
        self.gum: Mapping[str, Any] = view.output["gum"]
        self.rows: dict[str, list[int]] = {}
        self.left_out: list[str] = []
        self.caps: list[str] = []

    def write(self, groups: Sequence[Group]) -> None:
        sheet, view = self.sheet, self.view
        sheet.title(" · ".join(filter(None, (view.name, view.description))))
        sheet.add(view.statement)
        if view.output["reported"]["method"] == "gum":
            sheet.add(_("The statement is labcal's, rounded. It does not follow the cells."))
        else:
            sheet.add(_("This result is reported from Monte Carlo, which cells cannot repeat. They check the GUM's."))
        sheet.add()
        sheet.heading("", "", _("This sheet"), "labcal", _("Unit"))
        sheet.last += len(_CELLS) + 1  # and the reported U, to which no formula refers
        first = self._write_budget({name for group in groups if group.joint is None for name in group.names})
        for group in groups:
            if self.rows.keys() & group.names:
                sheet.title(group.title)
                if group.joint is None:
                    self._write_declared(group)
                else:
                    self._write_joint(group, group.joint)
        self._write_result(first, max(first, sheet.last))

    def _write_budget(self, declared: set[str]) -> int:
        sheet, source = self.sheet, self.components.prefix
        sheet.title(_("Uncertainty budget"))
        sheet.heading(
            *(_("Input"), _("Component"), _("Standard uncertainty"), _("Sensitivity"), _("Unit of the sensitivity")),
            *(_("Contribution"), "ν", _("Share of the variance"), _("Adds to u²"), _("Adds to 1/ν_eff")),
        )
        first = sheet.last + 1
        for name in dict.fromkeys(row["input"] for row in self.gum["budget"]):
            quantity, rows = self.budget.inputs[name], self.rows.setdefault(name, [])
            for part, at in zip(quantity.components, self.components.rows[name], strict=True):
                row = sheet.add(
                    *(name, component_name(part.name, generated=part.generated), Formula(f"{source}J{at}")),
                    Formula(f"D{rows[0]}") if rows else Given(self.gum["sensitivities"][name] or 0.0),
                    unit_per(self.view.output["unit"], quantity.unit.text),
                    Formula("ABS(C#*D#)"),
                    Formula(f"IF(ISNUMBER({source}K{at}),{source}K{at},{_INFINITE})"),
                    Formula(f"IF({U_C}>0,(F#/{U_C})^2,0)", "0.0%"),
                    _("see below") if part.joint or name in declared else Formula("F#^2"),
                    _("see below") if part.joint else _welch("F#", "G#"),
                )
                rows.append(row)
        return first

    def _write_joint(self, group: Group, index: int) -> None:
        """A set or a fit is one term, with the degrees of freedom of its data. Its components come first."""
        sheet = self.sheet
        sheet.heading(
            _("Input"), "", "c·u", "c·u·Σ r·c·u", "", _("Contribution"), "ν", "", _("Adds to u²"), _("Adds to 1/ν_eff")
        )
        top, bottom = sheet.last + 1, sheet.last + len(group.names)
        sizes = f"C{top}:C{bottom}"
        for name, column in zip(group.names, group.columns, strict=True):
            own = Formula(f"C{rows[0]}*D{rows[0]}") if (rows := self.rows.get(name)) else 0
            sheet.add(name, None, own, Formula(f"C#*SUMPRODUCT({column},{sizes})"))
        member = next(self.rows[name][0] for name in group.names if name in self.rows)
        fixed = self._beyond_formulas(group, index)
        sheet.add(
            *(None, _("Together, as one term"), None, _variance(f"SUM(D{top}:D{bottom})", f"SUMSQ({sizes})"), None),
            Formula("SQRT(D#)") if fixed is None else Given(fixed),
            *(Formula(f"G{member}"), None, Formula("F#^2"), _welch("F#", "G#")),
        )
        if fixed is not None and self.budget.settings.average_outputs and self.budget.joints[index].is_set:
            sheet.add(_("This contribution is labcal's: the model was evaluated on each set of readings."))
        elif fixed is not None:
            sheet.add(_("This contribution is labcal's: its parts cancel beyond the precision of a spreadsheet."))

    def _beyond_formulas(self, group: Group, index: int) -> float | None:
        """The engine's term, where the correlation coefficients do not lead to it."""
        with np.errstate(all="ignore"):
            term = math.hypot(*evaluate_gum(self.budget, self.view.name).spread.shared.get(index, ()))
        slopes, inputs = self.gum["sensitivities"], self.budget.inputs
        sizes = np.array([(slopes[name] or 0.0) * inputs[name].components[0].u for name in group.names])
        is_blurred = term > 0 and math.hypot(*sizes) > 1e4 * max(term, self.gum["u"])
        linear = math.sqrt(max(sizes @ group.matrix @ sizes, 0))
        is_averaged = self.budget.settings.average_outputs and not math.isclose(linear, term, rel_tol=1e-8)
        return term if is_blurred or is_averaged else None

    def _write_declared(self, group: Group) -> None:
        """Welch–Satterthwaite does not cover a correlation that touches finite dof, so ν_eff leaves it out."""
        sheet = self.sheet
        sheet.heading(
            *(_("Input"), "", "c·u", "c·u·Σ r·c·u", _("c·u, if ν is infinite"), _("Variance for ν_eff"), "ν"),
            *(_("Limit on ν_eff"), _("Adds to u²")),
        )
        top, bottom = sheet.last + 1, sheet.last + len(group.names)
        sizes, certain, variances, kept = (f"{letter}{top}:{letter}{bottom}" for letter in "CEDF")
        for name, column in zip(group.names, group.columns, strict=True):
            own: Cell = 0
            dof: Cell = math.inf
            if rows := self.rows.get(name):
                parts = f"SUMSQ(C{rows[0]}:C{rows[-1]})"
                # J of the input's rows is scaled by the output's u, which depends on this cell.
                terms = "+".join(f"IF(ISNUMBER(G{row}),(C{row}^2/{parts})^2/G{row},0)" for row in rows)
                own = Formula(f"D{rows[0]}*SQRT({parts})")
                dof = Formula(f"IFERROR(1/({terms}),{_INFINITE})")
            sheet.add(
                *(name, None, own, Formula(f"C#*SUMPRODUCT({column},{sizes})"), Formula("IF(ISNUMBER(G#),0,C#)")),
                *(Formula(f"IF(ISNUMBER(G#),C#^2,C#*SUMPRODUCT({column},{certain}))"), dof),
                Formula(f"IF(AND(C#<>0,SUMPRODUCT(({column}<>0)*({sizes}<>0))>1),G#,{_INFINITE})"),
            )
        together, without = (_variance(f"SUM({cells})", f"SUMSQ({sizes})") for cells in (variances, kept))
        row = sheet.add(None, _("Together"), None, None, None, without, None, None, together)
        self.left_out.append(f"+(F{row}-I{row})")
        self.caps.append(f"H{top}:H{bottom}")

    def _write_result(self, first: int, last: int) -> None:
        gum, settings, reported = self.gum, self.budget.settings, self.view.output["reported"]
        unit, variances, terms = self.view.output["unit"], f"SUM(I{first}:I{last})", f"SUM(J{first}:J{last})"
        dof = f"IF({terms}>0,1/{terms},{_INFINITE})"
        if caps := ",".join(self.caps):
            dof = f"IF(AND({U_C}<{U_DOF},COUNT({caps})>0),MIN(1/{terms},{caps}),{dof})"
        whole = f"MAX(1,INT({DOF}+1E-9*MIN(MAX({DOF},10),1E6)))"
        # TINV drops the fraction of its dof, which the beta function keeps. Both lose digits at very many dof.
        student = (
            f"IF({DOF_K}>1E5,{Z}+({Z}^3+{Z})/(4*{DOF_K}),IF({DOF_K}=INT({DOF_K}),TINV(1-{PROBABILITY},{DOF_K}),"
            f"SQRT({DOF_K}*(1/BETAINV(1-{PROBABILITY},{DOF_K}/2,0.5)-1))))"
        )
        is_gum = reported["method"] == "gum"
        lines: list[tuple[Cell, ...]] = [
            ("u", _("Combined standard uncertainty"), Formula(f"SQRT({variances})"), gum["u"], unit),
            (
                *("u′", _("u without the correlations that ν_eff omits")),
                *(Formula(f"SQRT(MAX(0,{variances}{''.join(self.left_out)}))"), None, unit),
            ),
            ("ν_eff", _("Effective degrees of freedom"), Formula(dof), gum["dof"] or math.inf),
            ("p", _("Coverage probability"), Given(gum["probability"])),
            (None, _("Fixed coverage factor, if any"), Given(settings.k)),
            (None, _("Truncate ν_eff (1 yes, 0 no)"), Given(int(settings.truncate_dof))),
            ("ν", _("Degrees of freedom for k"), Formula(f"IF(AND(ISNUMBER({DOF}),{TRUNCATE}=1),{whole},{DOF})")),
            ("z", _("Coverage factor of a normal distribution"), Formula(f"-NORMSINV((1-{PROBABILITY})/2)")),
            (
                *("k", _("Coverage factor")),
                *(Formula(f"IF(ISNUMBER({FIXED_K}),{FIXED_K},IF(ISNUMBER({DOF_K}),{student},{Z}))"), gum["k"]),
            ),
            ("U", _("Expanded uncertainty"), Formula(f"{K}*{U_C}"), gum["U"], unit),
            ("CMC", _("Least U that may be reported"), Given(reported["cmc"]), None, unit),
            (
                *(None, _("Reported U, before rounding") if is_gum else _("Half the Monte Carlo interval, or the CMC")),
                *(Formula(f"MAX({U},{CMC})") if is_gum else None, reported["U_unrounded"], unit),
            ),
        ]
        for row, line in enumerate(lines, start=_FIRST):
            for column, content in enumerate(line, start=1):
                self.sheet.put(row, column, content)
