"""The second factor: codes from an authenticator app (RFC 6238), or recovery codes. Each works once."""

import unicodedata
from hmac import compare_digest

import pyotp
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.attempts import CODE, counted, fingerprint
from labcal.accounts.models import Role, SecondFactor, User
from labcal.accounts.services import new_password
from labcal.audit.services import log, service

STEP_SECONDS = 30
RECOVERY_CODES = 8


def _bare(code: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", code).lower()))


def _step_of(secret: str, code: str) -> int | None:
    """The step at which the app shows this code. A telephone's clock may be one step off."""
    now, app = int(timezone.now().timestamp()) // STEP_SECONDS, pyotp.HOTP(secret)
    steps = (now + 1, now, now - 1)
    return next((step for step in steps if compare_digest(app.at(step).encode(), _bare(code).encode())), None)


def has_second_factor(user: User) -> bool:
    return SecondFactor.objects.filter(user=user).exists()


@service
def switch_on(secret: str, code: str, *, by: User) -> list[str]:
    """`code` shows that the app holds `secret`. Returns the recovery codes, which cannot be read again."""
    if has_second_factor(by):
        raise ValidationError(_("Two-step login is already on."))
    step = _step_of(secret, code)
    if step is None:
        raise ValidationError({"code": _("The code is wrong. Check the telephone's clock, and type the newest code.")})
    codes = [new_password() for _count in range(RECOVERY_CODES)]
    hashes = [fingerprint(_bare(each)) for each in codes]
    SecondFactor.objects.create(user=by, secret=secret, last_step=step, recovery_hashes=hashes)
    log(by, gettext_noop("Two-step login switched on"), by=by)
    return codes


@service
def switch_off(person: User, *, by: User | None) -> None:
    """`by` is the person, an administrator, or None for the command line."""
    if by and by != person:
        require_role(by, Role.ADMINISTRATOR)
    if SecondFactor.objects.filter(user=person).delete()[0]:
        log(person, gettext_noop("Two-step login switched off"), by=by)


def require_code(user: User, code: str) -> None:
    with counted(user.username, CODE):
        if not _spend(user, code):
            raise ValidationError({"code": _("The code is wrong, or was used before. Type the next one.")})


@service
def _spend(user: User, code: str) -> bool:
    factor = SecondFactor.objects.filter(user=user).first()
    if factor is None:
        return False
    step, recovery = _step_of(factor.secret, code), fingerprint(_bare(code))
    if step is not None and step > factor.last_step:
        factor.last_step = step
    elif recovery in factor.recovery_hashes:
        factor.recovery_hashes.remove(recovery)
        log(user, gettext_noop("Recovery code used"), by=user)
    else:
        return False
    factor.save()
    return True
