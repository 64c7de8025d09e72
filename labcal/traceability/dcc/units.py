"""D-SI unit strings, such as \\micro\\volt, to and from the units that labcal writes."""

import re
import unicodedata
from fractions import Fraction

from labcal.language import message
from labcal.metrology.units import parse_label
from labcal.tables.faults import invalid, quote


def _pairs(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


_PREFIXES = _pairs(
    "quecto=q ronto=r yocto=y zepto=z atto=a femto=f pico=p nano=n micro=µ milli=m centi=c deci=d deca=da hecto=h "
    "kilo=k mega=M giga=G tera=T peta=P exa=E zetta=Z yotta=Y ronna=R quetta=Q"
)
_WITH_PREFIX = _pairs(
    "metre=m gram=g second=s ampere=A kelvin=K mole=mol candela=cd radian=rad steradian=sr hertz=Hz newton=N "
    "pascal=Pa joule=J watt=W coulomb=C volt=V farad=F ohm=Ω siemens=S weber=Wb tesla=T henry=H degreecelsius=°C "
    "lumen=lm lux=lx becquerel=Bq gray=Gy sievert=Sv katal=kat litre=L electronvolt=eV bar=bar"
)
_WITHOUT_PREFIX = _pairs(
    "kilogram=kg one=1 percent=% ppm=ppm day=d hour=h minute=min degree=° arcminute=′ arcsecond=″ tonne=t "
    "hectare=ha neper=Np bel=B decibel=dB dalton=Da astronomicalunit=au mmHg=mmHg angstrom=Å"
)
_SYMBOLS = {
    **{f"\\{name}": symbol for name, symbol in (_WITHOUT_PREFIX | _WITH_PREFIX).items()},
    **{
        f"\\{prefix}\\{name}": letter + symbol
        for prefix, letter in _PREFIXES.items()
        for name, symbol in _WITH_PREFIX.items()
    },
}
# Where two strings give one symbol, the plainer is written: \kilogram, never \kilo\gram.
_STRINGS = {unicodedata.normalize("NFKC", symbol): string for string, symbol in reversed(_SYMBOLS.items())}
_FACTOR = re.compile(
    rf"(?P<per>\\per(?=\\))?(?P<unit>(?:\\(?:{'|'.join(_PREFIXES)}))?\\[A-Za-z]+)"
    r"(?:\\tothe\{(?P<power>[+-]?\d\d?(?:\.5)?)\})?"
)
_WRITTEN_FACTOR = re.compile(r"(?P<symbol>1|[^\d^]+?)(?:\^?(?P<power>-?\d\d?(?:\.5)?))?")
_NAMED_PRODUCTS = ("V", "Ω", "N", "Pa", "W", "F", "H", "S", "T", "Wb")
_FOREIGN = "|"
_LONGEST = 300


def from_dsi(string: str) -> str:
    """A product of base units that has a name of its own gets that name: kg·m²·s⁻³·A⁻² is Ω."""
    if not string.startswith("\\"):
        return string.removeprefix(_FOREIGN)
    factors = list(_FACTOR.finditer(string[:_LONGEST]))
    if "".join(factor[0] for factor in factors) != string or any(each["unit"] not in _SYMBOLS for each in factors):
        raise invalid(
            message("%(unit)s is not a D-SI unit. Ask the issuer to correct it, or type the table.", unit=quote(string))
        )
    above: list[str] = []
    below: list[str] = []
    dividing = False
    for factor in factors:
        dividing = dividing or bool(factor["per"])
        power = float(factor["power"] or 1) * (-1 if dividing else 1)
        symbol = _SYMBOLS[factor["unit"]]
        (below if power < 0 else above).append(symbol if abs(power) == 1 else f"{symbol}^{abs(power):g}")
    text = "·".join(above) or "1"
    if below:
        text += f"/{below[0]}" if len(below) == 1 else f"/({'·'.join(below)})"
    if len(factors) > 2:
        return next((name for name in _NAMED_PRODUCTS if parse_label(name) == parse_label(text)), text)
    return text


def to_dsi(unit: str) -> str:
    """A unit that D-SI lacks, such as psi, is written after a vertical bar, D-SI's mark of a foreign unit."""
    plain = unicodedata.normalize("NFKC", unit.strip()).replace("−", "-") or "1"
    above, _, below = plain.partition("/")
    parts = [(word, 1) for word in _words(above)] + [(word, -1) for word in _words(below)]
    strings = [_factor_string(word, sign) for word, sign in parts if word != "1" or len(parts) == 1]
    string = "".join(filter(None, strings))
    if string and all(strings) and parse_label(from_dsi(string)) == parse_label(unit):
        return string
    return _FOREIGN + unit.strip()


def _words(product: str) -> list[str]:
    return re.findall(r"[^\s·⋅*()/]+", product)


def _factor_string(word: str, sign: int) -> str | None:
    found = _WRITTEN_FACTOR.fullmatch(word)
    if not found or not (string := _STRINGS.get(found["symbol"]) or _same_unit(found["symbol"])):
        return None
    power = Fraction(found["power"] or 1) * sign
    return string if power == 1 else f"{string}\\tothe{{{float(power):g}}}"


def _same_unit(spelling: str) -> str | None:
    """For the other spellings that labcal accepts: uV, kohm, degC, ml."""
    wanted = parse_label(spelling)
    for symbol, string in reversed(_STRINGS.items()):
        if (unit := parse_label(symbol)) == wanted and unit.scale == wanted.scale:
            return string
    return None
