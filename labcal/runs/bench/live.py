"""What the bench shows beside the boxes as they fill. None of it is stored."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from labcal.procedures.previews import by_gum_alone
from labcal.runs.bench.form import BenchForm, box_name
from labcal.runs.models import Evaluation, Point
from labcal.runs.readiness import outside_limits
from labcal.runs.repeats import left_out
from labcal.runs.resolution import Resolver
from labcal.runs.results import Line
from labcal.runs.slips import slips_of
from labcal.ui.figures import figure
from labcal.ui.filters import badge
from labcal.ui.refusals import engine_refusals


@dataclass
class Live:
    parts: dict[str, str] = field(default_factory=dict)
    """HTML, by the id of its element."""
    marks: dict[str, str] = field(default_factory=dict)
    """`slip` or `left-out`, by the name of a box."""


@lru_cache(maxsize=512)
def _preview(budget: str) -> dict[str, Any]:
    """One saved reading leaves every other point's budget as it was."""
    return by_gum_alone(json.loads(budget)).to_dict()


def live_state(form: BenchForm) -> Live:
    run, resolver, live = form.run, Resolver(form.run), Live()
    notes: dict[int, list[str]] = defaultdict(list)
    for slip in slips_of(point for point in form.points if not point.omission):
        notes[slip.point.pk].append(str(slip))
        live.marks |= {box_name(each.point_id, each.input, each.repeat): "slip" for each in slip.readings}
    lacking: list[str] = []
    for point in form.points:
        for name in point.function.readings:
            live.marks |= {box_name(point.pk, name, repeat): "left-out" for repeat in left_out(point, name)}
        figures = ("", "", badge("note", _("Left out")) if point.omission else "")
        if point.omission:
            notes[point.pk].append(point.omission)
        elif _is_filled(point):
            try:
                figures = _figures(point, resolver)
            except ValidationError as refusal:
                lacking += refusal.messages
        pieces = resolver.pieces(point)
        live.parts |= {
            f"{part}-{point.pk}": text for part, text in zip(("error", "u", "verdict"), figures, strict=True)
        }
        live.parts[f"pieces-{point.pk}"] = format_html_join(
            " + ", "{}", ((figure(each),) for each in pieces if pieces[1:])
        )
        live.parts[f"notes-{point.pk}"] = _paragraphs(notes[point.pk])
    live.parts["lacking"] = _paragraphs(lacking)
    live.parts["environment"] = _paragraphs([outside_limits(run, each) for each in run.revision.definition.conditions])
    return live


def _paragraphs(texts: list[str]) -> str:
    return format_html_join("", "<p>{}</p>", ((text,) for text in dict.fromkeys(texts) if text))


def _is_filled(point: Point) -> bool:
    wanted = sum(source.repeats for source in point.function.readings.values())
    return sum(bool(each.text) for each in point.current_readings) == wanted


def _figures(point: Point, resolver: Resolver) -> tuple[str, str, str]:
    """The result, U and the verdict: the job's where it is current, else the GUM's alone."""
    resolved = resolver.resolve(point)
    if point.evaluation and resolved.matches(point.evaluation):
        line, is_provisional = Line(point, point.evaluation), False
    else:
        with engine_refusals(str(point)):
            result = _preview(json.dumps(resolved.budget))
        line = Line(point, Evaluation(budget=resolved.budget, basis=resolved.basis, result=result))
        is_provisional = awaits_monte_carlo(resolved.budget)
    expanded = format_html("{}{}", "≈ " if is_provisional else "", figure(line.reported["U"]))
    verdict = badge(line.verdict, str(line.verdict.label)) if line.verdict else ""
    return format_html("{}", figure(line.reported["value"])), expanded, verdict


def awaits_monte_carlo(budget: dict[str, Any]) -> bool:
    return budget.get("settings", {}).get("method") in ("monte-carlo", "auto")
