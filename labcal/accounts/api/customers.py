from typing import Annotated

from django.conf import settings
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, FilterSchema, Query, Schema
from ninja.pagination import paginate

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Pages, Router
from labcal.accounts.api.shapes import UNSET, Input, one_of
from labcal.accounts.models import STAFF, Customer
from labcal.accounts.services import save_customer

router = Router(tags=["customers"])

Language = Annotated[str, one_of(dict(settings.LANGUAGES))]


class CustomerChange(Input):
    name: str = UNSET
    address: str = Field(UNSET, max_length=500)
    contact: str = UNSET
    email: str = UNSET
    phone: str = UNSET
    language: Language = Field(UNSET, description="Of their certificates.")


class CustomerIn(CustomerChange):
    name: str


class CustomerOut(Schema):
    id: int
    name: str
    address: str
    contact: str
    email: str
    phone: str
    language: Language


class CustomerFilter(FilterSchema):
    name: str | None = None


@router.get("", response=list[CustomerOut])
@allow(*STAFF)
@paginate(Pages)
def list_customers(request: Request, filters: Query[CustomerFilter]) -> QuerySet[Customer]:
    """By name."""
    found: QuerySet[Customer] = Customer.objects.restrict(request.user)
    return filters.filter(found.order_by("name_key", "pk"))


@router.post("", response={201: CustomerOut})
@allow(*STAFF)
def create_customer(request: Request, body: CustomerIn) -> Customer:
    customer = body.onto(Customer())
    save_customer(customer, by=request.user)
    return customer


@router.get("/{int:id}", response=CustomerOut)
@allow(*STAFF)
def get_customer(request: Request, id: int) -> Customer:
    found: Customer = get_object_or_404(Customer.objects.restrict(request.user), pk=id)
    return found


@router.patch("/{int:id}", response=CustomerOut)
@allow(*STAFF)
def change_customer(request: Request, id: int, body: CustomerChange) -> Customer:
    customer = body.onto(get_customer(request, id))
    save_customer(customer, by=request.user)
    return customer
