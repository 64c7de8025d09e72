"""Certificates that are never issued: the draft of a run, and a specimen that shows the laboratory's settings."""

import datetime

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labcal.accounts.models import Customer, Laboratory, User
from labcal.certificates.document import Document
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.numbering import next_number
from labcal.instruments.models import Instrument
from labcal.metrology import evaluate, parse_budget
from labcal.procedures.definition import Definition, Function
from labcal.procedures.models import Procedure, Revision
from labcal.runs.models import Evaluation, Item, Point, Run, WorkOrder
from labcal.runs.readiness import Readiness
from labcal.runs.results import sections
from labcal.traceability.models import Calibration
from labcal.ui.refusals import refuse_if

SPECIMEN_ERRORS = {"2": 0.4, "4": 0.9, "6": 1.1, "8": 1.8, "10": 2.1}
SPECIMEN_BUDGET = """
model = "E = e"
settings = {{ k = 2, trials = 10000 }}
outputs.E = {{ unit = "mV", tolerance = {{ limit = 4 }} }}
inputs.e = {{ unit = "mV", value = {error}, components = [{{ name = "δV", u = 0.35 }}] }}
"""


def render_draft(run: Run) -> bytes:
    if run.state == Run.State.APPROVED:
        raise ValidationError(_("This run is approved, so it has a certificate and no draft."))
    readiness = Readiness(run)
    if not readiness.points or not all(each.is_current for each in readiness.points):
        refuse_if(readiness.obstacles())
    certificate = Certificate(
        run=run,
        replaces=run.amends.certificate if run.amends else None,
        language=run.language,
        has_annex=CertificateSettings.get().annex,
    )
    calibrations = [readiness.resolver.standard(need).calibration for need in run.revision.definition.standards]
    return Document(certificate, sections(each.point for each in readiness.points), calibrations).render()


def render_specimen(settings: CertificateSettings, laboratory: Laboratory, language: str, *, by: User) -> bytes:
    """An invented calibration, none of which is stored, under settings that need not be stored either."""
    today = timezone.localdate()
    with translation.override(language):
        run = _specimen_run(today, by)
        standard = Calibration(
            instrument=Instrument(code="S-1", description=_("Invented standard")),
            number="0001",
            issuer=_("Invented institute"),
            valid_until=today + datetime.timedelta(days=180),
        )
    number = next_number(today, settings.pattern)[2]
    certificate = Certificate(run=run, number=number, language=language, has_annex=settings.annex)
    results = sections(_specimen_point(run, nominal, error) for nominal, error in SPECIMEN_ERRORS.items())
    return Document(certificate, results, [standard], settings, laboratory).render()


def _specimen_run(day: datetime.date, technician: User) -> Run:
    function = Function(name=_("DC voltage"), unit="V", budget=SPECIMEN_BUDGET.format(error=0), output="E")
    method = _("This specimen shows the laboratory's settings. Its item and its figures are invented.")
    definition = Definition(title=_("Specimen"), method=method, functions=(function,))
    instrument = Instrument(code="X-1", description=_("Invented voltmeter"))
    order = WorkOrder(customer=Customer(name=_("Invented customer")), received_on=day)
    return Run(
        item=Item(order=order, instrument=instrument, condition=_("Good"), interval_months=12),
        instrument=instrument,
        revision=Revision(procedure=Procedure(code="P-1"), number=1, document=definition.to_document()),
        technician=technician,
        performed_on=day,
        temperature="23.0",
    )


def _specimen_point(run: Run, nominal: str, error: float) -> Point:
    budget = parse_budget(SPECIMEN_BUDGET.format(error=error))
    result = evaluate(budget, seed=1).to_dict()
    basis = {"range": ["0", "10", "V"], "in_scope": True, "specification": "4 mV"}
    evaluation = Evaluation(budget=budget, basis=basis, result=result, engine_version=result["engine"]["version"])
    return Point(run=run, function_index=0, nominal=nominal, evaluation=evaluation)
