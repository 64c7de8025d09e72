"""Template filters and tags that every template has."""

import re
from typing import Any

from django import template
from django.urls import resolve, reverse
from django.utils.html import format_html
from django.utils.translation import gettext

from labcal.ui import figures
from labcal.ui.sizes import size_text

register = template.Library()

register.filter("figure", figures.figure)
register.filter("figure_text", figures.with_decimal_mark, is_safe=True)
register.filter("size_text", size_text)
register.filter("quantity", figures.quantity)
register.filter("dof", figures.dof_text)
register.filter("percent", figures.percent_text)


@register.filter
def significant(number: float | None, digits: int = 3) -> str | None:
    return None if number is None else figures.significant(number, digits)


@register.filter
def translated(text: str) -> str:
    """For names that labcal stored in English. Never for a user's own words, which could equal a message."""
    return gettext(text) if text else ""


@register.filter
def size(text: str, unit: str) -> str:
    """A size as it was written: a bare number is in `unit`."""
    return figures.quantity(text, unit if re.fullmatch(r"[\d.]+", text) else "")


@register.filter
def may(user: Any, route: str) -> bool:
    """Whether the rule of a route without arguments lets this user in."""
    return bool(user.has_role(*vars(resolve(reverse(route)).func)["access"]))


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, route: str, label: str) -> str:
    address = reverse(route)
    if context["request"].path.startswith(address):
        return format_html('<a href="{}" aria-current="page">{}</a>', address, label)
    return format_html('<a href="{}">{}</a>', address, label)


@register.simple_tag
def badge(value: str, label: str) -> str:
    """A status as word plus colour."""
    return format_html('<span class="badge badge-{}">{}</span>', value, label)
