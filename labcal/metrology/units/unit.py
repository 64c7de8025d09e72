"""A unit as an exact multiple of a product of base units."""

from dataclasses import dataclass, field, replace
from enum import Enum
from fractions import Fraction

Dimension = tuple[tuple[str, Fraction], ...]
TEMPERATURE: Dimension = (("K", Fraction(1)),)


class Scale(Enum):
    """Where a temperature's zero lies. No conversion applies it; only `kelvin()` and the warnings look at it."""

    KELVIN = "K"
    CELSIUS = "°C"
    FAHRENHEIT = "°F"


@dataclass(frozen=True)
class Unit:
    """`factor` is a fraction, so that a chain of conversions is rounded once, when it is applied."""

    factor: Fraction = Fraction(1)
    dimension: Dimension = ()
    angle: Fraction = Fraction(0)  # the power of the radian: no dimension, but it tells an angle from a ratio
    scale: Scale | None = field(default=None, compare=False)
    text: str = field(default="", compare=False)
    counts_turns: bool = field(default=False, compare=False)

    def __mul__(self, other: "Unit") -> "Unit":
        powers = dict(self.dimension)
        for base, power in other.dimension:
            powers[base] = powers.get(base, Fraction(0)) + power
        dimension = tuple(sorted((base, power) for base, power in powers.items() if power))
        scale = (self.scale or other.scale) if powers.get("K", 0) > 0 else None
        return Unit(self.factor * other.factor, dimension, self.angle + other.angle, scale)

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def __pow__(self, exponent: int | Fraction) -> "Unit":
        """A fractional power is exact only for a coherent unit, whose factor is 1."""
        dimension = tuple((base, power * exponent) for base, power in self.dimension if exponent)
        factor = self.factor ** int(exponent) if exponent.denominator == 1 else Fraction(float(self.factor) ** exponent)
        return Unit(factor, dimension, self.angle * exponent, self.scale if exponent > 0 else None)

    def __str__(self) -> str:
        powers = (base if power == 1 else f"{base}^{power}" for base, power in self.dimension)
        return self.text or "·".join(powers) or "1"

    @property
    def coherent(self) -> "Unit":
        return replace(self, factor=Fraction(1), text="")

    @property
    def is_ratio(self) -> bool:
        """`%`, `ppm`, `mg/kg`, `V/V`: written as a unit, yet a pure number."""
        return not self.dimension and not self.angle and self.text not in ("", "1")

    @property
    def temperature_scale(self) -> Scale | None:
        return self.scale if self.dimension == TEMPERATURE else None

    def converts_to(self, other: "Unit") -> bool:
        """Turns a minute and radians a second share a dimension but differ by 2π, which only a model may supply."""
        turns_as_angle = (self.counts_turns and other.angle) or (other.counts_turns and self.angle)
        return self.dimension == other.dimension and not turns_as_angle


ONE = Unit()
RADIAN = Unit(angle=Fraction(1), text="rad")
