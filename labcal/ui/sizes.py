"""Data-sheet sizes in the reader's language: `0.05 % of reading + 1 digit`, `0,05 % da leitura + 1 dígito`."""

import re

from django.utils.translation import pgettext, pgettext_lazy

from labcal.ui.figures import with_decimal_mark

_OF = r"(?:of(?: the)?|d[aeo]) "
_END = r"(?=\s*(?:[+)×-]|$))"
_DIGITS = re.compile(rf"(?P<count>\d[\d.,]*)\s*(?i:digits?|dgts?|counts?|d[íi]gitos?){_END}")
_BASES = {
    rf"{_OF}(?:reading|rdg|leitura)|reading|rdg": pgettext_lazy("size", "of reading"),
    rf"{_OF}(?:range|faixa)|range": pgettext_lazy("size", "of range"),
    rf"{_OF}(?:full scale|fundo de escala)": pgettext_lazy("size", "of full scale"),
}
_BASIS = re.compile(rf"(?<=[\s%])(?:{'|'.join(_BASES)}|of (?P<input>\w+)){_END}")


def size_text(text: str) -> str:
    """Only words that the engine reads alike are exchanged, so the text can be typed back."""
    return with_decimal_mark(_BASIS.sub(_basis, _DIGITS.sub(_digits, text)))


def _digits(found: re.Match[str]) -> str:
    word = pgettext("size", "digit") if found["count"] == "1" else pgettext("size", "digits")
    return f"{found['count']} {word}"


def _basis(found: re.Match[str]) -> str:
    if found["input"]:
        return pgettext("size", "of %(input)s") % {"input": found["input"]}
    return next(str(words) for pattern, words in _BASES.items() if re.fullmatch(pattern, found[0]))
