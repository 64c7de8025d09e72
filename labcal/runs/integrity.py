"""What `labcal audit` checks of runs: the readings and evaluations that certificates rest on."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import F, Max, Q
from django.utils.translation import gettext as _

from labcal.audit.verification import beside_entries, check, differences
from labcal.runs.models import Evaluation, Point, Reading, Run
from labcal.runs.trail import READING_ACTIONS, cell_key, cell_text, fingerprint


@check
def evaluations() -> Iterator[str]:
    yield from differences(Evaluation.objects.all(), fingerprint, _("Evaluation %(id)s"))
    points = Point.objects.annotate(latest=Max("evaluations")).order_by()
    lost = Q(evaluation=None, latest__isnull=False) | Q(evaluation__isnull=False, latest=None)
    swapped = points.filter(lost | Q(evaluation__lt=F("latest")) | Q(evaluation__gt=F("latest")))
    for run, point in swapped.values_list("run", "pk"):
        yield _("Point %(point)s of run %(run)s does not show its latest evaluation.") % {"point": point, "run": run}


@check
def readings() -> Iterator[str]:
    """Every text that a cell ever held, in order, and only the last in force."""
    columns = ("point__run", "point", "input", "repeat", "text", "is_left_out", "is_replaced")
    rows = Reading.objects.order_by("point__run_id", "pk").values_list(*columns).iterator()
    by_run = ((row[0], row[1:]) for row in rows)
    for run, stored, entries in beside_entries(Run, by_run, action__in=READING_ACTIONS):
        held: dict[str, list[Any]] = defaultdict(list)
        for point, name, repeat, text, is_left_out, is_replaced in stored:
            held[cell_key(point, name, repeat)].append((cell_text(text, is_left_out), is_replaced))
        logged: dict[str, list[Any]] = defaultdict(list)
        for after in entries:
            for cell, text in after.items():
                logged[cell] = [*((earlier, True) for earlier, _was_replaced in logged[cell]), (text, False)]
        if cells := sorted(cell for cell in {*held, *logged} if held[cell] != logged[cell]):
            text = _("Readings of run %(run)s were changed (point/input/repeat): %(cells)s.")
            yield text % {"run": run, "cells": ", ".join(cells)}
