"""What must be true once a job has ended, whatever befell it. These run backstage."""


def _only_job(kind, record_id):
    from labcal.jobs.models import Job

    job = Job.objects.get(kind=kind, record_id=record_id)
    assert job.state == "done", (job.state, job.cause)
    return job


def evaluated_once(lab, run_id):
    """Returns the job's attempts."""
    from labcal.runs.models import Evaluation, Point

    points = sorted(Point.objects.filter(run=run_id, evaluation__isnull=False).values_list("pk", flat=True))
    stored = sorted(Evaluation.objects.filter(point__run=run_id).values_list("point", flat=True))
    assert len(points) == 2 and stored == points, (points, stored)
    return _only_job("evaluate-run", run_id).attempts


def issued_once(lab, run_id):
    """Returns the job's attempts."""

    return _only_job("render-certificate", has_one_certificate(lab, run_id)).attempts


def has_one_certificate(lab, run_id):
    from labcal.audit.models import Entry, StoredFile
    from labcal.audit.verification import faults
    from labcal.certificates.models import Certificate

    certificate = Certificate.objects.get(run=run_id)
    assert bytes(certificate.file.content).startswith(b"%PDF")
    counts = (
        StoredFile.objects.filter(name=certificate.file.name).count(),
        certificate.run.instrument.calibrations.count(),
        Entry.objects.filter(record_type="certificates.certificate", record_id=certificate.pk, action="Issued").count(),
    )
    assert counts == (1, 1, 1), counts
    numbers = sorted(Certificate.objects.values_list("sequence", flat=True))
    assert numbers == list(range(1, len(numbers) + 1)), numbers
    assert not list(faults())
    return certificate.pk
