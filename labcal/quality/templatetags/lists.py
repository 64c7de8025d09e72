"""The tables of the lists, as parts of other pages."""

from django import template
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from labcal.accounts.models import User
from labcal.certificates.lists import listing_for
from labcal.instruments.lists import INSTRUMENTS
from labcal.instruments.models import Instrument
from labcal.quality.recall.lists import RECALLS
from labcal.runs.lists import RUNS
from labcal.runs.orders.lists import ITEMS
from labcal.ui.lists.filters import Records
from labcal.ui.paging import PER_PAGE

register = template.Library()


@register.simple_tag
def certificate_table(certificates: Records, user: User) -> SafeString:
    return listing_for(user).table(certificates)


@register.simple_tag
def instrument_table(instruments: Records) -> SafeString:
    return INSTRUMENTS.table(instruments, without=["owner"])


@register.simple_tag
def recalls_of(standard: Instrument) -> SafeString:
    return RECALLS.table(standard.recalls.all(), _("No recall has started from this standard."))


@register.simple_tag
def runs_of(instrument: Instrument) -> SafeString:
    return RUNS.table(instrument.runs.all()[:PER_PAGE], without=["instrument", "owner"])


@register.simple_tag
def orders_of(instrument: Instrument) -> SafeString:
    items = instrument.items.order_by("-pk")[:PER_PAGE]
    return ITEMS.table(items, _("It has not been received yet."), without=["instrument"])
