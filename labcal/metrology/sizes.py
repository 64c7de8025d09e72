"""Sizes as data sheets write them: `0.05 % + 1 digit`, `8 ppm of reading + 0.05 ppm of range`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction

from labcal.language import Message, message
from labcal.metrology.refusal import Code, Refusal, quoted, suggestion
from labcal.metrology.units import ONE, Unit, described, parse_label, parse_unit

_LONGEST = 1000
_NUMBER = r"[+-]?\s*(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,3}(?!\d))?"
_TERM = re.compile(rf"(?P<number>{_NUMBER})\s*(?:[x×*·]\s*(?=10))?(?P<unit>.*)", re.DOTALL)
_BETWEEN_TERMS = re.compile(r"(?<!\d[eE])(?<!\^)\+|(?<=\s)(?=-\s*[\d.,])")
_RELATIVE = re.compile(r"(?:^|(?<=[\s%]))(?:(?:of(?: the)?|d[aeo])\s+(.+)|(rdg|reading|range|F[SE]|F\.[SE]\.))$")
_DIGITS = re.compile(r"(?i:digits?|dgts?|counts?|d[íi]gitos?|lsd)")


class Basis(Enum):
    READING = ("reading", "rdg", "leitura")
    RANGE = ("range", "full scale", "FS", "F.S.", "faixa", "fundo de escala", "FE", "F.E.")
    STEP = ("digit",)


@dataclass(frozen=True)
class Term:
    number: Fraction
    unit: Unit | None
    of: Basis | str | None = None  # text names an input
    word: str = ""  # what followed `of`, as written
    is_signed: bool = False  # `of signed NAME` keeps the sign of that estimate


@dataclass(frozen=True)
class Owner:
    """The quantity that a size belongs to, with all that a relative term may refer to."""

    unit: Unit
    estimate: float | None = None
    range: float | None = None
    step: float | None = None
    inputs: Mapping[str, tuple[float, Unit]] = field(default_factory=dict)
    labels: bool = False


def size_of(
    size: str | float,
    *,
    unit: str,
    estimate: float | None = None,
    range: float | None = None,
    step: float | None = None,
) -> float:
    """A data-sheet text as a number in `unit`. The other three figures are in `unit` too."""
    text = size if isinstance(size, str) else repr(float(size))
    return resolve(text, Owner(parse_label(unit), estimate, range, step), "")


def parse_terms(text: str, where: str, unit_of_owner: Unit = ONE) -> tuple[Term, ...]:
    body = re.sub(r"^(?:±|\+/?-)\s*", "", " ".join(text.replace("−", "-").split()))
    if body.startswith("(") and body.endswith(")"):
        body = body[1:-1]
    parts = _BETWEEN_TERMS.split(body.strip().removeprefix("+"))
    terms = [_term(part.strip(), unit_of_owner) for part in parts] if len(text) <= _LONGEST else [None]
    if None in terms:
        refusal = message(
            '%(text)s cannot be read as a quantity. Write a sum of terms such as "0.05 %% of reading + 2 mV", '
            "with no digit grouping.",
            text=quoted(text),
        )
        raise Refusal(Code.INVALID_BUDGET, refusal, where)
    return tuple(term for term in terms if term)


def _term(text: str, unit_of_owner: Unit) -> Term | None:
    match = _TERM.fullmatch(text)
    if not match:
        return None
    number = Fraction(match["number"].replace(",", ".").replace(" ", ""))
    rest = match["unit"]
    if rest and rest == unit_of_owner.text:
        return Term(number, unit_of_owner)
    if _DIGITS.fullmatch(rest):
        return Term(number, None, Basis.STEP)
    of: Basis | str | None = None
    word = ""
    if relative := _RELATIVE.search(rest):
        rest, word = rest[: relative.start()].strip(), relative[1] or relative[2]
        of = next(
            (basis for basis in (Basis.READING, Basis.RANGE) if word in basis.value), word.removeprefix("signed ")
        )
    # A second number is digit grouping or a slip, never a unit: `1 000 V`, `1,234.5 V`.
    if re.match(r"[\d.,']\d|[\d.,]", rest) and not re.match(r"1/|10(?:\^|[⁻⁰¹²³⁴-⁹]|-\d)", rest):
        return None
    # Nor is arithmetic: `0.1/2` and a bare `2 × 10^-6` could be absolute or relative.
    if rest and not of and re.fullmatch(r"[\d\s./*^()⁻⁰¹²³⁴-⁹-]+", rest):
        return None
    try:
        return Term(number, parse_unit(rest) if rest else None, of, word, word.startswith("signed "))
    except Refusal:
        return None


def resolve(text: str, owner: Owner, where: str, sensitivity: Term | None = None) -> float:
    """The sum of the terms in the owner's unit, each first multiplied by the unit of `sensitivity`, if there is one."""
    terms = parse_terms(text, where, owner.unit)
    total = sum(_Resolution(text, owner, where).amount(term, sensitivity) for term in terms)
    try:
        return float(total)
    except OverflowError:
        refusal = message("%(text)s is too large to compute with. Check its exponent.", text=quoted(text))
        raise Refusal(Code.INVALID_BUDGET, refusal, where) from None


