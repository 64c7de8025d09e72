"""What the editor says of a budget as it is typed: its result, or what stands in the way and where."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from labcal.metrology import Refusal, parse_budget
from labcal.procedures.budgets.display import BudgetView, Notice
from labcal.procedures.budgets.editor.document import with_floats
from labcal.procedures.budgets.editor.draft import Assembly, Draft
from labcal.procedures.budgets.editor.phrasing import fault, worded_notices
from labcal.procedures.previews import by_gum_alone
from labcal.ui.refusals import say


@dataclass(frozen=True)
class Preview:
    budget: Mapping[str, Any] = field(default_factory=dict)
    result: Mapping[str, Any] = field(default_factory=dict)
    faults: Mapping[str, str] = field(default_factory=dict)
    """By the name of a box, or the prefix of a row."""
    missing: Mapping[str, str] = field(default_factory=dict)

    @property
    def views(self) -> list[BudgetView]:
        return [BudgetView(self.budget, self.result, name) for name in self.result.get("outputs", ())]

    @property
    def notices(self) -> list[Notice]:
        return worded_notices(self.result) if self.result else []

    @property
    def has_monte_carlo(self) -> bool:
        return any(view.output["monte_carlo"] for view in self.views)

    @property
    def awaits_monte_carlo(self) -> bool:
        """The figures are the GUM's, although the budget may report others."""
        is_wanted = bool(self.result) and self.budget.get("settings", {}).get("method", "gum") != "gum"
        return is_wanted and not self.has_monte_carlo


def preview_text(text: str, simulated: Mapping[str, Any] | None = None) -> Preview:
    try:
        budget = parse_budget(text)
        return Preview(budget, simulated or by_gum_alone(budget).to_dict())
    except Refusal as refusal:
        return Preview(faults={"text": say(refusal.message)})


def preview_draft(draft: Draft) -> Preview:
    assembly = draft.assemble()
    faults = dict(assembly.faults)
    if draft.model_fault:
        faults["model"] = say(draft.model_fault.message)
    missing = {
        row.prefix + box.name: f"{row.name}: {box.label}" if row.name and not draft.is_direct else str(box.label)
        for row, box in assembly.missing
    }
    if not draft.is_direct and not draft.root["model"].strip():
        missing = {"model": _("Model"), **missing}
    if faults or missing:
        return Preview(faults=faults, missing=missing)
    budget = with_floats(assembly.budget)
    try:
        return Preview(budget, by_gum_alone(budget).to_dict())
    except Refusal as refusal:
        return Preview(faults=_placed(refusal, assembly))


def _placed(refusal: Refusal, assembly: Assembly) -> dict[str, str]:
    """At the nearest box or row, and with the box's label where the engine names its key."""
    path, text = refusal.where, fault(refusal.message, assembly.places)
    while path not in assembly.places:
        path = path.rpartition(".")[0]
    row, box = assembly.places[path]
    if box and "." in path:
        label = f"“{box.label}”"
        item = refusal.where.removeprefix(path).rpartition(".")[2]
        if item.isdecimal():
            label = _("Entry %(number)s of %(label)s") % {"number": int(item) + 1, "label": label}
        text = text.replace(refusal.where, label)
    elif row.name:
        text = text.replace(path, f"“{row.name}”")
    return {row.prefix + (box.name if box else ""): text}
