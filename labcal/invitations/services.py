"""A link is signed over its person's password, so setting any password, even an unusable one, ends it."""

import re
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator as links
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.attempts import forget_attempts
from labcal.accounts.models import STAFF, Laboratory, Role, User
from labcal.accounts.tokens import revoke_tokens
from labcal.audit.models import Entry
from labcal.audit.services import log, save, service
from labcal.mail.services import Letter, Recipient, queue_mail

RESET_REQUESTED = gettext_noop("Password link requested from the login page")
RESET_PAUSE = timedelta(minutes=10)
"""So that a stranger cannot flood somebody's mailbox."""


def _require_keeper(person: User, by: User) -> None:
    """All the staff looks after customers' logins; only an administrator after those of the staff."""
    require_role(by, *(STAFF if person.roles == [Role.CUSTOMER] else (Role.ADMINISTRATOR,)))


@service
def invite(person: User, *, by: User) -> None:
    """`person` is new, with a name, an e-mail address and roles. Their login is that address, unless one is given."""
    _require_keeper(person, by)
    person.username = person.username or re.sub(r"[^\w.@+-]", "", person.email.lower())
    if taken := User.objects.filter(username__iexact=person.username).first():
        message = _("%(name)s already has the login %(login)s. Send them a new link, or use another address.")
        raise ValidationError({"email": message % {"name": taken.name, "login": taken.username}})
    person.set_unusable_password()
    _send_link(person, gettext_noop("Invited"), by)


@service
def invite_again(person: User, *, by: User) -> None:
    """It lets a deactivated person back in. A password in use keeps working until the link is followed."""
    _readmit(person, by)
    _send_link(person, gettext_noop("New link sent"), by)


def _readmit(person: User, by: User) -> None:
    person.refresh_from_db()
    _require_keeper(person, by)
    if not (person.is_active and person.has_usable_password()):
        person.set_unusable_password()
    person.is_active = True


@service
def hand_over_link(person: User, *, by: User) -> str:
    """The path of a new link, for an administrator to pass on where mail cannot."""
    require_role(by, Role.ADMINISTRATOR)
    if not User.objects.filter(pk=person.pk, is_active=True).exists():
        _readmit(person, by)
    save(person, gettext_noop("Link to set a password shown"), by=by)
    return _link(person)


@service
def request_reset(login: str) -> None:
    """Anybody may ask, so the password in use keeps working, and nothing is returned."""
    named = User.objects.filter(Q(username__iexact=login) | Q(email__iexact=login), is_active=True)
    for person in named.exclude(email=""):
        if not Entry.objects.about(person).filter(action=RESET_REQUESTED, at__gt=timezone.now() - RESET_PAUSE):
            log(person, RESET_REQUESTED, by=None)
            queue_mail(Recipient.of(person), partial(_letter, person), by=person)


def link_days() -> int:
    return timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT).days


def _link(person: User) -> str:
    return reverse("accept_invitation", args=[person.pk, links.make_token(person)])


def _send_link(person: User, action: str, by: User) -> None:
    if not person.email:
        message = _("%(name)s has no e-mail address. Ask an administrator to enter one.")
        raise ValidationError({"email": message % {"name": person.name}})
    save(person, action, by=by)
    queue_mail(Recipient.of(person), lambda: _letter(person), by=by)


def _letter(person: User) -> Letter:
    laboratory = Laboratory.get()
    names = {"laboratory": laboratory.name, "login": person.username, "days": link_days()}
    if person.has_usable_password():
        opening = _("A new password was asked for your login at %(laboratory)s.")
    elif person.customer:
        opening = _("%(laboratory)s invites you to follow your instruments and download their certificates.")
    else:
        opening = _("%(laboratory)s invites you to work in its calibration system.")
    return Letter(
        _("Your login at %(laboratory)s") % names,
        [
            opening % names,
            _("Your login is %(login)s. Set your password here:") % names,
            laboratory.url_of(_link(person)),
            _("The link works once, within %(days)s days. If you did not expect it, ignore this message.") % names,
        ],
    )


def invited_by_link(pk: int, token: str) -> User | None:
    person = User.objects.filter(pk=pk, is_active=True).first()
    return person if links.check_token(person, token) else None


@service
def accept_invitation(pk: int, token: str, password: str) -> User:
    person = invited_by_link(pk, token)
    if person is None:
        raise ValidationError(_("This link no longer works. Ask the laboratory for a new one."))
    validate_password(password, person)
    person.set_password(password)
    save(person, gettext_noop("Password set through a link"), by=person)
    forget_attempts(person.username)
    return person


@service
def deactivate(person: User, *, by: User) -> None:
    """Their password, sessions, links and API tokens all end for good."""
    person.refresh_from_db()
    _require_keeper(person, by)
    if person.pk == by.pk:
        raise ValidationError(_("You cannot take away your own access. Ask another administrator."))
    person.is_active = False
    person.set_unusable_password()
    save(person, gettext_noop("Deactivated"), by=by)
    revoke_tokens(person, by=by)
