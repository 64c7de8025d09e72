"""The limit on guessing. Attempts are rows, so all processes share them, and a restart forgets none."""

import hashlib
import logging
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import ngettext

from labcal.accounts.models import Attempt

logger = logging.getLogger(__name__)

WINDOW = timedelta(minutes=15)
MOST_FAILURES = 5
"""At one login from one source."""
MOST_BY_STRANGERS = 100
"""At one login from all addresses, and from one address at all logins."""
CODE = "second factor"
"""The source of all guesses at a person's codes, wherever they come from."""
_TURNS = [threading.RLock() for _each in range(64)]
"""A check that is under way counts as a failure, so six right passwords at once would be refused. They take turns."""


def fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


@contextmanager
def counted(login: str, source: str, *, is_stranger: bool = False) -> Iterator[None]:
    """Around the check of a secret, which raises if it is wrong. Not in a transaction, whose rollback would forget it.

    Each source has its own count, so a stranger's failures never stop a person who has shown who they are.
    """
    with _TURNS[hash((login, source)) % len(_TURNS)]:
        attempt = _begin(login, source, is_stranger)
        yield
        Attempt.objects.filter(login=attempt.login, source=source).delete()


def _begin(login: str, source: str, is_stranger: bool) -> Attempt:
    Attempt.objects.filter(at__lt=timezone.now() - WINDOW).delete()
    # Written before the check, so that guesses sent to several processes at once count against each other.
    attempt = Attempt.objects.create(login=fingerprint(login), source=source, is_stranger=is_stranger)
    if minutes := _minutes_to_wait(attempt):
        attempt.delete()
        logger.warning("Too many failed attempts from %s", source)
        text = ngettext(
            "There were too many failed attempts. Try again in %(count)s minute.",
            "There were too many failed attempts. Try again in %(count)s minutes.",
            minutes,
        )
        raise ValidationError(text % {"count": minutes}, code="too-many-attempts")
    return attempt


def _minutes_to_wait(attempt: Attempt) -> int:
    others = Attempt.objects.exclude(pk=attempt.pk).order_by("-at").values_list("at", flat=True)
    limits = [(others.filter(login=attempt.login, source=attempt.source), MOST_FAILURES)]
    if attempt.is_stranger:
        limits += [
            (others.filter(login=attempt.login, is_stranger=True), MOST_BY_STRANGERS),
            (others.filter(source=attempt.source), MOST_BY_STRANGERS),
        ]
    waits = [at + WINDOW - attempt.at for times, most in limits for at in times[most - 1 : most]]
    return max(1, math.ceil(max(waits) / timedelta(minutes=1))) if waits else 0


def forget_attempts(login: str) -> None:
    """With a new password. Guesses at the second factor stay, or a stolen mailbox would buy more of them."""
    Attempt.objects.filter(login=fingerprint(login)).exclude(source=CODE).delete()
