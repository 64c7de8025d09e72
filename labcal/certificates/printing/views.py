from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Laboratory
from labcal.accounts.services import as_png
from labcal.audit.models import StoredFile
from labcal.certificates.document import picture_url
from labcal.certificates.drafts import render_draft, render_specimen
from labcal.certificates.labels import SINGLE, render_labels, sheet_stock
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.numbering import next_number
from labcal.certificates.override import override_path
from labcal.certificates.printing.forms import SettingsForm, SheetForm
from labcal.certificates.printing.services import EDITORS, save_settings
from labcal.certificates.views import certificate_for
from labcal.runs.views import run_for
from labcal.ui.pdf import page_pictures
from labcal.ui.views import bind, download, form_page, page_of, refusals_as_messages

PDF = "application/pdf"


@allow(*EDITORS)
def certificate_settings(request: Request) -> HttpResponse:
    stored = CertificateSettings.get()
    context = {
        "logo": picture_url(Laboratory.get().logo),
        "mark": picture_url(stored.mark),
        "next_number": next_number(timezone.localdate())[2],
        "override": override_path(),
    }
    form = bind(request, SettingsForm, instance=stored)

    def act() -> HttpResponse:
        if (language := request.POST.get("preview", "")) in dict(settings.LANGUAGES):
            return _preview(request, form, language)
        save_settings(stored, logo=form.cleaned_data["new_logo"], mark=form.cleaned_data["new_mark"], by=request.user)
        messages.success(request, _("The settings were saved. They apply to certificates issued from now on."))
        return redirect("certificate_settings")

    return form_page(request, form, act, "certificates/settings.html", title=_("Certificate settings"), **context)


def _preview(request: Request, form: SettingsForm, language: str) -> HttpResponse:
    laboratory = Laboratory.get()
    if logo := form.cleaned_data["new_logo"]:
        laboratory.logo = StoredFile(content=as_png(logo, "new_logo"))
    if mark := form.cleaned_data["new_mark"]:
        form.instance.mark = StoredFile(content=as_png(mark, "new_mark"))
    return download(render_specimen(form.instance, laboratory, language, by=request.user), "specimen.pdf", PDF)


@allow(*STAFF)
def draft_certificate(request: Request, pk: int) -> HttpResponse:
    run = run_for(request, pk)
    with refusals_as_messages(request):
        return download(render_draft(run), f"draft-run-{pk}.pdf", PDF)
    return redirect(run)


@allow(*STAFF)
def draft_pages(request: Request, pk: int) -> HttpResponse:
    """The part of the run's page that shows its draft."""
    try:
        context = {"pictures": page_pictures(render_draft(run_for(request, pk)))}
    except ValidationError as refusal:
        context = {"refusals": refusal.messages}
    return render(request, "runs/_draft_pages.html", context)


@allow(*STAFF)
def label(request: Request, pk: int) -> HttpResponse:
    found = certificate_for(request, pk)
    if found.file_id and found.state == Certificate.State.VALID:
        return download(render_labels([found], SINGLE), f"label-{found.file_stem}.pdf", PDF)
    messages.error(request, _("Only a certificate that is issued and still valid has a label."))
    return redirect(found)


@allow(*STAFF)
def label_sheet(request: Request) -> HttpResponse:
    valid = Certificate.objects.restrict(request.user).issued().filter(state=Certificate.State.VALID)
    offered, stock = valid.select_related("run__instrument", "run__item__order__customer"), sheet_stock()
    form = bind(request, SheetForm, offered=offered, stock=stock)

    def act() -> HttpResponse:
        chosen = list(form.cleaned_data["certificates"].order_by("pk"))
        return download(render_labels(chosen, stock, used=form.cleaned_data["start"] - 1), "labels.pdf", PDF)

    context = {"page": page_of(request, offered), "stock": stock, "ticked": request.POST.getlist("certificates")}
    return form_page(request, form, act, "certificates/label_sheet.html", title=_("Labels"), **context)
