"""What every app's `api` is built on. An operation states its roles as a view does:

router = Router(tags=["certificates"])

@router.get("", response=list[CertificateOut])
@allow(*Role)
@paginate(Pages)
def list_certificates(request: Request) -> QuerySet[Certificate]:
    return Certificate.objects.restrict(request.user)
"""

from labcal.accounts.api.paging import Chosen, Pages
from labcal.accounts.api.routing import Bearer, Failure, Router, is_for_staff, only_computes

__all__ = ["Bearer", "Chosen", "Failure", "Pages", "Router", "is_for_staff", "only_computes"]
