from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, save, service, store_file
from labcal.certificates.life import supersede
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.numbering import next_number
from labcal.certificates.portal.notices import tell_of_issue
from labcal.certificates.records import record_calibration
from labcal.jobs.models import Job
from labcal.jobs.services import enqueue
from labcal.runs.models import Run
from labcal.runs.services.workflow import approve_run

RENDER = "render-certificate"


@service
def approve_and_issue(run: Run, *, annex: bool | None = None, seen: int | None = None, by: User) -> Certificate:
    by.refresh_from_db()
    approve_run(run, seen=seen, by=by)
    if not by.function:
        raise ValidationError(_("A certificate states its signatory's job title. Ask an administrator to enter yours."))
    today = timezone.localdate()
    year, sequence, number = next_number(today)
    certificate = Certificate(
        run=run,
        year=year,
        sequence=sequence,
        number=number,
        replaces=_replaced_by(run),
        issued_on=today,
        language=run.language,
        has_annex=CertificateSettings.get().annex if annex is None else annex,
        authorised_by=by,
        signatory_name=by.name,
        signatory_function=by.function,
    )
    save(certificate, gettext_noop("Numbered"), by=by)
    enqueue(RENDER, certificate, by=by)
    return certificate


def _replaced_by(run: Run) -> Certificate | None:
    original = run.amends.certificate if run.amends else None
    if original and (other := Certificate.objects.filter(replaces=original).first()):
        raise ValidationError(
            _("Certificate %(number)s is already replaced by %(other)s.") % {"number": original, "other": other}
        )
    return original


@service
def render_again(certificate: Certificate, *, by: User) -> None:
    """Only after a failure: an issued certificate is never rendered again."""
    require_role(by, Role.SIGNATORY)
    certificate.refresh_from_db()
    if certificate.file_id:
        raise ValidationError(_("Certificate %(number)s is already issued.") % {"number": certificate.number})
    log(certificate, gettext_noop("Rendering requested again"), by=by)
    enqueue(RENDER, certificate, by=by)


def render_and_store(job: Job) -> None:
    from labcal.certificates.proof.sealing import seal  # its libraries would add a second to every command

    certificate = Certificate.objects.get(pk=job.record_id)
    if not certificate.file_id:
        sealed = seal(certificate)
        _store(certificate, sealed.pdf, sealed.dcc)


@service
def _store(certificate: Certificate, pdf: bytes, dcc: bytes) -> None:
    certificate.refresh_from_db()
    if certificate.file_id:
        return
    by = certificate.authorised_by
    certificate.file = store_file(f"{certificate.file_stem}.pdf", pdf, by=by)
    certificate.dcc = store_file(f"{certificate.file_stem}.xml", dcc, by=by)
    certificate.calibration = record_calibration(certificate)
    save(certificate, gettext_noop("Issued"), by=by)
    if certificate.replaces:
        supersede(certificate.replaces, certificate, by=by)
    tell_of_issue(certificate, by=by)
