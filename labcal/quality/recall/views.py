from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Customer, Role
from labcal.certificates.life import AMENDERS
from labcal.certificates.views import ask_what_changes
from labcal.instruments.models import Instrument
from labcal.jobs.models import Job
from labcal.quality.models import Finding, Recall
from labcal.quality.recall import services
from labcal.quality.recall.examination import corrections_of, moves_of
from labcal.quality.recall.forms import DecisionForm, DeclarationForm, ErrorForm
from labcal.quality.recall.report import report_rows
from labcal.ui.exports import export
from labcal.ui.views import ask_reason, bind, form_page, page_of, refusals_as_messages


def _recall(request: Request, pk: int) -> Recall:
    found: Recall = get_object_or_404(Recall.objects.restrict(request.user), pk=pk)
    return found


def _findings(recall: Recall) -> QuerySet[Finding]:
    return recall.findings.select_related("run__instrument", "run__certificate", "run__item__order__customer")


def _declare(request: Request, recall: Recall, back: str) -> HttpResponse:
    form = bind(request, DeclarationForm, instance=recall)

    def act() -> HttpResponse:
        services.declare_suspect(recall, by=request.user)
        return redirect(recall)

    title = _("Declare %(code)s suspect") % {"code": recall.standard.code}
    return form_page(
        request, form, act, "quality/recall/form.html", title=title, button=_("Declare suspect"), back=back
    )


@allow(Role.QUALITY)
def declare_suspect(request: Request, pk: int) -> HttpResponse:
    standard = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk, owner=None)
    return _declare(request, Recall(standard=standard), standard.get_absolute_url())


@allow(Role.QUALITY)
def accept_proposal(request: Request, pk: int) -> HttpResponse:
    found = _recall(request, pk)
    found.reason = found.reason or _("It failed as found, on certificate %(number)s.") % {"number": found.found}
    return _declare(request, found, found.get_absolute_url())


@allow(Role.QUALITY)
def dismiss_recall(request: Request, pk: int) -> HttpResponse:
    found = _recall(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: services.dismiss_recall(found, reason=reason, by=request.user),
        title=_("Dismiss the recall of %(code)s") % {"code": found.standard.code},
        button=_("Dismiss"),
    )


@allow(Role.QUALITY)
def restate_error(request: Request, pk: int) -> HttpResponse:
    found = _recall(request, pk)
    form = bind(request, ErrorForm, instance=found)

    def act() -> HttpResponse:
        services.restate_error(found, by=request.user)
        return redirect(found)

    title, back = _("The error of %(code)s") % {"code": found.standard.code}, found.get_absolute_url()
    button = _("Examine and decide every run afresh")
    return form_page(request, form, act, "quality/recall/form.html", title=title, button=button, back=back)


@allow(*STAFF)
def recall(request: Request, pk: int) -> HttpResponse:
    found = _recall(request, pk)
    form = bind(request, DecisionForm, recall=found)

    def act() -> HttpResponse:
        services.decide(found, form.chosen(), form.cleaned_data["decision"], form.cleaned_data["note"], by=request.user)
        return redirect(request.get_full_path())

    job = Job.objects.latest_for(services.EXAMINE, found)
    counts = found.findings.aggregate(
        runs=Count("pk"),
        certificates=Count("run__certificate"),
        standards=Count("run__instrument", filter=Q(run__instrument__is_standard=True), distinct=True),
        changed=Count("pk", filter=Q(changed_verdicts__gt=0)),
        undecided=Count("pk", filter=Q(decision="")),
    )
    context = {
        "recall": found,
        "job": job,
        "counts": counts,
        "page": page_of(request, _findings(found).prefetch_related("run__findings__recall")),
        "ticked": request.POST.getlist("findings"),
        "customers": Customer.objects.filter(pk__in=found.findings.values("run__item__order__customer")),
    }
    return form_page(request, form, act, "quality/recall/recall.html", **context)


@allow(*STAFF)
def finding(request: Request, pk: int, finding_pk: int) -> HttpResponse:
    found = get_object_or_404(_findings(_recall(request, pk)), pk=finding_pk)
    return render(request, "quality/recall/finding.html", {"finding": found, "moves": moves_of(found)})


@allow(*STAFF)
def export_recall(request: Request, pk: int) -> HttpResponse:
    findings = _findings(_recall(request, pk))
    if (customer := request.GET.get("customer", "")).isdecimal():
        findings = findings.filter(run__item__order__customer=int(customer))
    return export(report_rows(findings), f"recall-{pk}", request.GET.get("format"))


@allow(Role.QUALITY)
@require_POST
def resume(request: Request, pk: int) -> HttpResponse:
    found = _recall(request, pk)
    with refusals_as_messages(request):
        services.resume_examining(found, by=request.user)
    return redirect(found)


@allow(Role.QUALITY)
@require_POST
def close(request: Request, pk: int) -> HttpResponse:
    found = _recall(request, pk)
    with refusals_as_messages(request):
        services.close_recall(found, by=request.user)
    return redirect(found)


@allow(Role.QUALITY)
@require_POST
def put_back_in_service(request: Request, pk: int) -> HttpResponse:
    found = _recall(request, pk)
    with refusals_as_messages(request):
        services.put_back_in_service(found, by=request.user)
    return redirect(found)


@allow(*AMENDERS)
def replace_with_corrections(request: Request, pk: int, finding_pk: int) -> HttpResponse:
    correctable = _findings(_recall(request, pk)).filter(decision=Finding.Decision.REPLACE, fault="").exclude(points=[])
    found = get_object_or_404(correctable, pk=finding_pk, run__certificate__isnull=False)
    return ask_what_changes(request, found.run.certificate, corrections_of(found))
