from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, save, service
from labcal.instruments.models import Instrument
from labcal.instruments.services import KEEPERS
from labcal.quality.drift.outlook import outlooks_of, suggest_interval
from labcal.quality.models import IntervalDecision


def deciders_of(instrument: Instrument) -> tuple[Role, ...]:
    return (Role.QUALITY,) if instrument.is_standard else KEEPERS


@service
def decide_interval(instrument: Instrument, months: int, *, accept: bool, reason: str = "", by: User) -> None:
    """`months` is the suggestion that the person saw. Certificates already issued keep their validity."""
    require_role(by, *deciders_of(instrument))
    instrument.refresh_from_db()
    suggestion = suggest_interval(outlooks_of(instrument))
    if not (suggestion and months and suggestion.months == months):
        raise ValidationError(_("The history no longer suggests this interval. Look at it again before you decide."))
    if not accept and not reason.strip():
        raise ValidationError({"reason": _("Say why the interval stays as it is.")})
    latest = instrument.calibrations.filter(is_void=False)[0]
    decision = IntervalDecision(
        calibration=latest, suggested_months=months, is_accepted=accept, reason=reason, decided_by=by
    )
    save(decision, by=by)
    if accept:
        instrument.interval_months = months
        save(instrument, gettext_noop("Suggested interval accepted"), by=by, reason=reason)
    else:
        log(instrument, gettext_noop("Suggested interval declined"), by=by, after={"suggested": months}, reason=reason)
