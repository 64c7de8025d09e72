"""What is wrong with a field, in the caller's language. pydantic's own messages are English alone."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _


def wording_of(fault: Mapping[str, Any]) -> str:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "value_error":  # raised by one of labcal's validators, in words of its own
        return str(context["error"])
    if kind in ("literal_error", "enum"):
        choices = context["expected"].replace("' or '", "', '").replace("'", '"')
        return _("Send one of these: %(choices)s.") % {"choices": choices}
    if sentence := _sentences().get(kind):
        return sentence % dict(context)
    return _types().get(kind.partition("_")[0]) or _("This value is not valid. See the API's reference.")


def _sentences() -> dict[str, str]:
    return {
        "extra_forbidden": _("This key is not known here. Check its spelling in the API's reference."),
        "missing": _("This is missing. Send it in the body, as JSON."),
        "greater_than_equal": _("Send %(ge)s or more."),
        "less_than_equal": _("Send %(le)s or less."),
        "less_than": _("Send less than %(lt)s."),
        "string_too_short": _("This must not be empty."),
        "too_short": _("This must not be empty."),
        "string_too_long": _("Send at most %(max_length)s characters."),
        "too_long": _("Send at most %(max_length)s entries."),
    }


def _types() -> dict[str, str]:
    """By the first word of pydantic's name for the fault, as in `int_type` and `int_parsing`."""
    return {
        "int": _("Send a whole number, without quotes."),
        "bool": _("Send true or false."),
        "string": _("Send text, in quotes."),
        "date": _("The calendar has no such date."),
        **dict.fromkeys(["decimal", "finite"], _("Send a number with a decimal point.")),
        **dict.fromkeys(["list", "tuple"], _("Send a list, in square brackets.")),
        **dict.fromkeys(["dict", "model"], _("Send an object, in curly brackets.")),
    }
