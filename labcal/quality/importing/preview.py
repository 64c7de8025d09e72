"""A held file under the user's choices: its questions, its faults, and what importing it would do."""

from collections.abc import Sequence
from typing import Any

from django.forms import BoundField

from labcal.quality.importing.columns import CUSTOMER_COLUMNS, Column, Matcher
from labcal.quality.importing.conventions import QUESTIONS
from labcal.quality.importing.customers import plan_customers
from labcal.quality.importing.forms import ChoicesForm
from labcal.quality.importing.instruments import plan_instruments
from labcal.quality.importing.plan import Change, Plan
from labcal.quality.importing.services import last_entry
from labcal.quality.importing.sheet import Fault, Sheet, open_table
from labcal.ui.uploads import Upload

SHOWN = 50


class Preview:
    def __init__(self, upload: Upload, columns: Sequence[Column], choices: Any = None) -> None:
        """Without `choices`, the columns are matched by their headings."""
        matcher = Matcher(columns)
        self.upload, self.planned_at = upload, last_entry()
        self.table, self.sheet_name = open_table(upload.content, matcher)
        matched = {name: str(place) for name, place in matcher.match(self.table.header).items()}
        self.form = ChoicesForm(choices or matched, columns=columns, table=self.table)
        self.plan: Plan | None = None
        self.faults: list[Fault] = []
        self.is_of_customers = columns is CUSTOMER_COLUMNS
        self.conventions = self.form.conventions() if self.form.is_valid() else {}
        if self.conventions:
            self._read()
        while [each for each in self.conventions.values() if each.settle()]:
            self._read()

    def _read(self) -> None:
        sheet = Sheet(self.table, self.form.places, self.conventions)
        owner = self.form.cleaned_data.get("default_owner")
        self.plan = plan_customers(sheet) if self.is_of_customers else plan_instruments(sheet, owner)
        self.faults = sheet.faults

    @property
    def questions(self) -> list[tuple[BoundField, str, Any]]:
        """Each with a cell that raises it, and the answer that the file itself gave, if it did."""
        return [
            (self.form[name], each.example, None if self.form[name].value() else QUESTIONS[name][1].get(each.answer))
            for name, each in self.conventions.items()
            if each.example or each.answer
        ]

    @property
    def is_asking(self) -> bool:
        return any(each.example and not each.answer for each in self.conventions.values())

    @property
    def is_ready(self) -> bool:
        return bool(self.plan) and not (self.faults or self.is_asking)

    @property
    def has_work(self) -> bool:
        return self.plan is not None and any(change.outcome != "same" for change in self.plan.changes)

    @property
    def unused(self) -> list[str]:
        used = self.form.places.values()
        return [self.table.title(place) for place in range(len(self.table.header)) if place not in used]

    @property
    def sample(self) -> list[Change]:
        """Changes come first: they overwrite something."""
        plan = self.plan
        return [each for kind in ("changed", "new", "same") for each in plan.having(kind)[:SHOWN]] if plan else []
