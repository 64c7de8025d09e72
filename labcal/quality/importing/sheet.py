"""A user's table with its columns chosen, and the faults found in it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from labcal.quality.importing.columns import Matcher
from labcal.quality.importing.conventions import Convention, Unanswered
from labcal.tables import Row, Table
from labcal.tables.grid import StoredNumber
from labcal.tables.locating import locate
from labcal.tables.shaping import body_rows, fit
from labcal.ui.refusals import engine_refusals

MOST_ROWS = 20_000
_NOTHING = frozenset({"-", "--", "---", "–", "—", "n/a", "n.a."})
_FORMULA_ERRORS = ("#REF!", "#N/A", "#N/D", "#VALUE!", "#VALOR!", "#NAME?", "#NOME?", "#DIV/0!")


def open_table(content: bytes, matcher: Matcher) -> tuple[Table, str | None]:
    """The table, and the name of the workbook's sheet that holds it."""
    with engine_refusals():
        found = locate(content, matcher.count) or locate(content, None)
        if not (found and found.body):
            raise ValidationError(_("The file has no rows under its headings."))
        if len(found.body) > MOST_ROWS:
            raise ValidationError(
                _("The file has more than %(limit)s rows. Import it in parts.") % {"limit": MOST_ROWS}
            )
        table = Table.of(found, body_rows(found))
        matched = matcher.match(table.header)
        # An instrument with the code “A” is no row of amperes.
        if table.units and table.units[matched.get("code", matched.get("name", 0))]:
            table = Table(table.header, None, tuple(fit(body_rows(found), found)), table.layout)
    return table, found.sheet


@dataclass(frozen=True)
class Fault:
    row: int
    column: str
    cause: str


@dataclass
class Sheet:
    table: Table
    places: Mapping[str, int]
    conventions: Mapping[str, Convention]
    faults: list[Fault] = field(default_factory=list)

    def text(self, row: Row, name: str) -> str:
        text = row.cells[self.places[name]] if name in self.places else ""
        return "" if text.casefold() in _NOTHING else text

    def unit(self, name: str) -> str:
        return (self.table.unit(self.places[name]) or "") if name in self.places else ""

    def refuse(self, row: Row, name: str, cause: str) -> None:
        self.faults.append(Fault(row.number, self.table.title(self.places[name]) if name in self.places else "", cause))

    @contextmanager
    def noting(self, row: Row, name: str) -> Iterator[None]:
        """A refusal becomes a fault of this cell, and the reading goes on."""
        try:
            with suppress(Unanswered):
                yield
        except ValidationError as refusal:
            by_field = refusal.message_dict if hasattr(refusal, "error_dict") else {name: refusal.messages}
            for field_name, causes in by_field.items():
                self.refuse(row, field_name if field_name in self.places else name, " ".join(causes))

    def values(
        self, row: Row, model: type[models.Model], readers: Mapping[str, Callable[[str], Any]]
    ) -> dict[str, Any]:
        """The cells that are filled in, each checked as its field of `model` checks it."""
        values = {}
        for name, read in readers.items():
            if text := self.text(row, name):
                with self.noting(row, name):
                    values[name] = checked(model, name, read(_shown(text)))
        return values


def _shown(text: str) -> str:
    if not isinstance(text, StoredNumber) and (text in _FORMULA_ERRORS or "\x00" in text):
        raise ValidationError(_("The cell holds an error instead of a value. Correct it in the spreadsheet."))
    return text


def checked(model: type[models.Model], name: str, value: Any) -> Any:
    model_field = model._meta.get_field(name)
    assert isinstance(model_field, models.Field)
    return model_field.clean(value, None)
