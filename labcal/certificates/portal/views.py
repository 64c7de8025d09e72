from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from labcal.accounts.access import Request, allow
from labcal.accounts.models import Role
from labcal.certificates.models import Certificate, ListedCertificate
from labcal.certificates.portal.archive import archive_of
from labcal.certificates.portal.standing import standings_of
from labcal.certificates.views import certificate_for
from labcal.instruments.lists import WORDS
from labcal.instruments.models import Instrument
from labcal.ui.lists.filters import narrow
from labcal.ui.views import download, page_of

LATEST = 5


def _certificates(request: Request) -> QuerySet[Certificate]:
    found: QuerySet[Certificate] = Certificate.objects.restrict(request.user).select_related("run__instrument")
    return found


@allow(Role.CUSTOMER)
def portal(request: Request) -> HttpResponse:
    words = request.GET.get("q", "").replace("\0", "").strip()
    page = page_of(request, narrow(Instrument.objects.restrict(request.user), [WORDS], {"q": words, "anywhere": True}))
    latest = ListedCertificate.objects.restrict(request.user).order_by("-pk").values_list("pk", flat=True)[:LATEST]
    context = {
        "page": page,
        "words": words,
        "standings": standings_of(page, request.user),
        "certificates": _certificates(request).filter(pk__in=list(latest)),
    }
    return render(request, "portal/home.html", context)


@allow(Role.CUSTOMER)
def instrument(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk)
    (standing,) = standings_of([found], request.user)
    certificates = _certificates(request).filter(run__instrument=found)
    return render(
        request, "portal/instrument.html", {"instrument": found, "standing": standing, "certificates": certificates}
    )


@allow(Role.CUSTOMER)
def archive(request: Request) -> FileResponse:
    name = f"certificates-{timezone.localdate().isoformat()}.zip"
    return FileResponse(archive_of(Certificate.objects.restrict(request.user)), as_attachment=True, filename=name)


@allow(*Role)
def certificate_dcc(request: Request, pk: int) -> HttpResponse:
    file = certificate_for(request, pk).dcc
    if file is None:
        raise Http404
    return download(bytes(file.content), file.name, "application/xml")
