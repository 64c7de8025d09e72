"""A register of instruments, each known by its owner and its code."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils import timezone
from django.utils.translation import gettext as _

from labcal.accounts.models import Customer, Laboratory
from labcal.instruments.models import Instrument, Range
from labcal.quality.importing import cells
from labcal.quality.importing.plan import Change, Index, Plan, customers_by_name
from labcal.quality.importing.ranges import read_range, take_range
from labcal.quality.importing.sheet import Sheet, checked
from labcal.tables import Row
from labcal.ui.keys import key_of

LAST, DUE = "imported_calibrated_on", "imported_due_on"
_STATUS_WORDS = {
    Instrument.Status.ACTIVE: "active, in service, in use, ok, calibrated, due, overdue, ativo, em uso, em servico, "
    "calibrado, em dia, vencido",
    Instrument.Status.WITHDRAWN: "withdrawn, inactive, out of service, in repair, inativo, fora de uso, em manutencao",
    Instrument.Status.RETIRED: "retired, scrapped, lost, desativado, baixado, descartado, sucateado, extraviado",
}
_STATUSES = {word: status.value for status, words in _STATUS_WORDS.items() for word in words.split(", ")}


class _Register:
    def __init__(self, sheet: Sheet, default_owner: Customer | None) -> None:
        self.sheet, self.default_owner, self.laboratory = sheet, default_owner, Laboratory.get()
        self.own_names = {key_of(self.laboratory.name), "laboratory", "the laboratory", "laboratorio", "o laboratorio"}
        self.customers, self.instruments = customers_by_name(), Index()
        self.new_owners: list[Customer] = []
        self.changes: dict[int, Change] = {}
        self.ranges = defaultdict(list)
        for instrument in Instrument.objects.select_related("owner"):
            self.instruments.add(instrument.code, instrument, within=instrument.owner and instrument.owner.name)
        for each in Range.objects.all():
            self.ranges[each.instrument_id].append(each)
        interval_unit = sheet.unit("interval_months")
        self.readers: dict[str, Callable[[str], Any]] = {
            **dict.fromkeys(["code", "serial", "model"], cells.identifier),
            **dict.fromkeys(["description", "maker", "kind"], lambda text: " ".join(text.split())),
            **dict.fromkeys([LAST, DUE], lambda text: cells.date(text, sheet.conventions["dates"])),
            "interval_months": lambda text: cells.months(text, interval_unit),
            "status": lambda text: cells.one_of(text, _STATUSES),
        }

    def read(self, row: Row) -> None:
        sheet = self.sheet
        if not sheet.text(row, "code"):
            sheet.refuse(row, "code", _("The code is missing. Fill it in, or remove the row."))
        values, span = sheet.values(row, Instrument, self.readers), read_range(sheet, row)
        self._check_dates(row, values)
        if "code" not in values:
            return
        with sheet.noting(row, "owner"):
            change = self._change_of(row, values.pop("code"), self._owner(row))
            if not change.is_new:
                values.pop("status", None)
            if "kind" in values:
                values["is_standard"] = True
            change.take(values, sheet, row)
            if span:
                take_range(change, span, sheet, row)
            if not (change.record.description or sheet.text(row, "description")):
                sheet.refuse(row, "description", _("A new instrument needs a description. Fill it in."))
            if change.record.is_standard and change.record.owner:
                sheet.refuse(row, "kind", _("Only the laboratory's own instruments can serve as standards."))

    def _check_dates(self, row: Row, values: dict[str, Any]) -> None:
        if not (last := values.get(LAST)):
            return
        if last > timezone.localdate():
            self.sheet.refuse(row, LAST, _("The last calibration is in the future. Check the date."))
        elif values.get(DUE, last) < last:
            self.sheet.refuse(row, DUE, _("The due date is before the last calibration. Check both dates."))
        elif "interval_months" in values and not self.sheet.text(row, DUE):
            values[DUE] = last + relativedelta(months=values["interval_months"])

    def _owner(self, row: Row) -> Customer | None:
        name = " ".join(self.sheet.text(row, "owner").split())
        if not name:
            return self.default_owner
        customer: Customer | None = self.customers.find(name)
        if not customer and key_of(name) not in self.own_names:
            customer = Customer(name=checked(Customer, "name", name), language=self.laboratory.language)
            self.customers.add(name, customer)
            self.new_owners.append(customer)
        return customer

    def _change_of(self, row: Row, code: str, owner: Customer | None) -> Change:
        within = owner and owner.name
        if not (instrument := self.instruments.find(code, within)):
            instrument = Instrument(code=code, owner=owner)
            self.instruments.add(code, instrument, within)
        change = Change(row.number, instrument, not instrument.pk, ranges=self.ranges.get(instrument.pk, []))
        return self.changes.setdefault(id(instrument), change)


def plan_instruments(sheet: Sheet, default_owner: Customer | None) -> Plan:
    register = _Register(sheet, default_owner)
    for row in sheet.table.rows:
        register.read(row)
    return Plan(Instrument, list(register.changes.values()), register.new_owners)
