import time
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from ninja import Body, Field, Query, Schema
from pydantic import RootModel

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Router, only_computes
from labcal.accounts.models import STAFF
from labcal.jobs.quota import require_room, trials_of
from labcal.metrology import evaluate
from labcal.metrology.budget import table
from labcal.metrology.budget.settings import read_settings

router = Router(tags=["budgets"])

MOST_TRIALS = 10**7
MOST_SECONDS = 30


class Budget(RootModel[dict[str, Any]]):
    """The tables and keys of a budget file, as JSON."""


class ResultOut(Schema):
    """What `labcal evaluate --json` prints."""

    title: str
    outputs: dict[str, dict[str, Any]]
    inputs: dict[str, dict[str, Any]]
    fits: dict[str, dict[str, Any]]
    correlations: dict[str, dict[str, float | None]]
    covariance: dict[str, dict[str, float | None]]
    warnings: list[dict[str, Any]]
    engine: dict[str, str]


class Overrides(Schema):
    trials: int | None = Field(None, ge=0, le=MOST_TRIALS, description="In place of the budget's; 0 skips Monte Carlo.")
    seed: int | None = Field(None, ge=0, le=2**53, description="In place of the budget's.")


@router.post("/evaluate", response=ResultOut)
@allow(*STAFF)
@only_computes
def evaluate_budget(request: Request, body: Body[Budget], overrides: Query[Overrides]) -> dict[str, Any]:
    """Evaluate a budget while you wait, with at most 10 000 000 trials and 30 s of them. No record is made."""
    budget, deadline = body.root, time.monotonic() + MOST_SECONDS
    too_much = ValidationError(
        _(
            "A request may take %(trials)s trials and %(seconds)s s. "
            "Ask for fewer trials, or use the budget's page or `labcal evaluate`."
        )
        % {"trials": MOST_TRIALS, "seconds": MOST_SECONDS},
        code="too-large",
    )

    def watch(done: int, total: int) -> None:
        if time.monotonic() > deadline:
            raise too_much

    chosen = read_settings(table.Field(budget.get("settings", {}), "settings"), overrides.trials, overrides.seed)
    if (chosen.max_trials if chosen.trials is None else chosen.trials) > MOST_TRIALS:
        raise ValidationError({"settings.trials" if chosen.trials else "settings.max_trials": too_much})
    require_room(request.user, trials_of(budget, overrides.trials))
    result = evaluate(
        budget, trials=overrides.trials, seed=overrides.seed, threads=settings.LABCAL_THREADS, progress=watch
    )
    return result.to_dict(get_language() or "en")
