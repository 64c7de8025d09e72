"""The calculator: budgets that belong to no procedure."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.jobs.models import Job
from labcal.procedures.assessor import assess
from labcal.procedures.budgets import services
from labcal.procedures.budgets.editor.phrasing import advice
from labcal.procedures.budgets.editor.preview import Preview, preview_text
from labcal.procedures.budgets.editor_page import editor_page
from labcal.procedures.budgets.formula import formula_html
from labcal.procedures.budgets.report import budget_report
from labcal.procedures.budgets.workbook import budget_workbook
from labcal.procedures.models import SavedBudget
from labcal.tables.writing import XLSX
from labcal.ui.refusals import engine_refusals, refuse_if
from labcal.ui.uploads import UploadField
from labcal.ui.views import bind, download, form_page, page_of, refusals_as_messages


class ImportForm(forms.Form):
    file = UploadField(label=gettext_lazy("Budget file (TOML)"))


def _budget(request: Request, pk: int) -> SavedBudget:
    return get_object_or_404(SavedBudget.objects.restrict(request.user).select_related("owner"), pk=pk)


@allow(*STAFF)
def budgets(request: Request) -> HttpResponse:
    search = request.GET.get("q", "").replace("\0", "").strip()
    found = SavedBudget.objects.restrict(request.user).filter(title__icontains=search)
    page = page_of(request, found.select_related("owner").defer("text", "result"))
    return render(request, "budgets/list.html", {"page": page, "search": search})


@allow(*STAFF)
def budget(request: Request, pk: int) -> HttpResponse:
    found = _budget(request, pk)
    preview = preview_text(found.text, found.result)
    context = {
        "budget": found,
        "preview": preview,
        "is_keeper": found.is_kept_by(request.user),
        "job": Job.objects.filter(created_at__gte=found.changed_at).latest_for(services.SIMULATE, found),
    }
    if preview.result:
        findings = [advice(finding.message) for finding in assess(preview.budget)]
        said = {notice.text for notice in preview.notices}
        context["findings"] = [text for text in findings if text not in said]
        context["formula"] = formula_html(preview.budget["model"])
    return render(request, "budgets/budget.html", context)


def _edit(request: Request, found: SavedBudget, title: str, back: str) -> HttpResponse:
    def save(text: str) -> HttpResponse:
        services.save_budget(found, text, by=request.user)
        if "simulate" in request.POST:
            with refusals_as_messages(request):
                services.request_simulation(found, by=request.user)
        return redirect(found)

    return editor_page(request, text=found.text, save=save, title=title, back=back, can_simulate=True)


@allow(*STAFF)
def new_budget(request: Request) -> HttpResponse:
    return _edit(request, SavedBudget(owner=request.user), _("New budget"), reverse("budgets"))


@allow(*STAFF)
def edit_budget(request: Request, pk: int) -> HttpResponse:
    found = _budget(request, pk)
    with refusals_as_messages(request):
        services.require_keeper(found, request.user)
        return _edit(request, found, str(found), found.get_absolute_url())
    return redirect(found)


@allow(*STAFF)
def import_budget(request: Request) -> HttpResponse:
    form = bind(request, ImportForm)

    def act() -> HttpResponse:
        return redirect(services.import_budget(form.cleaned_data["file"].content, by=request.user))

    return form_page(request, form, act, title=_("Import a budget"), button=_("Import"), back=reverse("budgets"))


@allow(*STAFF)
@require_POST
def copy_budget(request: Request, pk: int) -> HttpResponse:
    found = _budget(request, pk)
    with refusals_as_messages(request):
        return redirect("edit_budget", services.copy_budget(found, by=request.user).pk)
    return redirect(found)


@allow(*STAFF)
def delete_budget(request: Request, pk: int) -> HttpResponse:
    found = _budget(request, pk)

    def act() -> HttpResponse:
        services.delete_budget(found, by=request.user)
        return redirect("budgets")

    form = forms.Form(request.POST if "confirmed" in request.POST else None)
    title = _("Delete %(budget)s?") % {"budget": found}
    return form_page(
        request, form, act, "budgets/delete.html", title=title, button=_("Delete"), back=found.get_absolute_url()
    )


@allow(*STAFF)
@require_POST
def simulate_budget(request: Request, pk: int) -> HttpResponse:
    found = _budget(request, pk)
    with refusals_as_messages(request):
        services.request_simulation(found, by=request.user)
    return redirect(found)


@allow(*STAFF)
def budget_toml(request: Request, pk: int) -> HttpResponse:
    found = _budget(request, pk)
    return download(found.text.encode(), f"{found}.toml", "application/toml")


def _evaluated(found: SavedBudget) -> Preview:
    preview = preview_text(found.text, found.result)
    refuse_if(preview.faults.values())
    if preview.awaits_monte_carlo:
        refuse_if([_("This budget reports from Monte Carlo. Run it first.")])
    return preview


@allow(*STAFF)
def budget_pdf(request: Request, pk: int) -> HttpResponse:
    found = _budget(request, pk)
    with refusals_as_messages(request), engine_refusals():
        preview = _evaluated(found)
        return download(
            budget_report(preview.budget, preview.result, title=str(found)), f"{found}.pdf", "application/pdf"
        )
    return redirect(found)


@allow(*STAFF)
def budget_xlsx(request: Request, pk: int) -> HttpResponse:
    found = _budget(request, pk)
    with refusals_as_messages(request), engine_refusals():
        preview = _evaluated(found)
        return download(budget_workbook(preview.budget, preview.result), f"{found}.xlsx", XLSX)
    return redirect(found)
