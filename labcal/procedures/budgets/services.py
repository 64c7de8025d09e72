"""Keeping, copying and deleting budgets that stand alone, and running Monte Carlo on them."""

import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import STAFF, User
from labcal.audit.models import digest
from labcal.audit.services import log, save, service, snapshot
from labcal.jobs.models import Job
from labcal.jobs.quota import require_room, trials_of
from labcal.jobs.services import enqueue
from labcal.metrology import Refusal, evaluate, parse_budget
from labcal.metrology.source import check_size, decode_budget, plain_lines
from labcal.procedures.budgets.editor.document import read_document, write_document
from labcal.procedures.models import SavedBudget
from labcal.ui.refusals import engine_refusals

SIMULATE = "simulate-budget"
_REPORT_SECONDS = 0.3


def require_keeper(budget: SavedBudget, user: User) -> None:
    require_role(user, *STAFF)
    if not budget.is_kept_by(user):
        reason = _("%(budget)s belongs to %(owner)s. Make a copy, and change that.")
        raise ValidationError(reason % {"budget": budget, "owner": budget.owner})


def _title(text: str) -> str:
    with suppress(Refusal):
        if isinstance(title := parse_budget(text).get("title"), str):
            return " ".join(title.replace("\0", "").split())[:200]
    return ""


@service
def save_budget(budget: SavedBudget, text: str, *, by: User) -> SavedBudget:
    """The text need not be a budget yet that the engine takes."""
    require_keeper(budget, by)
    with engine_refusals():
        check_size(len(text.encode()), "")
    if not text.strip() or "\0" in text:
        raise ValidationError(_("The budget is empty, or is not plain text. Type or paste it again."))
    if text != budget.text:
        budget.title, budget.text, budget.result, budget.changed_at = _title(text), text, None, timezone.now()
        save(budget, by=by)
    return budget


def import_budget(content: bytes, *, by: User) -> SavedBudget:
    with engine_refusals():
        check_size(len(content), "")
        text = plain_lines(decode_budget(content))
        parse_budget(text)
    return save_budget(SavedBudget(owner=by), text, by=by)


def copy_budget(budget: SavedBudget, *, by: User) -> SavedBudget:
    return save_copy(budget.text, str(budget), by=by)


def save_copy(text: str, original: str, *, by: User) -> SavedBudget:
    """`original` is the name of what is copied."""
    with suppress(Refusal):
        text = write_document(read_document(text) | {"title": _("Copy of %(title)s") % {"title": original}}, text)
    return save_budget(SavedBudget(owner=by), text, by=by)


@service
def delete_budget(budget: SavedBudget, *, by: User) -> None:
    require_keeper(budget, by)
    budget.result = None
    log(budget, gettext_noop("Deleted"), by=by, before=snapshot(budget))
    budget.delete()


@service
def request_simulation(budget: SavedBudget, *, by: User) -> Job:
    require_role(by, *STAFF)
    with suppress(Refusal):  # The job says what is wrong with the budget.
        parsed = parse_budget(budget.text)
        require_room(by, trials_of(parsed, _forced_trials(parsed)))
    log(budget, gettext_noop("Evaluation requested"), by=by)
    return enqueue(SIMULATE, budget, by=by)


def _forced_trials(budget: dict[str, Any]) -> str | None:
    """Somebody asked for Monte Carlo, so it runs even where the budget leaves it out."""
    is_off = isinstance(budget.get("settings"), dict) and budget["settings"].get("trials") == 0
    return "adaptive" if is_off else None


def simulate(job: Job) -> None:
    saved = SavedBudget.objects.filter(pk=job.record_id).first()
    if saved is None:
        return
    reported_at = 0.0

    def report(done: int, total: int) -> None:
        nonlocal reported_at
        if done >= total or time.monotonic() - reported_at > _REPORT_SECONDS:
            reported_at = time.monotonic()
            job.report(done, total)

    with engine_refusals():
        budget = parse_budget(saved.text)
        trials = _forced_trials(budget)
        result = evaluate(budget, trials=trials, threads=settings.LABCAL_THREADS, progress=report)
    _store(saved, result.to_dict(), job.requester)


@service
def _store(saved: SavedBudget, result: dict[str, Any], by: User) -> None:
    """Unless the budget changed while the trials ran."""
    if SavedBudget.objects.filter(pk=saved.pk, text=saved.text).update(result=result):
        log(saved, gettext_noop("Evaluated"), by=by, after={"sha256": digest(result)})
