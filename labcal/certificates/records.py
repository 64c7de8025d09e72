"""The calibration record that an issued certificate makes: the next link of the traceability chain."""

import math
from collections.abc import Iterable

from dateutil.relativedelta import relativedelta

from labcal.accounts.models import Laboratory
from labcal.certificates.models import Certificate
from labcal.procedures.definition import States
from labcal.runs import handed_on
from labcal.runs.models import Point
from labcal.runs.results import Line, sections
from labcal.traceability.effects import Loadings, combine, scaled_to, size
from labcal.traceability.models import Calibration, Row
from labcal.traceability.services import add_calibration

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


def has_monte_carlo(calibrations: Iterable[Calibration]) -> bool:
    """Whether any of these records has a k that differs from its certificate's."""
    points = Point.objects.filter(run__certificate__calibration__in=list(calibrations), omission="")
    evaluated = points.select_related("evaluation").prefetch_related("run__revision")
    return any(line.is_monte_carlo for section in sections(evaluated) for line in section.lines)


def _row(line: Line, *, before_adjustment: bool) -> Row:
    expanded, k = handed_on.uncertainty(line)
    return Row(
        function=line.function.name,
        full_scale=handed_on.full_scale(line),
        nominal=line.point.nominal,
        unit=line.function.unit,
        states=ROW_STATES[line.function.states],
        figure=line.reported["value"],
        figure_unit=line.unit,
        expanded=expanded,
        k=k,
        dof=handed_on.dof(line),
        before_adjustment=before_adjustment,
        limits=(line.output.get("conformity") or {}).get("tolerance", []),
        verdict=line.verdict or "",
        shares=_shares(line) if line.point.run.instrument.owner_id is None else {},
    )


def _shares(line: Line) -> Loadings:
    """The errors that the value inherits from its standards, and one of its own for all the rest."""
    gum, sign = line.output["gum"], -1 if line.function.states == States.ERROR else 1
    uses = line.evaluation.basis["standards"]
    inherited = combine((sign * gum["sensitivities"].get(name, 0), use["loadings"]) for name, use in uses.items())
    u = line.reported["U_unrounded"] / float(handed_on.uncertainty(line)[1]) if line.is_monte_carlo else gum["u"]
    if line.reported["cmc_floor"] and not line.is_monte_carlo:
        u = line.reported["U_unrounded"] / gum["k"]
    own = math.sqrt(max(0.0, u**2 - size(inherited) ** 2))
    return scaled_to(1, combine([(1, inherited), (own, {f"evaluation:{line.evaluation.pk}": 1})]))
