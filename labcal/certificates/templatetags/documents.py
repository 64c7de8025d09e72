"""Pieces of the certificate. The run's page shows some of them too."""

from typing import Any

from django import template
from django.urls import reverse

from labcal.certificates import plots, typesetting
from labcal.certificates.models import CertificateSettings
from labcal.certificates.outputs import JointTable, joint_table
from labcal.runs.tables import Table
from labcal.ui.plots import Plot

register = template.Library()

register.filter("unbroken", typesetting.unbroken)


@register.simple_tag
def error_plot(table: Table) -> Plot | None:
    return plots.error_plot(table)


@register.simple_tag
def linked_error_plot(table: Table) -> Plot | None:
    point = table.rows[0][0].point
    return plots.error_plot(table, reverse("run_plot", args=[point.run_id, point.function_index, point.phase]))


@register.filter
def outputs(table: Table) -> JointTable | None:
    return joint_table([line for line, _cells in table.rows])


@register.simple_tag
def results_size(table: Table) -> str:
    lines = [line for line, _cells in table.rows]
    beside = [
        *([max((line.range for line in lines), key=len)] if table.shows_range else []),
        *([max((str(line.verdict.label) for line in lines if line.verdict), key=len)] if table.shows_verdict else []),
        *(["†*"] if table.has_raised or table.has_outside else []),
    ]
    headings = [column.heading for column in table.columns]
    return f"{typesetting.fitting_size(headings, [cells for _line, cells in table.rows], beside)}pt"


@register.simple_tag
def outputs_size(joint: JointTable) -> str:
    first = joint.rows[0][0]
    beside = [
        str(first.point),
        max(joint.descriptions, key=len),
        max((row.unit for row, _cells in joint.rows), key=len),
    ]
    headings = ["value", *(column.heading for column in joint.columns), *(f"r(·,{n})" for n in joint.descriptions)]
    return f"{typesetting.fitting_size(headings, [cells for _line, cells in joint.rows], beside)}pt"


@register.inclusion_tag("certificates/_annex_choice.html")
def annex_choice() -> dict[str, Any]:
    return {"annex": CertificateSettings.get().annex}
