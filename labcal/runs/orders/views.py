from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Customer, Laboratory
from labcal.instruments.models import Instrument
from labcal.instruments.owners import customer_named
from labcal.instruments.services import KEEPERS
from labcal.runs.models import Run
from labcal.runs.orders import services
from labcal.runs.orders.forms import DeliveryForm, ItemForm, OrderForm
from labcal.runs.orders.models import Item, Stage, WorkOrder
from labcal.ui.keys import begins
from labcal.ui.pdf import render_pdf
from labcal.ui.views import ask_reason, bind, download, form_page

SUGGESTED = 15


def _order(request: Request, pk: int) -> WorkOrder:
    found: WorkOrder = get_object_or_404(WorkOrder.objects.restrict(request.user), pk=pk)
    return found


def item_for(request: Request, pk: int) -> Item:
    found: Item = get_object_or_404(Item.objects.restrict(request.user), pk=pk)
    return found


def _items(order: WorkOrder) -> list[Item]:
    runs = Prefetch("runs", Run.objects.select_related("certificate").order_by("pk"))
    return list(order.items.select_related("instrument").prefetch_related(runs).order_by("pk"))


@allow(*KEEPERS)
def edit_order(request: Request, pk: int | None = None) -> HttpResponse:
    found = _order(request, pk) if pk else None
    form = bind(request, OrderForm, instance=found, initial={"customer_name": request.GET.get("customer", "")})

    def act() -> HttpResponse:
        services.receive_items(form.instance, form.kept_rows(), by=request.user)
        return redirect(form.instance)

    title, back = (str(found), found.get_absolute_url()) if found else (_("Receive instruments"), reverse("orders"))
    return form_page(request, form, act, "orders/form.html", title=title, back=back)


@allow(*STAFF)
def order(request: Request, pk: int) -> HttpResponse:
    found = _order(request, pk)
    items = _items(found)
    ready = [each.pk for each in items if each.stage == Stage.READY]
    form = bind(request, DeliveryForm, items=items, initial={"items": ready})

    def act() -> HttpResponse:
        data = form.cleaned_data
        services.deliver(found, data["items"], to=data["to"], on=data["on"], note=data["note"], by=request.user)
        messages.success(request, _("The delivery is recorded."))
        return redirect(found)

    may_leave = request.user.has_role(*KEEPERS) and any(each.stage in (Stage.WAITING, Stage.READY) for each in items)
    return form_page(request, form, act, "orders/order.html", order=found, items=items, may_leave=may_leave)


@allow(*STAFF)
def receipt(request: Request, pk: int) -> HttpResponse:
    found, laboratory = _order(request, pk), Laboratory.get()
    with translation.override((found.customer or laboratory).language):
        pdf = render_pdf("orders/receipt.html", {"order": found, "items": _items(found), "laboratory": laboratory})
    return download(pdf, f"order-{found.pk}.pdf", "application/pdf")


@allow(*KEEPERS)
def edit_item(request: Request, pk: int) -> HttpResponse:
    found = item_for(request, pk)
    form = bind(request, ItemForm, instance=found)

    def act() -> HttpResponse:
        services.change_item(form.instance, by=request.user)
        return redirect(found)

    return form_page(request, form, act, title=f"{found.order} · {found}", back=found.get_absolute_url())


@allow(*KEEPERS)
def undo_delivery(request: Request, pk: int) -> HttpResponse:
    found = item_for(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: services.undo_delivery(found, reason=reason, by=request.user),
        title=_("Undo the delivery of %(instrument)s") % {"instrument": found},
        button=_("Undo the delivery"),
    )


@allow(*KEEPERS)
def suggest_customers(request: Request) -> JsonResponse:
    found = Customer.objects.restrict(request.user).filter(begins("name_key", request.GET.get("q", "")))
    return JsonResponse({"options": list(found.order_by("name_key").values_list("name", "contact")[:SUGGESTED])})


@allow(*KEEPERS)
def suggest_instruments(request: Request) -> JsonResponse:
    name = request.GET.get("customer", "").strip()
    owner = customer_named(name) if name else None
    found = Instrument.objects.restrict(request.user).filter(begins("code_key", request.GET.get("q", "")), owner=owner)
    options = [] if name and not owner else found.order_by("code_key").values_list("code", "description")[:SUGGESTED]
    return JsonResponse({"options": list(options)})
