"""An evaluation's budget, laid out for a person who checks it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations, islice
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.language import Message
from labcal.procedures.budgets.notation import amount, estimate, power_of_ten, unit_per, unit_text, with_unit
from labcal.procedures.verdicts import Verdict
from labcal.traceability.effects import Name
from labcal.ui.figures import align, decimal_text, exact, figure, limits_text, percent_text, with_decimal_mark
from labcal.ui.refusals import say
from labcal.ui.sizes import size_text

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
RULES = {
    "simple": _("Simple acceptance"),
    "guard-band": _("Guard band"),
    "non-binary": _("Guard band, with conditional verdicts"),
    "rss": _("Root sum of squares"),
    "dobbert": _("Dobbert's guard band"),
    "specific-risk": _("Specific risk"),
    "global-risk": _("Global risk"),
}
MOST_PAIRS = 100
_ROOTS = (2, 3, 6, 12)


@dataclass(frozen=True)
class Notice:
    level: str
    text: str


def notices(result: Mapping[str, Any]) -> list[Notice]:
    return [Notice(each["level"], say(Message.from_dict(each))) for each in result["warnings"]]


def is_answered(warning: Mapping[str, Any], result: Mapping[str, Any], output: str) -> bool:
    """Where Monte Carlo is reported, what the GUM's linear model misses harms nothing."""
    method = result["outputs"][warning["output"] or output]["reported"]["method"]
    return method != "gum" and warning["code"] in ("gum-too-narrow", "zero-sensitivity")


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
    def statement(self) -> str:
        text = say(Message.from_dict(self.output["reported"]["statement"]))
        return re.sub(r"(?<=[(\[ ])-(?=\d)", "−", text)

    @property
    def unit(self) -> str:
        return unit_text(self.output["unit"])

    @property
    def u(self) -> str:
        return amount(self.output["gum"]["u"], self.output["unit"], 2)

    @property
    def _exponent(self) -> int:
        """The power of ten that the column of contributions shares, where they would be mostly zeros."""
        exponent = exact(self._size).adjusted()
        return 0 if -3 <= exponent < 6 else exponent // 3 * 3

    @property
    def _size(self) -> float:
        gum = self.output["gum"]
        return float(gum["u"] or max((row["contribution"] for row in gum["budget"]), default=0))

    @property
    def contribution_unit(self) -> str:
        return with_unit(power_of_ten(self._exponent), self.output["unit"]) if self._exponent else self.unit

    def _contribution(self, size: float) -> str:
        exponent = self._exponent
        return f"{exact(size).scaleb(-exponent):.{max(0, 2 + exponent - exact(self._size).adjusted())}f}"

    @property
    def combined(self) -> str:
        """The last line of the column of contributions."""
        return figure(self._contribution(self.output["gum"]["u"]))

    @property
    def correlation_percent(self) -> str | None:
        share = self.output["gum"]["correlation_share"]
        return None if share is None else f"{100 * share:z.1f}"

    @property
    def rows(self) -> Sequence[Mapping[str, Any]]:
        rows = self.output["gum"]["budget"]
        contributions = align([self._contribution(row["contribution"]) for row in rows])
        declared: Counter[str] = Counter()
        shown = []
        for row, contribution in zip(rows, contributions, strict=True):
            written = "" if row["generated"] else as_written(self.budget, row["input"], declared[row["input"]])
            declared[row["input"]] += not row["generated"]
            texts = {
                "name": component_name(row["component"], generated=row["generated"]),
                "written": written,
                "distribution": distribution_name(row["distribution"]),
                "quoted_text": amount(row["quoted"], row["unit"]),
                "divisor_text": _divisor(row["divisor"], is_counted=row["type"] == "A"),
                "u_text": amount(row["u"], row["unit"]),
                "sensitivity_text": _sensitivity(row["sensitivity"], unit_per(self.output["unit"], row["unit"])),
            }
            shown.append({**row, **texts, "percent": 100 * (row["share"] or 0), "aligned_contribution": contribution})
        return shown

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

    @property
    def conformity(self) -> list[tuple[str, str]]:
        found = self.output["conformity"]

        def percent(key: str) -> str:
            return with_unit(figure(percent_text(found[key], 2)), "%")

        facts = [
            (gettext("Decision rule"), str(RULES[found["rule"]])),
            (gettext("Tolerance"), self.tolerance),
            (gettext("Acceptance limits"), self.acceptance),
            (gettext("Probability of conformity"), percent("probability")),
            (gettext("Test uncertainty ratio"), amount(found["tur"], digits=2)),
        ]
        if found["pfa"] is not None:
            facts.append((gettext("Global risk of false acceptance"), percent("pfa")))
            facts.append((gettext("Global risk of false rejection"), percent("pfr")))
        return facts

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
                "u": amount(figures["u"]),
                "interval": [self._as_fine_as_u(end) for end in figures["interval"]],
            }
            for name, figures in found.items()
            if figures
        }


