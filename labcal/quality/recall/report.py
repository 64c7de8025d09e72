"""A recall as a table: a line for each point, customer by customer."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from labcal.quality.models import Finding
from labcal.quality.recall.examination import Move, moves_of
from labcal.tables.writing import Value
from labcal.ui.figures import significant


def report_rows(findings: QuerySet[Finding]) -> Iterator[list[Value]]:
    yield [
        *(_("Customer"), _("Contact"), _("Instrument"), _("Serial number"), _("Certificate"), _("Date of calibration")),
        *(_("Decision"), _("Note"), _("Function"), _("Point"), _("Unit"), _("Stated"), _("Corrected"), "U"),
        *(_("Move, in U"), _("Stated verdict"), _("Corrected verdict")),
    ]
    for finding in findings.order_by("run__item__order__customer__name", "run_id").iterator(chunk_size=500):
        run, customer = finding.run, finding.run.item.order.customer
        about: list[Value] = [customer.name, customer.contact_line] if customer else [_("The laboratory"), ""]
        number = run.certificate.number if hasattr(run, "certificate") else str(run)
        about += [str(run.instrument), run.instrument.serial, number, run.performed_on]
        about += [finding.get_decision_display(), " ".join(filter(None, [finding.note, finding.fault]))]
        yield from [about + _of_point(move) for move in moves_of(finding)] or [about]


def _of_point(move: Move) -> list[Value]:
    ratio = None if move.ratio is None else significant(move.ratio, 2)
    figures = [Decimal(text) if text else None for text in (move.before, move.after, move.U, ratio)]
    return [move.function, move.label, move.unit, *figures, *(str(verdict.label) for verdict in move.verdicts)]
