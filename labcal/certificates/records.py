"""The calibration record that an issued certificate makes: the next link of the traceability chain."""

from decimal import Decimal

from dateutil.relativedelta import relativedelta

from labcal.accounts.models import Laboratory
from labcal.certificates.models import Certificate
from labcal.procedures.definition import States
from labcal.runs.models import Point
from labcal.runs.results import Line, sections
from labcal.traceability.models import Calibration, Row
from labcal.traceability.services import add_calibration
from labcal.ui.figures import decimal_text, significant

ROW_STATES = {
    States.ERROR: Row.States.ERROR,
    States.CORRECTION: Row.States.CORRECTION,
    States.DEVIATION: Row.States.CORRECTION,
    States.VALUE: Row.States.VALUE,
}


def record_calibration(certificate: Certificate) -> Calibration:
    run = certificate.run
    months = run.instrument.interval_months
    calibration = Calibration(
        instrument=run.instrument,
        external=False,
        issuer=Laboratory.get().name,
        number=certificate.number,
        date=run.performed_on,
        valid_until=run.performed_on + relativedelta(months=months) if months else None,
        file=certificate.file,
    )
    results = sections(run.load_points())
    adjusted = {section.function.name for section in results if section.phase == Point.Phase.AS_LEFT}
    rows = [
        _row(line, before_adjustment=section.phase == Point.Phase.AS_FOUND and section.function.name in adjusted)
        for section in results
        for line in section.lines
    ]
    rests_on = {used.calibration_id for used in run.standards.all() if used.calibration_id}
    add_calibration(calibration, rows, rests_on=rests_on, by=certificate.authorised_by)
    return calibration


def _row(line: Line, *, before_adjustment: bool) -> Row:
    expanded, k = _uncertainty(line)
    dof = None if line.is_monte_carlo else line.output["gum"]["dof"]
    return Row(
        function=line.function.name,
        nominal=line.point.nominal,
        unit=line.function.unit,
        states=ROW_STATES[line.function.states],
        figure=line.reported["value"],
        figure_unit=line.unit,
        expanded=expanded,
        k=k,
        dof="" if dof is None or dof >= 10_000 else significant(dof, 4),
        before_adjustment=before_adjustment,
        limits=(line.output.get("conformity") or {}).get("tolerance", []),
    )


def _uncertainty(line: Line) -> tuple[str, str]:
    """U and k such that U/k is the standard uncertainty that the next link must take.

    The k stated beside a Monte Carlo result is U over the GUM's u, which is the very u that could not be trusted.
    """
    reported = line.reported
    if not line.is_monte_carlo:
        return reported["U"], reported["k"]
    expanded = reported["U"] or decimal_text((Decimal(reported["interval"][1]) - Decimal(reported["interval"][0])) / 2)
    monte_carlo = line.output["monte_carlo"]
    half_length = (monte_carlo["interval"][1] - monte_carlo["interval"][0]) / 2
    return expanded, f"{half_length / monte_carlo['u']:.2f}" if monte_carlo["u"] else "2.00"
