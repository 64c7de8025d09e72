"""JSON that means one thing, and that either database can hold."""

import json
import math
import re
from collections import Counter
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _
from ninja.parser import Parser

DEEPEST = 30
_NO_TEXT = re.compile("[\0\ud800-\udfff]")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        ((key, _count),) = Counter(key for key, _value in pairs).most_common(1)
        raise ValueError(_("the key “%(key)s” is there twice") % {"key": key})
    return found


def _whole(digits: str) -> int | float:
    """Python refuses to read a very long integer. One beyond any float is infinite, and so refused like 1e999."""
    return int(digits) if math.isfinite(float(digits)) else math.inf


def _check(value: object, depth: int) -> None:
    if depth > DEEPEST:
        raise ValueError(_("it is nested too deeply"))
    if isinstance(value, str) and _NO_TEXT.search(value):
        raise ValueError(_("a text in it has a NUL or half a surrogate pair"))
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(_("a number in it is not finite"))
    if isinstance(value, dict | list):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(each, depth + 1)


class StrictParser(Parser):
    def parse_body(self, request: HttpRequest) -> dict[str, Any]:
        try:
            body = json.loads(request.body, object_pairs_hook=_object, parse_int=_whole)
        except json.JSONDecodeError as fault:
            place = {"line": fault.lineno, "column": fault.colno}
            raise ValueError(_("it is not JSON from line %(line)s, column %(column)s") % place) from fault
        except UnicodeDecodeError as fault:
            raise ValueError(_("it is in another encoding")) from fault
        except RecursionError as fault:
            raise ValueError(_("it is nested too deeply")) from fault
        if not isinstance(body, dict):
            raise ValueError(_("it is not an object in curly brackets"))
        _check(body, 0)
        return body
