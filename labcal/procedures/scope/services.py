from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import save, service
from labcal.procedures.models import ScopeLine


@service
def save_line(line: ScopeLine, *, by: User) -> None:
    """A value has one CMC at most. Runs not yet approved must be evaluated again if theirs changes."""
    require_role(by, Role.QUALITY)
    line.full_clean()
    for other in ScopeLine.objects.in_force().exclude(pk=line.pk):
        if line.overlaps(other):
            raise ValidationError(
                _(
                    "This line overlaps the line %(other)s of “%(quantity)s”, so a value would have two CMCs. "
                    "Change its range, or leave out the end that they share."
                )
                % {"other": other, "quantity": other.quantity}
            )
    save(line, by=by)


@service
def remove_line(line: ScopeLine, *, reason: str, by: User) -> None:
    require_role(by, Role.QUALITY)
    line.is_removed = True
    save(line, gettext_noop("Removed"), by=by, reason=reason)
