"""A list of customers, known by their names."""

from collections.abc import Callable

from django.core.validators import MaxLengthValidator
from django.utils.translation import gettext as _

from labcal.accounts.models import Customer, Laboratory
from labcal.quality.importing import cells
from labcal.quality.importing.plan import Change, Plan, customers_by_name
from labcal.quality.importing.sheet import Sheet

_LANGUAGES = {
    **dict.fromkeys(["en", "english", "ingles"], "en"),
    **dict.fromkeys(["pt", "pt-br", "pt br", "portuguese", "portugues", "portugues (brasil)"], "pt-br"),
}
_READERS: dict[str, Callable[[str], str]] = {
    "name": lambda text: " ".join(text.split()),
    "contact": str,
    "email": str,
    "phone": cells.identifier,
    "address": str,
    "language": lambda text: cells.one_of(text, _LANGUAGES),
}
_ADDRESS_FITS = MaxLengthValidator(Customer._meta.get_field("address").max_length or 0)


def plan_customers(sheet: Sheet) -> Plan:
    known, language = customers_by_name(), Laboratory.get().language
    changes: dict[int, Change] = {}
    for row in sheet.table.rows:
        if not sheet.text(row, "name"):
            sheet.refuse(row, "name", _("The name is missing. Fill it in, or remove the row."))
        values = sheet.values(row, Customer, _READERS)
        with sheet.noting(row, "address"):
            parts = (cells.identifier(sheet.text(row, name)) for name in ("city", "region", "postcode"))
            if town := ", ".join(filter(None, parts)):
                values["address"] = f"{values.get('address', '')}\n{town}".strip()
            _ADDRESS_FITS(values.get("address", ""))
        if name := values.pop("name", ""):
            if not (customer := known.find(name)):
                customer = Customer(name=name, language=language)
                known.add(name, customer)
            change = changes.setdefault(id(customer), Change(row.number, customer, is_new=not customer.pk))
            change.take(values, sheet, row)
    return Plan(Customer, list(changes.values()))
