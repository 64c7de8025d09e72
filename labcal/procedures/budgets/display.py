"""An evaluation's budget, laid out for a person who checks it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.language import Message
from labcal.procedures.verdicts import Verdict
from labcal.ui.figures import align, decimal_text, exact, limits_text, significant
from labcal.ui.refusals import say

DISTRIBUTIONS = {
    "normal": _("Normal"),
    "student": _("Student's t"),
    "rectangular": _("Rectangular"),
    "triangular": _("Triangular"),
    "arcsine": _("Arcsine"),
    "two-point": _("Two-point"),
    "trapezoidal": _("Trapezoidal"),
    "curvilinear": _("Curvilinear"),
    "exponential": _("Exponential"),
    "gamma": _("Gamma"),
}


@dataclass(frozen=True)
class Notice:
    level: str
    text: str


def notices(result: Mapping[str, Any]) -> list[Notice]:
    return [Notice(each["level"], say(Message.from_dict(each))) for each in result["warnings"]]


@dataclass(frozen=True)
class BudgetView:
    """One output of an evaluated budget."""

    budget: Mapping[str, Any]
    result: Mapping[str, Any]
    name: str

    @property
    def output(self) -> Any:
        return self.result["outputs"][self.name]

    @property
    def description(self) -> str:
        return str(self.budget["outputs"][self.name].get("description", ""))

    @property
    def rows(self) -> Sequence[Mapping[str, Any]]:
        rows = self.output["gum"]["budget"]
        contributions = align([self._as_fine_as_u(row["contribution"]) for row in rows])
        return [
            {
                **row,
                "distribution": DISTRIBUTIONS.get(row["distribution"], row["distribution"]),
                "percent": 100 * (row["share"] or 0),
                "aligned_contribution": contribution,
            }
            for row, contribution in zip(rows, contributions, strict=True)
        ]

    @property
    def verdict(self) -> Verdict:
        return Verdict(self.output["conformity"]["verdict"])

    @property
    def tolerance(self) -> str:
        return self._limits([None if end is None else exact(end) for end in self.output["conformity"]["tolerance"]])

    @property
    def acceptance(self) -> str:
        ends = self.output["conformity"]["acceptance"]
        if ends is None:
            return gettext("None: the guard band leaves nothing to accept")
        return self._limits([None if end is None else Decimal(self._as_fine_as_u(end)) for end in ends])

    def _limits(self, ends: Sequence[Decimal | None]) -> str:
        return f"{limits_text(*ends)} {self.output['unit'] or ''}"

    def _as_fine_as_u(self, number: float) -> str:
        """One digit beyond the two of the standard uncertainty."""
        u = self.output["gum"]["u"] or (self.output.get("monte_carlo") or {}).get("u")
        if not u:
            return decimal_text(exact(number))
        return f"{number:.{max(0, 2 - exact(u).adjusted())}f}"

    @property
    def methods(self) -> dict[str, dict[str, Any]]:
        """The GUM and Monte Carlo figures, side by side."""
        found = {name: self.output.get(name) for name in ("gum", "monte_carlo")}
        return {
            name: {
                "value": self._as_fine_as_u(figures["value"]),
                "u": None if figures["u"] is None else significant(figures["u"]),
                "interval": [self._as_fine_as_u(end) for end in figures["interval"]],
            }
            for name, figures in found.items()
            if figures
        }


def input_rows(budget: Mapping[str, Any], result: Mapping[str, Any]) -> list[dict[str, Any]]:
    tables = budget.get("inputs", {})
    return [
        {
            **figures,
            "name": name,
            "value": decimal_text(exact(float(f"{figures['value']:.12g}"))),
            "description": tables.get(name, {}).get("description", ""),
        }
        for name, figures in result["inputs"].items()
    ]
