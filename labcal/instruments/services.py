import datetime
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, save, service, snapshot
from labcal.instruments.models import Instrument, Range, Withdrawal

KEEPERS = (Role.TECHNICIAN, Role.QUALITY, Role.ADMINISTRATOR)


@service
def save_instrument(instrument: Instrument, ranges: Sequence[Range], *, by: User) -> None:
    """Register or change an instrument. `ranges` are all that it has afterwards."""
    require_role(by, *KEEPERS)
    save(instrument, by=by)
    _follow_status(instrument, by)
    before = {each.pk: each for each in Range.objects.filter(instrument=instrument)}
    for each in ranges:
        each.instrument = instrument
        each.full_clean()
        each.save()
    for removed in before.keys() - {each.pk for each in ranges}:
        try:
            Range.objects.filter(pk=removed).delete()
        except ProtectedError as protected:
            raise ValidationError(
                _("Runs were made on the range %(range)s, so it can be corrected but not removed.")
                % {"range": before[removed]}
            ) from protected
    old, new = [snapshot(each) for each in before.values()], [snapshot(each) for each in ranges]
    if old != new:
        log(instrument, gettext_noop("Ranges set"), by=by, before={"ranges": old}, after={"ranges": new})


def _follow_status(instrument: Instrument, by: User) -> None:
    """Open or close the period out of service, so that a run is judged by the standard's status on its own date."""
    today, ongoing = timezone.localdate(), instrument.withdrawals.filter(until=None)
    if instrument.status == Instrument.Status.ACTIVE:
        for withdrawal in ongoing:
            withdrawal.until = today
            save(withdrawal, by=by)
    elif not ongoing.exists():
        save(Withdrawal(instrument=instrument, since=today), by=by)


@service
def withdraw(
    instrument: Instrument, since: datetime.date, until: datetime.date | None, *, reason: str, by: User
) -> None:
    """Without `until`, it stays withdrawn until somebody puts it back in service."""
    require_role(by, Role.QUALITY)
    instrument.refresh_from_db()
    save(Withdrawal(instrument=instrument, since=since, until=until), by=by, reason=reason)
    if until is None and instrument.status == Instrument.Status.ACTIVE:
        instrument.status = Instrument.Status.WITHDRAWN
        save(instrument, gettext_noop("Withdrawn"), by=by, reason=reason)