def component_name(name: str, *, generated: bool) -> str:
    return gettext(name) if generated or name in tuple(Name) else name


def distribution_name(distribution: str) -> str:
    return str(DISTRIBUTIONS.get(distribution) or gettext("Sampled"))


def as_written(budget: Mapping[str, Any], name: str, index: int) -> str:
    """The size of a declared component, where the figure in its input's unit hides how it came about."""
    component = budget["inputs"][name]["components"][index]
    size = next((component[key] for key in ("u", "expanded", "half_width", "resolution", "s") if key in component), "")
    if "sensitivity" in component:
        return size_text(f"{size} × {component['sensitivity']}".strip())
    is_plain = not isinstance(size, str) or size.split()[1:] in ([], [budget["inputs"][name].get("unit")])
    return "" if is_plain and "%" not in str(size) else size_text(size)


def _divisor(divisor: float, *, is_counted: bool) -> str:
    square = round(divisor * divisor)
    if divisor.is_integer():
        return f"{divisor:.0f}"
    if (is_counted or square in _ROOTS) and abs(divisor * divisor - square) < 1e-9:
        return f"√{square}"
    return amount(divisor)


def _sensitivity(slope: float | None, unit: str) -> str:
    is_whole = slope is not None and abs(slope) < 1e6 and float(slope).is_integer()
    return with_unit(figure(f"{slope:z.0f}"), unit) if is_whole else amount(slope, unit)


def input_rows(budget: Mapping[str, Any], result: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            **figures,
            "name": name,
            "estimate": estimate(figures["value"], figures["u"], figures["unit"]),
            "u_text": amount(figures["u"], figures["unit"]),
            "given_readings": [
                figure(str(reading)) for reading in budget.get("inputs", {}).get(name, {}).get("readings", [])
            ],
        }
        for name, figures in result["inputs"].items()
    ]


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    r: str
    origin: str


def correlated_pairs(budget: Mapping[str, Any], result: Mapping[str, Any]) -> list[Pair]:
    """One more than `MOST_PAIRS` where there are more."""
    origins = dict.fromkeys(result["inputs"], gettext("Declared"))
    origins |= {name: gettext("Simultaneous readings") for names in budget.get("simultaneous", []) for name in names}
    origins |= {name: gettext("Fit") for fit in budget.get("fits", {}).values() for name in fit["coefficients"]}
    origins |= dict.fromkeys(result["outputs"], gettext("Results that share inputs"))

    def pairs() -> Iterator[Pair]:
        for first, second in combinations([name for name in origins if name in result["correlations"]], 2):
            if r := result["correlations"][first].get(second):
                # Near ±1 the digits that matter are those after the nines.
                decimals = 3 if abs(r) < 0.999 or abs(r) == 1 else min(1 - exact(1 - abs(r)).adjusted(), 9)
                yield Pair(first, second, figure(f"{r:z.{decimals}f}"), origins[first])

    return list(islice(pairs(), MOST_PAIRS + 1))


def fit_rows(budget: Mapping[str, Any], result: Mapping[str, Any]) -> list[dict[str, Any]]:
    inputs = {row["name"]: row for row in input_rows(budget, result)}
    rows = []
    for name, figures in result["fits"].items():
        fit = budget["fits"][name]
        x = f"(x − {with_decimal_mark(str(fit['x0']))})".replace("− -", "+ ") if fit.get("x0") else "x"
        terms = [
            coefficient + (f"·{x}" if power else "") + (f"^{power}" if power > 1 else "")
            for power, coefficient in enumerate(fit["coefficients"])
        ]
        method = gettext("Weighted least squares") if "u_y" in fit else gettext("Ordinary least squares")
        row = {
            "name": name,
            "equation": "y = " + " + ".join(terms),
            "method": gettext("Total least squares") if "u_x" in fit else method,
            "points": len(fit["x"]),
            "coefficients": [inputs[each] for each in fit["coefficients"]],
            "s": amount(figures["s"], fit.get("y_unit")),
            "chi2": None if figures["chi2"] is None else amount(figures["chi2"]),
            "dof": figures["dof"],
        }
        rows.append(row)
    return rows
