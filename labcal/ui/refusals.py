"""A service refuses with Django's ValidationError: a list of reasons, each naming the cause and the way out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils.translation import get_language

from labcal.language import Message
from labcal.metrology import Refusal


def refuse_if(reasons: Iterable[str]) -> None:
    if distinct := list(dict.fromkeys(reasons)):
        raise ValidationError(distinct)


def say(message: Message) -> str:
    """A message of the engine or the table reader, in the active language."""
    return message.render(get_language() or "en")


@contextmanager
def engine_refusals(about: str = "") -> Iterator[None]:
    """Turn a refusal of the engine or the table reader into a service's refusal."""
    try:
        yield
    except Refusal as refusal:
        reason = say(refusal.message)
        raise ValidationError(f"{about}: {reason}" if about else reason) from refusal
