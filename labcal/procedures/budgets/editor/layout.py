"""Rows and boxes as the templates draw them."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.safestring import SafeString
from django.utils.text import Truncator

from labcal.procedures.budgets.editor.boxes import KIND, Box
from labcal.procedures.budgets.editor.draft import Draft
from labcal.procedures.budgets.editor.preview import Preview
from labcal.procedures.budgets.editor.rows import Row
from labcal.procedures.budgets.formula import symbol_html

_TALLEST = 10


@dataclass(frozen=True)
class BoxView:
    box: Box
    name: str
    text: str
    fault: str

    @property
    def lines(self) -> int:
        """A box of one line would drop the line ends of its text."""
        return min(max(self.box.notation.lines, self.text.count("\n") + 1), _TALLEST)

    @property
    def options(self) -> list[tuple[str, str]]:
        """The default is posted as nothing, so a budget states it only where it already did."""
        default = next(iter(self.box.choices))
        is_implied = self.text != default and self.box.key != KIND
        return [("" if is_implied and key == default else key, str(label)) for key, label in self.box.choices.items()]


@dataclass(frozen=True)
class RowView:
    row: Row
    draft: Draft
    preview: Preview

    @property
    def prefix(self) -> str:
        return self.row.prefix

    @cached_property
    def boxes(self) -> dict[str, BoxView]:
        names = {box.name: (box, self.row.prefix + box.name) for box in self.row.boxes}
        return {
            key: BoxView(box, name, self.row[key], self.preview.faults.get(name, ""))
            for key, (box, name) in names.items()
        }

    @property
    def _own(self) -> list[BoxView]:
        """The page places the budget's title, model and sets itself."""
        apart = () if self.row.prefix else ("title", "model", "simultaneous")
        return [view for key, view in self.boxes.items() if key not in apart]

    def _is_folded(self, view: BoxView) -> bool:
        is_direct_result = self.draft.is_direct and self.row in self.draft.root.lists["outputs"]
        return view.box.rare and not (is_direct_result and view.box.key == "name")

    @property
    def usual(self) -> list[BoxView]:
        return [view for view in self._own if not self._is_folded(view)]

    @property
    def rare(self) -> list[BoxView]:
        return [view for view in self._own if self._is_folded(view)]

    @property
    def rare_in_use(self) -> list[str]:
        """Named on the fold, so that nothing that counts is out of sight."""
        used = (view for view in self.rare if view.text.strip() and view.box.key not in ("name", "description"))
        return [
            f"{view.box.label}: {view.box.choices.get(view.text) or Truncator(view.text).chars(24)}" for view in used
        ]

    @property
    def has_rare_fault(self) -> bool:
        return any(view.fault for view in self.rare)

    @property
    def set_aside(self) -> dict[str, str]:
        """What was typed under another choice waits in the page, in case that choice comes back."""
        return {self.row.prefix + key: text for key, text in self.row.texts.items() if text and key not in self.boxes}

    @property
    def lists(self) -> dict[str, list["RowView"]]:
        return {key: [RowView(row, self.draft, self.preview) for row in rows] for key, rows in self.row.lists.items()}

    @property
    def fault(self) -> str:
        return self.preview.faults.get(self.row.prefix, "")

    @property
    def symbol(self) -> SafeString:
        return symbol_html(self.row.name)

    @property
    def is_stray(self) -> bool:
        return self.draft.is_stray(self.row)

    @property
    def is_reported(self) -> bool:
        return self.draft.is_reported(self.row)

    @property
    def figures(self) -> object:
        return self.preview.result.get("inputs", {}).get(self.row.name)
