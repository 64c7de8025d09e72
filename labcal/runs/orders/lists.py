from django.db.models import Prefetch
from django.http import HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.lists import owner_name
from labcal.accounts.models import STAFF
from labcal.runs.orders.models import Item, Stage, WorkOrder
from labcal.ui.lists.columns import Column, link_to, state_of
from labcal.ui.lists.filters import Choice, Words, period
from labcal.ui.lists.page import Listing

NAMED = 4


def _instruments(order: WorkOrder) -> str:
    codes = [item.instrument.code for item in order.items.all()]
    named = ", ".join(codes[:NAMED])
    if len(codes) <= NAMED:
        return named
    return gettext("%(codes)s and %(count)s more") % {"codes": named, "count": len(codes) - NAMED}


ORDERS = Listing(
    "orders",
    [
        Column("number", _("Order"), link_to, ["pk"], wraps=False),
        Column("customer", _("Customer"), lambda each: owner_name(each.customer)),
        Column("reference", _("Customer's reference"), lambda each: each.reference, ["reference_key"]),
        Column("instruments", _("Instruments"), _instruments),
        Column("received", _("Received on"), lambda each: each.received_on, ["received_on"], wraps=False),
        Column("stage", _("Status"), lambda each: state_of(each, "stage"), ["stage"]),
    ],
    [
        Words("q", _("Order number or reference"), ["reference_key"], takes_id=True),
        Words("customer", _("Customer"), ["customer__name_key"]),
        Choice("stage", _("Status"), lambda: Stage.choices),
        *period("received_on"),
    ],
    sort="-number",
    empty=_("No orders yet. Receive a customer's instruments to open one."),
    load=lambda found: found.prefetch_related(
        "customer", Prefetch("items", Item.objects.select_related("instrument").order_by("pk"))
    ),
)

ITEMS = Listing(
    "items",
    [
        Column("order", _("Order"), lambda each: link_to(each.order), wraps=False),
        Column("instrument", _("Instrument"), str),
        Column("customer", _("Customer"), lambda each: owner_name(each.order.customer)),
        Column("request", _("What was asked for"), lambda each: each.request),
        Column("received", _("Received on"), lambda each: each.order.received_on, wraps=False),
        Column("stage", _("Status"), lambda each: state_of(each, "stage")),
        Column("delivered", _("Delivered on"), lambda each: each.delivered_on, wraps=False),
    ],
    load=lambda found: found.prefetch_related("instrument", "order__customer"),
)


@allow(*STAFF)
def orders(request: Request) -> HttpResponse:
    return ORDERS.page(request, WorkOrder.objects.restrict(request.user), "orders/list.html")
