from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, save, service, snapshot
from labcal.instruments.models import Instrument, Range

KEEPERS = (Role.TECHNICIAN, Role.QUALITY, Role.ADMINISTRATOR)


@service
def save_instrument(instrument: Instrument, ranges: Sequence[Range], *, by: User) -> None:
    """Register or change an instrument. `ranges` are all that it has afterwards."""
    require_role(by, *KEEPERS)
    save(instrument, by=by)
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
