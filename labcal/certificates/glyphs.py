"""Characters that no font of this server has. PDF/A forbids the empty box, and it would hide which one was meant."""

import re
from functools import cache
from typing import Any

from django.utils.html import format_html

from labcal.ui.pdf import font_file, html_to_pdf

_SPELLED = re.compile(r"\[U\+((?:10|[0-9A-F])?[0-9A-F]{4})\]")


def spell_missing(html: str) -> str:
    """Each such character becomes its code point, as in [U+8A08]."""
    doubtful = set(html) - _always_there()
    return html.translate({code: f"[U+{code:04X}]" for code in _missing(doubtful)}) if doubtful else html


def read_spelled(text: str) -> str:
    return _SPELLED.sub(lambda found: chr(int(found[1], 16)), text)


@cache
def _always_there() -> frozenset[str]:
    from matplotlib.ft2font import FT2Font

    font = FT2Font(str(font_file("Regular")))
    return frozenset([*map(chr, font.get_charmap()), *"\t\n\r"])


def _missing(characters: set[str]) -> set[int]:
    """Only setting them shows which fonts Pango falls back on."""
    codes: set[int] = set()

    def note(document: Any, _pdf: Any) -> None:
        codes.update(code for font in document.fonts.values() for code in font.missing)

    html_to_pdf(format_html('<p style="font-family: labcal, sans-serif">{}</p>', " ".join(characters)), finisher=note)
    return codes
