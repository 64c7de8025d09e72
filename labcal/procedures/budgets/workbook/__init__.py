"""A budget as a workbook whose formulas an assessor can follow, from the quoted values to U."""

import io
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import Workbook

from labcal.metrology.budget import understand
from labcal.procedures.budgets.display import BudgetView, notices
from labcal.procedures.budgets.workbook.inputs import write_components, write_correlations
from labcal.procedures.budgets.workbook.output import WIDTHS, OutputSheet
from labcal.procedures.budgets.workbook.sheet import Sheet


def budget_workbook(budget: Mapping[str, Any], result: Mapping[str, Any]) -> bytes:
    understood = understand(budget, trials="adaptive")
    workbook = Workbook()
    workbook.remove(workbook.active)
    # The number tells apart names that differ only in case, which a spreadsheet does not.
    sheets = {
        name: Sheet(workbook, f"{number} {name}"[:31], WIDTHS) for number, name in enumerate(result["outputs"], start=1)
    }
    components = write_components(workbook, budget, understood)
    groups = write_correlations(workbook, understood)
    for name, sheet in sheets.items():
        OutputSheet(sheet, BudgetView(budget, result, name), understood, components).write(groups)
    _write_notes(Sheet(workbook, "Notes", (140,)), budget, result)
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def _write_notes(sheet: Sheet, budget: Mapping[str, Any], result: Mapping[str, Any]) -> None:
    sheet.title(result["title"] or _("Uncertainty budget"))
    sheet.add(f"labcal {result['engine']['version']}")
    sheet.add(_("Blue figures may be changed, and the formulas follow. The column “labcal” keeps what was exported."))
    sheet.add(_("Sensitivities are the model's slopes at the estimates. Changing an estimate here changes nothing."))
    sheet.title(_("Model"))
    for line in budget["model"].strip().splitlines():
        sheet.add(line)
    if found := notices(result):
        sheet.title(_("Warnings and notes"))
        for notice in found:
            sheet.add(notice.text)
