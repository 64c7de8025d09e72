"""The units that the engine knows. Sizes are those of the SI Brochure and NIST SP 811, appendix B."""

import math
from dataclasses import replace
from fractions import Fraction

from labcal.metrology.units.unit import ONE, RADIAN, TEMPERATURE, Scale, Unit


def base_unit(name: str) -> Unit:
    return Unit(dimension=((name, Fraction(1)),))


def _times(factor: str | int | Fraction, unit: Unit) -> Unit:
    return replace(unit, factor=Fraction(factor) * unit.factor)


def _spelt(units: dict[str, Unit]) -> dict[str, Unit]:
    return {spelling: unit for spellings, unit in units.items() for spelling in spellings.split()}


_m, _kg, _s, _A, _mol, _cd = map(base_unit, ("m", "kg", "s", "A", "mol", "cd"))
_N = _kg * _m / _s**2
_Pa = _N / _m**2
_J = _N * _m
_V = _J / _s / _A
_TURNS = replace(_s**-1, counts_turns=True)
_GRAVITY = _times("9.80665", _m / _s**2)
_INCH = _times("0.0254", _m)
_POUND = _times("0.45359237", _kg)
_MERCURY = _times("13595.1", _kg / _m**3) * _GRAVITY
_WATER = _times(1000, _kg / _m**3) * _GRAVITY
DEGREE = _times(Fraction(math.pi) / 180, RADIAN)
KELVIN = Unit(dimension=TEMPERATURE, scale=Scale.KELVIN)
CELSIUS = Unit(dimension=TEMPERATURE, scale=Scale.CELSIUS)

PREFIXES = {
    **dict(zip("qryzafpnμm", range(-30, 0, 3), strict=True)),
    **{"u": -6, "c": -2, "d": -1, "da": 1, "h": 2},
    **dict(zip("kMGTPEZYRQ", range(3, 31, 3), strict=True)),
}

WITH_PREFIX = _spelt(
    {
        "m": _m,
        "g": _times("1e-3", _kg),
        "s": _s,
        "A": _A,
        "K °K": KELVIN,
        "°C oC degC": CELSIUS,
        "mol": _mol,
        "cd lm": _cd,
        "lx": _cd / _m**2,
        "rad": RADIAN,
        "sr": ONE,
        "Hz": _TURNS,
        "Bq": _s**-1,
        "N": _N,
        "Pa": _Pa,
        "J Nm": _J,
        "W VA var": _J / _s,
        "C": _A * _s,
        "V": _V,
        "F": _A * _s / _V,
        "Ω ohm Ohm ohms": _V / _A,
        "S": _A / _V,
        "Wb": _V * _s,
        "T": _V * _s / _m**2,
        "H": _V * _s / _A,
        "Gy Sv": _J / _kg,
        "kat": _mol / _s,
        "L l": _times("1e-3", _m**3),
        "bar": _times(100_000, _Pa),
        "eV": _times("1.602176634e-19", _J),
        "Wh": _times(3600, _J),
        "Ah": _times(3600, _A * _s),
        "gf": _times("1e-3", _kg) * _GRAVITY,
        "Torr": _times("101325/760", _Pa),
    }
)

WITHOUT_PREFIX = _spelt(
    {
        "%": _times("1e-2", ONE),
        "‰": _times("1e-3", ONE),
        "ppm": _times("1e-6", ONE),
        "ppb": _times("1e-9", ONE),
        "° o deg degree degrees": DEGREE,
        "′ ' arcmin": _times("1/60", DEGREE),
        "′′ '' \" arcsec": _times("1/3600", DEGREE),
        "°F oF degF": Unit(Fraction(5, 9), TEMPERATURE, scale=Scale.FAHRENHEIT),
        "min": _times(60, _s),
        "h": _times(3600, _s),
        "d day": _times(86400, _s),
        "rpm": _times("1/60", _TURNS),
        "t": _times(1000, _kg),
        "lb": _POUND,
        "oz": _times("1/16", _POUND),
        "in inch": _INCH,
        "μin uin": _times("1e-6", _INCH),
        "ft": _times(12, _INCH),
        "lbf": _POUND * _GRAVITY,
        "tf": _times(1000, _kg) * _GRAVITY,
        "Ncm": _times("1e-2", _J),
        "Nmm": _times("1e-3", _J),
        "psi": _POUND * _GRAVITY / _INCH**2,
        "atm": _times(101_325, _Pa),
        "mmHg": _times("1e-3", _m) * _MERCURY,
        "inHg": _INCH * _MERCURY,
        "mmH2O": _times("1e-3", _m) * _WATER,
        "cmH2O": _times("1e-2", _m) * _WATER,
        "inH2O": _INCH * _WATER,
    }
)

# Words that would otherwise read as a prefix and a unit: picohenry, petavolt and the like.
_WORDS_OF_THEIR_OWN = {"pH", "PH", "PS", "PV", "dH"}


def known_unit(word: str) -> Unit | None:
    if word in _WORDS_OF_THEIR_OWN:
        return None
    if unit := WITHOUT_PREFIX.get(word) or WITH_PREFIX.get(word):
        return unit
    for length in (1, 2):
        prefix, stem = word[:length], word[length:]
        if prefix in PREFIXES and stem in WITH_PREFIX:
            return _times(Fraction(10) ** PREFIXES[prefix], WITH_PREFIX[stem])
    return None
