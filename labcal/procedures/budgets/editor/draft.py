"""A budget being edited: its rows follow the model, and give the budget back."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from labcal.metrology import Refusal
from labcal.metrology.model import Equation, free_names, names_used, parse
from labcal.procedures.budgets.editor.boxes import KIND, ROLE, Box
from labcal.procedures.budgets.editor.document import read_document
from labcal.procedures.budgets.editor.inputs import COMPONENT_KINDS
from labcal.procedures.budgets.editor.notation import NAMES
from labcal.procedures.budgets.editor.rows import NoBox, Row, budget_rows

MOST_ROWS = 600
"""A form of more would post more boxes than the server takes."""


@dataclass
class Assembly:
    """The budget that the boxes describe. Faults are by the name of their box."""

    budget: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    missing: list[tuple[Row, Box]] = field(default_factory=list)
    places: dict[str, tuple[Row, Box | None]] = field(default_factory=dict)
    """By the path that a refusal names."""
    is_whole: bool = True
    """False where a row had to be left out, for want of a name of its own."""


class Draft:
    def __init__(self, root: Row) -> None:
        self.root = root
        self.equations: tuple[Equation, ...] = ()
        self.model_fault: Refusal | None = None
        try:
            self.equations = parse(root["model"])
        except Refusal as refusal:
            self.model_fault = refusal
        self.used = {name for line in self.equations for name in names_used(line.expression)}
        self.defined = [line.name for line in self.equations if line.name]
        self._unwanted: set[Row] = set()
        self.is_implicit = len(self.defined) < len(self.equations)

    @classmethod
    def of(cls, text: str) -> "Draft":
        """Raises Refusal for what is not TOML, and NoBox for what the forms cannot hold."""
        budget = read_document(text)
        draft = cls(budget_rows(budget))
        listed = budget.get("outputs", {})
        if draft.is_direct and (listed or budget.get("inputs")):
            raise NoBox("model")
        for row in draft.root.lists["outputs"]:
            if row.name in draft.used:
                row.texts[ROLE] = "result"
        for name in dict.fromkeys(draft.defined):
            if listed and name not in listed and name not in draft.used:
                draft.root.add("outputs", {"name": name, ROLE: "step"})
        draft.follow_model()
        kept = draft.assemble().budget
        for key in ("inputs", "outputs"):
            if lost := [name for name in budget.get(key, {}) if name not in kept.get(key, {})]:
                raise NoBox(f"{key}.{lost[0]}")
        return draft

    @property
    def is_too_large(self) -> bool:
        return sum(1 for _row in self.root.walk()) > MOST_ROWS

    @property
    def is_direct(self) -> bool:
        described = ([row for row in self.root.lists[key] if not row.is_blank] for key in ("inputs", "outputs"))
        return not (self.root["model"].strip() or self.root.lists["fits"]) and all(len(rows) < 2 for rows in described)

    def act(self, action: str) -> None:
        """A button of the page: `verb prefix argument`. One whose row has gone does nothing."""
        verb, prefix, argument = [*action.split(" "), "", ""][:3]
        for row in list(self.root.walk()):
            if verb == "add" and row.prefix == prefix:
                self._add(row, argument)
            for key, rows in row.lists.items():
                for member in [each for each in rows if each.prefix == prefix and verb in ("remove", "solve")]:
                    rows.remove(member)
                    if verb == "solve" and key == "inputs":
                        kept = {name: member[name] for name in ("name", "unit", "description")}
                        row.add("outputs", kept | {ROLE: "result", "guess": member["value"] or "1"})

    def _add(self, row: Row, what: str) -> None:
        if what in COMPONENT_KINDS and "components" in row.lists:
            row.add("components", {KIND: what, "name": str(COMPONENT_KINDS[what])})
        elif what == "fits" and what in row.lists:
            row.add(what, {"name": f"curve{len(row.lists[what]) + 1}", "coefficients": "a, b"})
        elif what == "inputs" and what in row.lists:
            row.add(what, {"name": f"x{len(row.lists[what]) + 1}", "value": "0"})
        elif what == "correlations" and what in row.lists:
            row.add(what, {})

    def follow_model(self) -> None:
        """Give each name of the model a row. A row in which something was typed stays, whatever the model says."""
        lists = self.root.lists
        if self.is_direct:
            for key, texts in (("inputs", {"name": "x", KIND: "readings"}), ("outputs", {"name": "y"})):
                lists[key] = sorted(lists[key], key=lambda row: row.is_blank)[:1] or [self.root.add(key, texts)]
        elif self.equations:
            self._keep_rows("outputs", self.defined)
            fitted = {name for fit in lists["fits"] for name in NAMES.read(f"{fit['coefficients']} {fit['residual']}")}
            solved = {row.name for row in lists["outputs"] if self.is_implicit and row[ROLE] == "result"}
            self._keep_rows("inputs", [name for name in free_names(self.equations) if name not in fitted | solved])

    def _keep_rows(self, key: str, names: list[str]) -> None:
        rows = self.root.lists[key]
        wanted = dict.fromkeys(names)
        described = {row.name for row in rows if not row.is_blank}
        rows[:] = [row for row in rows if not row.is_blank or (row.name in wanted and row.name not in described)]
        self._unwanted |= {row for row in rows if row.name not in wanted}
        present = {row.name for row in rows}
        for name in [name for name in wanted if name not in present][: max(0, MOST_ROWS - len(rows))]:
            self.root.add(key, {"name": name})

    def is_stray(self, row: Row) -> bool:
        """Neither the model nor a size such as “1 % of NAME” has a use for it."""
        if row not in self._unwanted:
            return False
        reference = re.compile(rf"\b(of|d[aeo]) {re.escape(row.name)}\b")
        sizes = (text for each in self.root.walk() for text in each.texts.values() if text[:1] in "0123456789±")
        return not any(map(reference.search, sizes))

    def is_reported(self, output: Row) -> bool:
        if output[ROLE] in ("result", "step"):
            return output[ROLE] == "result"
        return output.name not in self.used or not output.is_blank

    def assemble(self) -> Assembly:
        assembly = Assembly()
        budget = assembly.budget = self._table(self.root, "", assembly)
        if self.is_direct:
            # A row without a name is missing here, and has been noted as such.
            with suppress(ValueError):
                ((measured, source),), ((name, output),) = (
                    budget.get(key, {}).items() for key in ("inputs", "outputs")
                )
                measured += "_ind" * (measured == name)
                budget |= {"model": f"{name} = {measured}", "inputs": {measured: source}}
                if "unit" in source or "unit" in output:
                    source.setdefault("unit", output.setdefault("unit", source.get("unit")))
        return assembly

    def _table(self, row: Row, path: str, assembly: Assembly) -> dict[str, Any]:
        table: dict[str, Any] = {}
        assembly.places[path.rstrip(".")] = row, None
        for box in row.boxes:
            assembly.places[path + box.key] = row, box
            if not row[box.name].strip():
                if box.needed and not row[box.unless].strip():
                    assembly.missing.append((row, box))
            elif row.section.stores(box):
                *parents, key = box.key.split(".")
                holder = table
                for parent in parents:
                    holder = holder.setdefault(parent, {})
                holder[key], fault = box.notation.value(row[box.name])
                if fault:
                    assembly.faults[row.prefix + box.name] = fault
        for key, rows in row.lists.items():
            if row.section.lists[key].is_named:
                listed = [each for each in rows if key != "outputs" or self.is_reported(each)]
                members: Any = self._named(listed, f"{path}{key}.", assembly)
            else:
                members = [self._table(each, f"{path}{key}.{index}.", assembly) for index, each in enumerate(rows)]
            if members:
                table[key] = members
        return table

    def _named(self, rows: list[Row], path: str, assembly: Assembly) -> dict[str, Any]:
        tables: dict[str, Any] = {}
        for row in rows:
            if row.name and row.name not in tables:
                tables[row.name] = self._table(row, f"{path}{row.name}.", assembly)
            else:
                assembly.is_whole = False
                assembly.faults[row.prefix + "name"] = _("This needs a name of its own. Type one, or remove it.")
        return tables
