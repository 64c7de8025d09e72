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

WINDOW = timedelta(minutes=10)
ADAPTIVE_SHARE = 10
"""An adaptive run mostly stops far short of its `max_trials`, so it counts as this fraction of them."""


def trials_of(budget: Mapping[str, Any], trials: int | str | None = None) -> int:
    """What `evaluate(budget, trials=trials)` counts as. Settings that the engine refuses cost nothing."""
    try:
        chosen = read_settings(Field(budget.get("settings", {}), "settings"), trials, None)
    except Refusal:
        return 0
    return chosen.max_trials // ADAPTIVE_SHARE if chosen.trials is None else chosen.trials


@transaction.atomic
def require_room(user: User, trials: int) -> None:
    """Count `trials` against the person, or refuse. They count for `WINDOW`, and on while the person's jobs wait."""
    if not trials:
        return
    figures = {"trials": trials, "most": settings.LABCAL_MOST_TRIALS}
    if trials > settings.LABCAL_MOST_TRIALS:
        text = _(
            "This asks for %(trials)s Monte Carlo trials, and one person may ask for %(most)s at a time. "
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
