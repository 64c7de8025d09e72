"""What an import would do. It is worked out in memory, outside the lock that all services share."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labcal.accounts.models import Customer
from labcal.audit.models import digest
from labcal.instruments.models import Range
from labcal.quality.importing.sheet import Sheet
from labcal.tables import Row
from labcal.ui.keys import key_of


@dataclass
class Change:
    """All that the file says of one record, which may take several rows."""

    row: int
    record: Any
    is_new: bool
    given: dict[str, Any] = field(default_factory=dict)
    before: dict[str, Any] = field(default_factory=dict)
    """The former value of each field that changes."""
    ranges: list[Range] = field(default_factory=list)
    ranges_before: list[dict[str, Any]] | None = None
    """None while the ranges stay as they are."""

    def take(self, values: dict[str, Any], sheet: Sheet, row: Row) -> None:
        for name, value in values.items():
            if self.given.setdefault(name, value) != value:
                cause = _("Row %(row)s is the same record, but says “%(value)s”. Make them agree, or remove one.")
                sheet.refuse(row, name, cause % {"row": self.row, "value": self.given[name]})
            elif getattr(self.record, name) != value:
                self.before[name] = getattr(self.record, name)
                setattr(self.record, name, value)

    @property
    def outcome(self) -> str:
        return "new" if self.is_new else "changed" if self.before or self.ranges_before is not None else "same"

    @property
    def differences(self) -> list[tuple[str, Any, Any]]:
        return [
            (capfirst(self.record._meta.get_field(name).verbose_name), old, getattr(self.record, name))
            for name, old in self.before.items()
        ]


@dataclass
class Plan:
    model: type[models.Model]
    changes: list[Change]
    owners: list[Customer] = field(default_factory=list)
    """Customers that a register names, and that do not exist yet."""

    def having(self, outcome: str) -> list[Change]:
        return [change for change in self.changes if change.outcome == outcome]

    @property
    def counts(self) -> dict[str, int]:
        counted = Counter(change.outcome for change in self.changes)
        return {outcome: counted[outcome] for outcome in ("new", "changed", "same")}

    @property
    def fingerprint(self) -> str:
        """By which the import is known to be the one that was previewed."""
        changes = [
            (each.record.pk, each.given, each.before, getattr(each.record, "owner_id", None), _figures(each.ranges))
            for each in self.changes
        ]
        return digest(repr((changes, self.owners)))


def _figures(ranges: list[Range]) -> list[tuple[str, ...]]:
    return [(each.function, each.lower, each.upper, each.unit, each.resolution, each.specification) for each in ranges]


class Index(dict[Any, Any]):
    """Records by their name, whatever its case, accents, spaces and final full stop. The exact spelling goes first."""

    def add(self, name: str, record: models.Model, within: object = None) -> None:
        self[within, name] = record
        self.setdefault((within, None, key_of(name).rstrip(".")), record)

    def find(self, name: str, within: object = None) -> Any:
        return self.get((within, name)) or self.get((within, None, key_of(name).rstrip(".")))


def customers_by_name() -> Index:
    index = Index()
    for customer in Customer.objects.all():
        index.add(customer.name, customer)
    return index
