"""The limit on the Monte Carlo work that one person can ask for, so that nobody takes the workers from the rest."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Min, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from labcal.accounts.models import Demand, User
from labcal.jobs.models import Job
from labcal.metrology import Refusal
from labcal.metrology.budget.settings import read_settings
from labcal.metrology.budget.table import Field
from labcal.metrology.model import parse, walk

WINDOW = timedelta(minutes=10)
ADAPTIVE_SHARE = 10
"""An adaptive run mostly stops far short of its `max_trials`, so it counts as this fraction of them."""
ORDINARY_SIZE = 100
"""The work of one trial, in terms of the model. The trials of a larger budget count in proportion."""
TERMS_A_DRAW = 4
"""What drawing one component, or ranking one output, costs."""
PASSES_TO_SOLVE = 10
"""About how often each trial works through an implicit line."""


def trials_of(budget: Mapping[str, Any], trials: int | str | None = None) -> int:
    """What `evaluate(budget, trials=trials)` counts as. Settings that the engine refuses cost nothing."""
    try:
        chosen = read_settings(Field(budget.get("settings", {}), "settings"), trials, None)
    except Refusal:
        return 0
    count = chosen.max_trials // ADAPTIVE_SHARE if chosen.trials is None else chosen.trials
    return count * max(_size_of(budget), ORDINARY_SIZE) // ORDINARY_SIZE


def _size_of(budget: Mapping[str, Any]) -> int:
    """From the text alone: compiling every point's model would hold up all other services."""
    try:
        equations = parse(Field(budget.get("model"), "model").text())
        inputs = [each.entries() for each in Field(budget.get("inputs") or {}, "inputs").entries().values()]
        errors = sum(len(each["components"].items()) if "components" in each else 1 for each in inputs)
        outputs = len(Field(budget.get("outputs"), "outputs").entries())
    except Refusal:
        return 0
    terms = sum(len(list(walk(each.expression))) * (1 if each.name else PASSES_TO_SOLVE) for each in equations)
    return terms + TERMS_A_DRAW * (errors + outputs)


@transaction.atomic
def require_room(user: User, trials: int) -> None:
    """Count `trials` against the person, or refuse. They count for `WINDOW`, and on while the person's jobs wait."""
    if not trials:
        return
    figures = {"trials": trials, "most": settings.LABCAL_MOST_TRIALS}
    if trials > settings.LABCAL_MOST_TRIALS:
        text = _(
            "This counts as %(trials)s Monte Carlo trials, and one person may ask for %(most)s at a time. "
            "Use fewer trials, or have LABCAL_MOST_TRIALS raised."
        )
        raise ValidationError(text % figures, code="too-many-trials")
    # One request of a person at a time. The weaker lock lets others write rows that refer to the person.
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    waiting_since = Job.objects.unfinished().filter(requested_by=user).aggregate(at=Min("created_at"))["at"]
    demands = Demand.objects.filter(user=user)
    demands.filter(at__lt=(waiting_since or timezone.now()) - WINDOW).delete()
    if demands.aggregate(all=Sum("trials", default=0))["all"] + trials > settings.LABCAL_MOST_TRIALS:
        text = _(
            "With your recent requests, this passes the %(most)s Monte Carlo trials that one person may ask for at a "
            "time. Let your evaluations finish, and try again in ten minutes."
        )
        raise ValidationError(text % figures, code="too-many-trials")
    Demand.objects.create(user=user, trials=trials)
