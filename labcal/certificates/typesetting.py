"""What a compositor would see to: a figure stays with its unit, a wide table fits, and a QR code scans."""

import re
from collections.abc import Sequence

import segno
from django.utils.html import escape, format_html, strip_tags
from django.utils.safestring import SafeString, mark_safe

from labcal.ui.figures import Aligned

TEXT_WIDTH_PT = 480
LARGEST_TABLE_PT = 9.0
_CHARACTER_EM, _PADDING_EM = 0.5, 1.0

# Every part is bounded, so that what is kept whole always fits in a line.
_QUANTITY = re.compile(
    r"(ILAC-G8|JCGM \d{3}(?::\d{4})?|(?:[<>≤≥±]\s|\b\w\s=\s)?[−±+-]?(?<![\w.,])\d(?:[\d.,]|[ \xa0](?=\d)){0,24}"
    r"(?:[ \xa0](?:[%‰°]|[^\W\d])[^\s;,.]{0,11}(?!\w))?)"
)


def unbroken(text: object) -> SafeString:
    """Plain text as HTML in which no line ends inside "< 0.1 %", "k = 2", "5 mV/V" or "ILAC-G8"."""
    parts = _QUANTITY.split(str(text))
    kept = (
        format_html('<span class="nowrap">{}</span>', part) if n % 2 else escape(part) for n, part in enumerate(parts)
    )
    return mark_safe("".join(kept))


def fitting_size(headings: Sequence[str], rows: Sequence[Sequence[Aligned]], beside: Sequence[str]) -> float:
    """The type size, in points, at which these columns and the texts `beside` them fit between the margins."""
    widths = [
        max(*(len(cell.text + cell.tail) for cell in column), *map(len, strip_tags(heading).split()))
        for heading, column in zip(headings, zip(*rows, strict=True), strict=True)
    ]
    ems = sum(width * _CHARACTER_EM + _PADDING_EM for width in (*widths, *map(len, beside)))
    return min(LARGEST_TABLE_PT, round(TEXT_WIDTH_PT / ems, 1))


def qr_code(address: str) -> str:
    """A `data:` URL. The page around it must leave the quiet zone blank."""
    return str(segno.make_qr(address, error="m").svg_data_uri(border=0, scale=4))
