"""Reading LABCAL_* variables. A slip stops labcal, and names the variable and what it should be."""

import os
import zoneinfo
from typing import NoReturn

from tzlocal import get_localzone_name

from labcal.language import Message, message
from labcal.site.terminal import worded


def _text(name: str) -> str:
    return os.environ.get(name, "")


def number(name: str, default: float) -> float:
    try:
        found = float(_text(name) or default)
    except ValueError:
        found = 0
    if _text(name) and not 1e-3 <= found <= 1e15:
        _stop(name, message("a number above zero"))
    return found


def count(name: str, default: int) -> int:
    found = float(number(name, default))
    if not found.is_integer():
        _stop(name, message("a whole number, 1 or more"))
    return int(found)


def server(name: str, *schemes: str) -> str:
    """The address of a server. Without its scheme, Celery would take it for another kind of broker."""
    if _text(name) and _text(name).partition("://")[0] not in schemes:
        _stop(name, message("an address that begins with %(scheme)s", scheme=f"{schemes[0]}://"))
    return _text(name)


def time_zone(name: str) -> str:
    if not _text(name):
        return get_localzone_name() or "UTC"
    try:
        return zoneinfo.ZoneInfo(_text(name)).key
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        _stop(name, message("the name of a time zone, such as America/Sao_Paulo"))


def _stop(name: str, wanted: Message) -> NoReturn:
    """The value is not repeated, as an address may hold a password."""
    raise SystemExit(worded(message("%(name)s must be %(wanted)s. Correct it, or unset it.", name=name, wanted=wanted)))
