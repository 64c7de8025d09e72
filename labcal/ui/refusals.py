"""A service refuses with Django's ValidationError: a list of reasons, each naming the cause and the way out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils.translation import get_language

from labcal.language import Message
from labcal.metrology import Refusal
from labcal.ui.figures import with_decimal_mark


def refuse_if(reasons: Iterable[str]) -> None:
    if distinct := list(dict.fromkeys(reasons)):
        raise ValidationError(distinct)


def say(message: Message) -> str:
    """A message of the engine or the table reader, in the active language.

    Only its percentages take that language's decimal mark: other figures may quote a file or a budget.
    """
    percentages = {
        name: with_decimal_mark(value)
        for name, value in message.parameters.items()
        if isinstance(value, str) and f"%({name})s %%" in message.template
    }
    return Message(message.template, {**message.parameters, **percentages}).render(get_language() or "en")


@contextmanager
def engine_refusals(about: str = "") -> Iterator[None]:
    """Turn a refusal of the engine or the table reader into a service's refusal."""
    try:
        yield
    except Refusal as refusal:
        reason = say(refusal.message)
        raise ValidationError(f"{about}: {reason}" if about else reason) from refusal
