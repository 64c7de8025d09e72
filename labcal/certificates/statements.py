"""The sentences that say how a certificate's uncertainties and verdicts were obtained."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from labcal.certificates.output_lines import output_lines
from labcal.certificates.sentences import Sentence, Wording
from labcal.procedures.verdicts import Verdict
from labcal.runs.results import Line, Section
from labcal.runs.tables import section_title
from labcal.ui.figures import decimal_text, exact, figure, percent_text, quantity
from labcal.ui.sizes import size_text


def _percent(fraction: float) -> str:
    return figure(decimal_text(round(exact(fraction) * 100, 2 if fraction < 0.9999 else 6)))


def uncertainty_statements(sections: Sequence[Section], wording: Wording | None = None) -> list[str]:
    """One sentence for each way in which an uncertainty of this certificate was obtained."""
    wording = wording or Wording.of()
    users: dict[str, dict[str, None]] = {}
    lines = [each for section in sections for line in section.lines for each in output_lines(line)]
    is_mixed = len({line.is_monte_carlo for line in lines}) > 1
    for line in sorted(lines, key=lambda line: not line.is_monte_carlo):
        text = _how_obtained(line, wording)
        if is_mixed and not line.is_monte_carlo:
            text = _("Results not marked MC: %(sentence)s") % {"sentence": text}
        users.setdefault(text, {})[line.function.name] = None
    functions = {section.function.name for section in sections}
    return [text if set(names) == functions else f"{', '.join(names)}: {text}" for text, names in users.items()]


def _how_obtained(line: Line, wording: Wording) -> str:
    settings = line.evaluation.budget.get("settings", {})
    if line.is_monte_carlo:
        sentence = Sentence.INTERVAL if line.reported["U"] is None else Sentence.MONTE_CARLO
    elif line.reported["distribution"] == "student":
        sentence = Sentence.STUDENT
    else:
        sentence = Sentence.FIXED_K if "k" in settings else Sentence.NORMAL
    kind = _("shortest") if settings.get("interval") == "shortest" else _("probabilistically symmetric")
    probability = _percent(line.reported["probability"])
    return wording.say(sentence, probability=probability, k=figure(line.reported["k"]), kind=kind)


def conformity_statements(
    sections: Sequence[Section], wording: Wording | None = None, *, adjusted: bool
) -> list[tuple[str, list[str]]]:
    """For each table that was judged: its title, then the outcome, the specification, the rule and the risk."""
    wording = wording or Wording.of()
    return [
        (section_title(section.function.name, section.phase, adjusted=adjusted), list(_conformity(section, wording)))
        for section in sections
        if section.lines[0].verdict
    ]


def _conformity(section: Section, wording: Wording) -> Iterator[str]:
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
    yield wording.say(Sentence.SPECIFICATION, specification=_specification(lines))
    tolerance = lines[0].evaluation.budget["outputs"][section.function.output]["tolerance"]
    yield wording.say(Sentence.RULE, rule=rule_text(tolerance, wording))
    accepted = [line for line in lines if line.verdict in (Verdict.PASS, Verdict.CONDITIONAL_PASS)]
    if accepted:
        risk = max(1 - line.output["conformity"]["probability"] for line in accepted)
        yield wording.say(Sentence.RISK, risk=figure(percent_text(risk)))


def _specification(lines: Sequence[Line]) -> str:
    by_text: dict[str, dict[str, None]] = {}
    for line in lines:
        by_text.setdefault(line.evaluation.basis["specification"], {})[line.range] = None
    if list(by_text) == [""]:
        return _("the limits of the procedure, as in the table")
    limits = {_plus_or_minus(text): ranges for text, ranges in by_text.items()}
    if len(limits) == 1:
        return next(iter(limits))
    on_range = _("%(limit)s on the range %(ranges)s")
    return "; ".join(on_range % {"limit": limit, "ranges": ", ".join(ranges)} for limit, ranges in limits.items())


def _plus_or_minus(specification: str) -> str:
    text = size_text(specification.lstrip("± "))
    return f"±({text})" if "+" in text and not re.fullmatch(r"\([^()]*\)", text) else f"±{text}"


def rule_text(tolerance: Mapping[str, Any], wording: Wording | None = None) -> str:
    guard = decimal_text(exact(tolerance.get("guard", 1)))
    sentence = Sentence[tolerance.get("rule", "simple").upper().replace("-", "_")]
    band = "U" if guard == "1" else f"{figure(guard)} U"
    return (wording or Wording.of()).say(sentence, band=band, risk=_percent(tolerance.get("risk", 0)))