@dataclass(frozen=True)
class _Resolution:
    text: str
    owner: Owner
    where: str

    def amount(self, term: Term, sensitivity: Term | None) -> Fraction:
        own = self.owner.unit
        amount, unit = term.number, term.unit or own
        if term.of:
            amount, unit = self._times(amount, term.unit or ONE, term.of)
            if term.is_signed and self._base(term.of)[0] < 0:
                amount = -amount
        coefficient = sensitivity.unit if sensitivity else None
        if unit.text == "%" and own.text.startswith("%") and own.dimension and not coefficient:
            raise self._refusal(
                Code.INVALID_BUDGET,
                message(
                    '%(text)s is ambiguous on a quantity in %(unit)s. Write "%(unit)s" for an absolute size, '
                    'or "%% of reading" for a relative one.',
                    text=quoted(self.text),
                    unit=own,
                ),
            )
        written = str(unit) + (f" × {coefficient}" if coefficient else "")
        unit = unit * (coefficient or ONE)
        if sensitivity and sensitivity.of:
            amount, unit = self._times(amount, unit, sensitivity.of)
        elif term.unit and not (term.of or unit.dimension or unit.angle or own.is_ratio or self._is_plain_value):
            amount, unit = self._times(amount, unit, Basis.READING)
        if not unit.converts_to(own) or (self.owner.labels and unit != own) or (unit.angle and own.is_ratio):
            raise self._mismatch(written)
        return amount * unit.factor / own.factor

    @property
    def _is_plain_value(self) -> bool:
        """With no estimate to refer to, a ratio on a plain number can only mean itself: `value = "5 %"`."""
        return self.owner.unit == ONE and self.owner.estimate is None

    def _times(self, amount: Fraction, unit: Unit, of: Basis | str) -> tuple[Fraction, Unit]:
        size, its_unit = self._base(of)
        if not unit.dimension and not unit.angle:
            amount, unit = amount * unit.factor, ONE
        return amount * Fraction(repr(abs(float(size)))), unit * its_unit if unit != ONE else its_unit

    def _base(self, of: Basis | str) -> tuple[float, Unit]:
        owner, text = self.owner, quoted(self.text)
        if isinstance(of, str):
            if of in owner.inputs:
                estimate, unit = owner.inputs[of]
                return estimate, owner.unit if owner.labels and not unit.text else unit
            hint = suggestion(of, [*owner.inputs, "reading", "range"])
            refusal = message("%(text)s refers to %(name)s, which is no input.%(hint)s", text=text, name=of, hint=hint)
            raise self._refusal(Code.UNKNOWN_NAME, refusal)
        if of is Basis.RANGE:
            size, refusal = owner.range, message("%(text)s needs the range. Add the key range.", text=text)
        elif of is Basis.STEP:
            size, refusal = owner.step, message("%(text)s needs the size of a digit. Add the key step.", text=text)
        else:
            size = owner.estimate
            refusal = message(
                '%(text)s is relative, but there is nothing to take it of. Name an input with "of NAME" '
                "or, in a tolerance, give nominal.",
                text=text,
            )
        if size is None or not math.isfinite(size):
            raise self._refusal(Code.INVALID_BUDGET, refusal)
        return size, owner.unit

    def _mismatch(self, written: str) -> Refusal:
        text, own = quoted(self.text), described(self.owner.unit)
        if self.owner.labels:
            refusal = message(
                "%(text)s is in %(unit)s, and this budget converts no units. Write it as its quantity is: %(own)s.",
                text=text,
                unit=written,
                own=own,
            )
        else:
            refusal = message(
                "%(text)s is in %(unit)s, which does not convert to %(own)s. Correct the unit, or give a sensitivity "
                "that links the two.",
                text=text,
                unit=written,
                own=own,
            )
        return self._refusal(Code.UNIT_MISMATCH, refusal)

    def _refusal(self, code: Code, text: Message) -> Refusal:
        return Refusal(code, text, self.where)
