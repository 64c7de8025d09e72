from collections.abc import Sequence

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.audit.models import StoredFile
from labcal.instruments.services import KEEPERS
from labcal.quality.importing import services
from labcal.quality.importing.columns import CUSTOMER_COLUMNS, INSTRUMENT_COLUMNS, Column
from labcal.quality.importing.forms import FileForm
from labcal.quality.importing.preview import SHOWN, Preview
from labcal.traceability.entry import held
from labcal.ui.views import bind, download, form_page, refusals_as_messages


@allow(*KEEPERS)
def import_instruments(request: Request) -> HttpResponse:
    return _import(request, INSTRUMENT_COLUMNS, _("Import instruments"), "instruments")


@allow(*STAFF)
def import_customers(request: Request) -> HttpResponse:
    return _import(request, CUSTOMER_COLUMNS, _("Import customers"), "customers")


def _import(request: Request, columns: Sequence[Column], title: str, listing: str) -> HttpResponse:
    def show(preview: Preview, key: int) -> HttpResponse:
        context = {"title": title, "preview": preview, "form": preview.form, "held": key, "shown": SHOWN}
        return render(request, "quality/importing/preview.html", context)

    def read_upload() -> HttpResponse:
        upload = form.cleaned_data["file"]
        return show(Preview(upload, columns), held.hold(upload, request.user))

    if "held" not in request.POST:
        form = bind(request, FileForm)
        context = {"title": title, "columns": columns, "imports": services.past_imports()[:SHOWN]}
        return form_page(request, form, read_upload, "quality/importing/upload.html", **context)
    with refusals_as_messages(request):
        key = _held_key(request)
        preview = Preview(held.fetch(key, request.user), columns, request.POST)
        if "seen" in request.POST and _carry_out(request, preview):
            held.release([key], request.user)
            return redirect(listing)
        return show(Preview(preview.upload, columns, request.POST) if "seen" in request.POST else preview, key)
    return redirect(request.path)


def _held_key(request: Request) -> int:
    text = request.POST["held"]
    if not (text.isdecimal() and len(text) < 18 and held.names([int(text)], request.user)):
        raise ValidationError(_("That file was imported already, or is no longer held. Choose it again."))
    return int(text)


def _carry_out(request: Request, preview: Preview) -> bool:
    plan = preview.plan
    with refusals_as_messages(request):
        if not (plan and preview.is_ready and plan.fingerprint == request.POST["seen"]):
            raise ValidationError(_("Nothing was imported, because the preview has changed. Check it again."))
        services.carry_out(plan, preview.upload, planned_at=preview.planned_at, by=request.user)
        messages.success(request, _("Imported. New: %(new)s. Changed: %(changed)s. The same: %(same)s.") % plan.counts)
        return True
    return False


@allow(*STAFF)
def original(request: Request, pk: int) -> HttpResponse:
    file = get_object_or_404(StoredFile.objects.filter(pk__in=services.past_imports().values("record_id")), pk=pk)
    return download(bytes(file.content), file.name, "application/octet-stream")
