from typing import Any

from django import template

from labcal.accounts.models import User
from labcal.certificates.models import Certificate
from labcal.certificates.records import has_monte_carlo
from labcal.certificates.services import RENDER
from labcal.jobs.models import Job
from labcal.traceability.chain import chain_of
from labcal.traceability.models import Calibration

register = template.Library()


@register.inclusion_tag("certificates/_issue.html")
def issue_status(certificate: Certificate, user: User) -> dict[str, Any]:
    job = Job.objects.latest_for(RENDER, certificate)
    # Read after the job, so that a job seen as done has left its file.
    certificate.refresh_from_db(fields=["file"])
    return {"certificate": certificate, "user": user, "job": job}


@register.filter
def rests_on_monte_carlo(calibration: Calibration) -> bool:
    return has_monte_carlo(chain_of(calibration).calibrations)
