"""API tokens. They are long and random, so a plain hash is enough to keep them by."""

import secrets

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.attempts import fingerprint
from labcal.accounts.models import Token, User
from labcal.audit.services import log, service

PREFIX = "labcal_"


@service
def issue_token(user: User, *, name: str = "", by: User | None = None) -> str:
    """`by` is the person, or None for the command line. The token cannot be read again."""
    if not user.is_active:
        raise ValidationError(
            _("%(login)s may not log in, so a token would not work. Ask an administrator to allow it.")
            % {"login": user.username}
        )
    secret = PREFIX + secrets.token_urlsafe(32)
    token = Token.objects.create(user=user, name=name, sha256=fingerprint(secret))
    log(user, gettext_noop("API token issued"), by=by, after={"token": token.pk, "name": name})
    return secret


@service
def revoke_tokens(user: User, *, only: Token | None = None, by: User | None = None) -> int:
    tokens = user.tokens.filter(is_revoked=False, **({"pk": only.pk} if only else {}))
    if revoked := list(tokens.values_list("pk", flat=True)):
        tokens.update(is_revoked=True)
        log(user, gettext_noop("API tokens revoked"), by=by, after={"tokens": revoked})
    return len(revoked)


def holder_of(secret: str) -> User | None:
    return User.objects.filter(is_active=True, tokens__sha256=fingerprint(secret), tokens__is_revoked=False).first()
