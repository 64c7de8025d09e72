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
        if ongoing.filter(is_recall=True).exists():
            message = _(
                "A recall withdrew this standard. The quality manager puts it back in service from that recall."
            )
            raise ValidationError({"status": message})
        for withdrawal in ongoing:
            withdrawal.until = today
            save(withdrawal, by=by)
    elif not ongoing.exists():
        save(Withdrawal(instrument=instrument, since=today), by=by)


@service
def set_withdrawal(withdrawal: Withdrawal, *, reason: str, by: User) -> None:
    """Save a period out of service, and let the instrument's status follow. The calling service checks the role."""
    was_ongoing = Withdrawal.objects.filter(pk=withdrawal.pk, until=None).exists()
    save(withdrawal, by=by, reason=reason)
    instrument = withdrawal.instrument
    instrument.refresh_from_db()
    is_out = instrument.withdrawals.filter(until=None).exists()
    if is_out and instrument.status == Instrument.Status.ACTIVE:
        instrument.status = Instrument.Status.WITHDRAWN
        save(instrument, gettext_noop("Withdrawn"), by=by, reason=reason)
    elif was_ongoing and not is_out and instrument.status == Instrument.Status.WITHDRAWN:
        instrument.status = Instrument.Status.ACTIVE
        save(instrument, gettext_noop("Put back in service"), by=by, reason=reason)
