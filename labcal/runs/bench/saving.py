"""Saving box by box. Each comes with what it held when its person saw it, so nobody overwrites what they never saw."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.accounts.models import User
from labcal.audit.services import service
from labcal.instruments.models import Instrument
from labcal.runs.bench.form import BenchForm, as_text
from labcal.runs.models import Run
from labcal.runs.services import readings, setup
from labcal.runs.services.editing import require_open
from labcal.ui.figures import ABSENT


class Kind(StrEnum):
    REFUSED = "refused"
    CONFLICT = "conflict"
    NEEDS_REASON = "reason"


@dataclass(frozen=True)
class Problem:
    kind: Kind
    text: str
    theirs: str = ""


@service
def save_boxes(run: Run, posted: Mapping[str, Any], *, by: User) -> dict[str, Problem]:
    """Save each posted box that its person changed. Returns those that could not be saved; the others are."""
    require_open(run, by=by)
    form, reason = BenchForm(run=run), posted.get("reason", "")
    problems = {
        name: Problem(Kind.REFUSED, _("The reading %(text)s is of a point that has been removed.") % {"text": text})
        for name, text in posted.items()
        if name.startswith("reading_") and name not in form.held and text.strip()
    }
    changes: dict[str, Any] = {}
    for name in [each for each in form.held if each in posted]:
        try:
            value = form.fields[name].clean(posted[name])
        except ValidationError as refusal:
            problems[name] = _refused(refusal)
            continue
        held, seen = form.held[name], as_text(posted.get(f"seen_{name}"))
        if as_text(value) in (held, seen):
            continue
        if held not in (seen, as_text(posted.get(f"told_{name}", seen))):
            problems[name] = _conflict(form, name)
        elif name in form.cells and held and not reason.strip():
            problems[name] = Problem(
                Kind.NEEDS_REASON, _("It was %(old)s. Say why it changes.") % {"old": form.shown(name)}
            )
        else:
            changes[name] = value
    return problems | _apply(form, changes, reason, by)


def _refused(refusal: ValidationError) -> Problem:
    return Problem(Kind.REFUSED, " ".join(refusal.messages))


def _conflict(form: BenchForm, name: str) -> Problem:
    theirs = form.shown(name)
    if theirs and name.startswith("standard_"):
        theirs = Instrument.objects.get(pk=theirs).code
    text = _("Somebody else saved “%(theirs)s” here meanwhile. Yours is not saved.") % {"theirs": theirs or ABSENT}
    return Problem(Kind.CONFLICT, text, form.held[name])


def _apply(form: BenchForm, changes: Mapping[str, Any], reason: str, by: User) -> dict[str, Problem]:
    """The readings are one entry of the audit trail. Those of a point that was left out must not hold up the rest."""
    closed = {point.pk for point in form.points if point.omission}
    batches = defaultdict(list)
    for name in changes:
        batches["readings" if name in form.cells and form.cells[name].point_id not in closed else name].append(name)
    problems: dict[str, Problem] = {}
    for names in batches.values():
        first = names[0]
        try:
            if first in form.cells:
                texts = {form.cells[name]: changes[name] for name in names}
                readings.enter_readings(form.run, texts, reason=form.fields["reason"].clean(reason), by=by)
            elif first in setup.CIRCUMSTANCES:
                setup.describe_run(form.run, {first: changes[first]}, by=by)
            else:
                setup.choose_standards(form.run, {first.removeprefix("standard_"): changes[first]}, by=by)
        except ValidationError as refusal:
            problems |= dict.fromkeys(names, _refused(refusal))
    form.run.refresh_from_db()
    return problems


@service
def save_form(form: BenchForm, *, by: User) -> list[str]:
    """The whole form with its file, all or nothing. Returns warnings about the file."""
    if problems := save_boxes(form.run, form.data, by=by):
        errors = {name: [problem.text] for name, problem in problems.items()}
        for name, problem in problems.items():
            if problem.kind == Kind.CONFLICT:
                form.told[name] = problem.theirs
                errors[name].append(_("Type their value to keep it, or save again to replace it."))
            elif problem.kind == Kind.NEEDS_REASON:
                errors["reason"] = [_("Say why: the record keeps the reason.")]
        raise ValidationError(errors)
    data = form.cleaned_data
    if not (data["file"] and form.grids):
        return []
    index, phase = (data["table"] or form.grids[0].key).split(":")
    return readings.import_readings(form.run, data["file"], int(index), phase, reason=data["reason"], by=by)
