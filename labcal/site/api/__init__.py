"""The root of `/api/v1/`: each app's router, and the reference."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import render
from django.urls import URLPattern, re_path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError

from labcal import __version__
from labcal.accounts.access import public
from labcal.accounts.api import Bearer, customers
from labcal.certificates import api as certificates
from labcal.instruments import api as instruments
from labcal.jobs import api as jobs
from labcal.metrology.source import MAX_BYTES
from labcal.procedures.api import budgets, procedures, revisions
from labcal.runs.api import evaluations, readings, runs
from labcal.site.api.errors import explain, failure, nothing_here
from labcal.site.api.parsing import StrictParser
from labcal.site.api.reference import reference_of
from labcal.traceability.api import calibrations

# With no role, the default lets nobody into an operation that bypassed `labcal.accounts.api.Router`.
api = NinjaAPI(
    title="labcal", version=__version__, urls_namespace="api", auth=Bearer(), docs_url=None, parser=StrictParser()
)
api.add_router("customers", customers.router)
api.add_router("instruments", instruments.router)
api.add_router("calibrations", calibrations.router)
api.add_router("procedures", procedures.router)
api.add_router("revisions", revisions.router)
api.add_router("runs", runs.router)
api.add_router("runs", readings.router)
api.add_router("", evaluations.router)
api.add_router("jobs", jobs.router)
api.add_router("runs", certificates.approval)
api.add_router("certificates", certificates.router)
api.add_router("budgets", budgets.router)

for kind in (Exception, Http404, HttpError, ValidationError):
    api.add_exception_handler(kind, explain)


@require_safe
def _docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html", reference_of(api.get_openapi_schema()))


def _entrance(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Past the pages' login, since each operation checks a token; ninja's own refusals get the common form."""

    @public
    @csrf_exempt
    @wraps(view)
    def enter(request: HttpRequest, **arguments: Any) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > MAX_BYTES:
            return failure(413, _("The body is larger than 1 MB. Send it in several requests."))
        try:
            response = view(request, **arguments)
        except Http404:
            return nothing_here(request)
        if not isinstance(response, HttpResponseNotAllowed):
            return response
        refusal = failure(405, _("This address takes only %(methods)s.") % {"methods": response["Allow"]})
        refusal["Allow"] = response["Allow"]
        return refusal

    return enter


app_name = "api"
urlpatterns = [
    URLPattern(each.pattern, _entrance(each.callback), name=each.name)
    for each in [*api.urls[0], re_path("^docs/?$", _docs, name="docs"), re_path("", nothing_here)]
    if isinstance(each, URLPattern)
]
