"""The sentences that say how a certificate's uncertainties and verdicts were obtained."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from labcal.procedures.verdicts import Verdict
from labcal.runs.results import Line, Section
from labcal.runs.tables import section_title
from labcal.ui.figures import decimal_text, exact, figure, percent_text, quantity, with_decimal_mark


def _percent(fraction: float) -> str:
    return figure(decimal_text(round(exact(fraction) * 100, 2 if fraction < 0.9999 else 6)))


def uncertainty_statements(sections: Sequence[Section]) -> list[str]:
    """One sentence for each way in which an uncertainty of this certificate was obtained."""
    users: dict[str, dict[str, None]] = {}
    for section in sections:
        for line in section.lines:
            users.setdefault(_how_obtained(line), {})[section.function.name] = None
    functions = {section.function.name for section in sections}
    return [text if set(names) == functions else f"{', '.join(names)}: {text}" for text, names in users.items()]


def _how_obtained(line: Line) -> str:
    values = {"probability": _percent(line.reported["probability"]), "k": figure(line.reported["k"])}
    if line.is_monte_carlo:
        shortest = line.evaluation.budget.get("settings", {}).get("interval") == "shortest"
        values["kind"] = _("shortest") if shortest else _("probabilistically symmetric")
        if line.reported["U"] is None:
            return (
                _(
                    "Where a coverage interval is given in place of U, it is the %(kind)s interval for a coverage "
                    "probability of %(probability)s %%, from a Monte Carlo propagation of the distributions "
                    "(JCGM 101:2008). It is not symmetric about the result."
                )
                % values
            )
        return (
            _(
                "For results marked MC, U is half the length of the %(kind)s interval for a coverage probability "
                "of %(probability)s %%, from a Monte Carlo propagation of the distributions (JCGM 101:2008); k is U "
                "divided by the first-order standard uncertainty, to which the degrees of freedom also belong."
            )
            % values
        )
    if line.reported["distribution"] == "student":
        return (
            _(
                "Where the effective degrees of freedom are finite, U is the combined standard uncertainty "
                "(JCGM 100:2008) times the coverage factor k of Student's t distribution with those degrees of "
                "freedom, for a coverage probability of %(probability)s %%."
            )
            % values
        )
    if "k" not in line.evaluation.budget.get("settings", {}):
        return (
            _(
                "Where the effective degrees of freedom are infinite, U is the combined standard uncertainty "
                "(JCGM 100:2008) times the coverage factor k = %(k)s of a normal distribution, for a coverage "
                "probability of %(probability)s %%."
            )
            % values
        )
    return (
        _(
            "U is the combined standard uncertainty (JCGM 100:2008) times the coverage factor k = %(k)s, which for a "
            "normal distribution gives a coverage probability of %(probability)s %%."
        )
        % values
    )


def conformity_statements(sections: Sequence[Section], *, adjusted: bool) -> list[tuple[str, list[str]]]:
    """For each table that was judged: its title, then the outcome, the specification, the rule and the risk."""
    return [
        (section_title(section.function.name, section.phase, adjusted=adjusted), list(_conformity(section)))
        for section in sections
        if section.lines[0].verdict
    ]


def _conformity(section: Section) -> Iterator[str]:
    lines = section.lines
    others = [line for line in lines if line.verdict != Verdict.PASS]
    if not others:
        yield ngettext("The result conforms.", "All %(count)s results conform.", len(lines)) % {"count": len(lines)}
    for verdict in Verdict:
        if points := [quantity(line.point.nominal, line.function.unit) for line in others if line.verdict == verdict]:
            yield _("%(verdict)s at %(count)s of %(total)s points: %(points)s.") % {
                "verdict": verdict.label,
                "count": len(points),
                "total": len(lines),
                "points": "; ".join(points),
            }
    yield _("Specification: %(specification)s.") % {"specification": _specification(lines)}
    tolerance = lines[0].evaluation.budget["outputs"][section.function.output]["tolerance"]
    yield _("Decision rule: %(rule)s.") % {"rule": rule_text(tolerance)}
    accepted = [line for line in lines if line.verdict in (Verdict.PASS, Verdict.CONDITIONAL_PASS)]
    if accepted:
        risk = max(1 - line.output["conformity"]["probability"] for line in accepted)
        yield _("Largest risk that an accepted result is in truth out of tolerance: %(risk)s %%.") % {
            "risk": figure(percent_text(risk))
        }


def _specification(lines: Sequence[Line]) -> str:
    by_text: dict[str, dict[str, None]] = {}
    for line in lines:
        by_text.setdefault(line.evaluation.basis["specification"], {})[line.range] = None
    if list(by_text) == [""]:
        return _("the limits of the procedure, as in the table")
    limits = {f"±({with_decimal_mark(text.lstrip('± '))})": ranges for text, ranges in by_text.items()}
    if len(limits) == 1:
        return next(iter(limits))
    on_range = _("%(limit)s on the range %(ranges)s")
    return "; ".join(on_range % {"limit": limit, "ranges": ", ".join(ranges)} for limit, ranges in limits.items())


def rule_text(tolerance: Mapping[str, Any]) -> str:
    guard = decimal_text(exact(tolerance.get("guard", 1)))
    values = {"band": "U" if guard == "1" else f"{figure(guard)} U", "risk": _percent(tolerance.get("risk", 0))}
    texts = {
        "simple": _(
            "simple acceptance (ILAC-G8): a result passes when it lies within the tolerance, with no guard band"
        ),
        "guard-band": _(
            "guarded acceptance (ILAC-G8): a result passes when it lies within the tolerance reduced by %(band)s"
        ),
        "non-binary": _(
            "non-binary, with a guard band of %(band)s (ILAC-G8): a result nearer than that to a limit passes or "
            "fails conditionally"
        ),
        "rss": _("a result passes when it lies within √(T² − U²) of the centre of the tolerance, of half-width T"),
        "dobbert": _("Dobbert's managed guard band, which keeps the global risk of false acceptance under 2 %%"),
        "specific-risk": _("a result passes when its probability of nonconformity is at most %(risk)s %% (JCGM 106)"),
        "global-risk": _("a guard band that keeps the global risk of false acceptance at most %(risk)s %% (JCGM 106)"),
    }
    return texts[tolerance.get("rule", "simple")] % values
