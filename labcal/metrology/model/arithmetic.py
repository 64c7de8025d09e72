"""Arithmetic on quantities: it checks their units and writes the bare steps, conversions included, into a program."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

import numpy as np

from labcal.language import Message, message
from labcal.metrology.model.program import Program, Step, at_estimates
from labcal.metrology.refusal import Code, Refusal
from labcal.metrology.units import ONE, RADIAN, TEMPERATURE, Scale, Unit, described
from labcal.metrology.units.catalogue import CELSIUS, DEGREE, KELVIN

_ICE_POINT = Fraction("273.15")
_FAHRENHEIT_ZERO = Fraction("459.67") * 5 / 9
_LONGEST_FACTOR = 330  # bits: about 10¹⁰⁰


@dataclass(frozen=True)
class Quantity:
    step: int
    unit: Unit
    exact: bool  # no uncertain input leads to it


class Arithmetic:
    def __init__(self, *, labels: bool) -> None:
        self.program = Program()
        self.labels = labels
        self.line = ""  # the name whose equation is being compiled
        self._known: dict[tuple[object, ...], int] = {}

    def append(self, step: Step, unit: Unit, *, exact: bool) -> Quantity:
        self.program.steps.append(step)
        return Quantity(len(self.program.steps) - 1, unit, exact)

    def input(self, name: str, value: float, unit: Unit, *, exact: bool) -> Quantity:
        return self.append(Step("input", (), np.float64(value), name), ONE if self.labels else unit, exact=exact)

    def number(self, value: float, unit: Unit = ONE) -> Quantity:
        step = Step("number", (), np.float64(value), self.line)
        return Quantity(self._once(("number", value), step), ONE if self.labels else unit, exact=True)

    def value(self, quantity: Quantity) -> np.float64:
        return self.program.steps[quantity.step].value

    def emit(self, operation: str, unit: Unit, *operands: Quantity) -> Quantity:
        arguments = tuple(operand.step for operand in operands)
        step = Step(operation, arguments, at_estimates(operation, [self.value(each) for each in operands]), self.line)
        return Quantity(self._once((operation, *arguments), step), unit, all(each.exact for each in operands))

    def convert(self, quantity: Quantity, unit: Unit) -> Quantity:
        """A division by 1000 is exact to the last bit, where a multiplication by 0.001 is not."""
        ratio = quantity.unit.factor / unit.factor
        if ratio == 1:
            return replace(quantity, unit=unit)
        if ratio.numerator == 1:
            return self.emit("/", unit, quantity, self.number(float(ratio.denominator)))
        return self.emit("*", unit, quantity, self.number(float(ratio)))

    def add(self, operator: str, left: Quantity, right: Quantity) -> Quantity:
        if left.unit is not right.unit:
            left, right = self._alike([left, right])
        return self.emit(operator, left.unit, left, right)

    def multiply(self, operator: str, left: Quantity, right: Quantity) -> Quantity:
        unit = left.unit * right.unit if operator == "*" else left.unit / right.unit
        unit = replace(unit, text=_product_text(left.unit, "·" if operator == "*" else "/", right.unit))
        product = self.emit(operator, unit, left, right)
        return self.convert(product, unit.coherent) if _bits(unit.factor) > _LONGEST_FACTOR else product

    def power(self, base: Quantity, exponent: Quantity) -> Quantity:
        exponent = self._plain(exponent, "^")
        value = float(self.value(exponent))
        if not exponent.exact or not math.isfinite(value):
            return self.emit("^", ONE, self._plain(base, "^"), exponent)
        base, unit = self._raised(base, Fraction(value).limit_denominator(10**6))
        if value == 2 and self.program.steps[exponent.step].operation == "number":
            return self.emit("square", unit, base)
        return self.emit("^", unit, base, exponent)

    def call(self, function: str, arguments: list[Quantity]) -> Quantity:
        first = arguments[0]
        match function:
            case "abs":
                return self.emit("abs", first.unit, first)
            case "sqrt" | "cbrt":
                first, unit = self._raised(first, Fraction(1, 2 if function == "sqrt" else 3))
                return self.emit(function, unit, first)
            case "min" | "max":
                distinct = list({each.step: each for each in self._alike(arguments)}.values())
                return self.emit(function, distinct[0].unit, *distinct) if distinct[1:] else distinct[0]
            case "hypot":
                return reduce(lambda a, b: self.emit("hypot", a.unit, a, b), self._alike(arguments))
            case "atan2":
                return self.emit("atan2", ONE if self.labels else RADIAN, *self._alike(arguments))
            case "asin" | "acos" | "atan":
                return self.emit(function, ONE if self.labels else RADIAN, self._plain(first, function))
            case "sind" | "cosd" | "tand":
                angle = self._plain(first, function)
                if not first.unit.angle:
                    angle = self.convert(replace(angle, unit=DEGREE), RADIAN)
                return self.emit(function[:-1], ONE, angle)
            case "kelvin" | "celsius":
                return self._shift_scale(function, first)
        return self.emit("ln" if function == "log" else function, ONE, self._plain(first, function))

    def mismatch(self, cause: Message) -> Refusal:
        text = message("The units in the equation of %(name)s do not agree: %(cause)s", name=self.line, cause=cause)
        return Refusal(Code.UNIT_MISMATCH, text, "model")

    def _once(self, key: tuple[object, ...], step: Step) -> int:
        """What the model writes twice is computed once."""
        if key not in self._known:
            self._known[key] = self.append(step, ONE, exact=True).step
        return self._known[key]

    def _alike(self, quantities: list[Quantity]) -> list[Quantity]:
        """All in the unit of the first. A bare 0 fits any unit."""
        units = [each.unit for each in quantities if not self._is_bare_zero(each)] or [ONE]
        for other in units:
            if not other.converts_to(units[0]):
                cause = message(
                    "it adds, subtracts or compares %(left)s and %(right)s. Correct a unit or the equation; "
                    "a number with a unit is written 1.2 [mm].",
                    left=described(units[0]),
                    right=described(other),
                )
                raise self.mismatch(cause)
        # A temperature plus a difference in kelvins stays on the temperature's scale.
        scale = next((each.scale for each in units if each.scale in (Scale.CELSIUS, Scale.FAHRENHEIT)), units[0].scale)
        unit = replace(units[0], scale=scale, angle=max((each.angle for each in units), key=abs))
        return [self.convert(each, unit) for each in quantities]

    def _is_bare_zero(self, quantity: Quantity) -> bool:
        step = self.program.steps[quantity.step]
        return bool(step.operation == "number" and step.value == 0 and quantity.unit == ONE)

    def _plain(self, quantity: Quantity, function: str) -> Quantity:
        if quantity.unit.dimension:
            cause = message(
                "%(function)s needs a plain number or an angle, and gets %(unit)s. Divide by a quantity in that unit.",
                function=function,
                unit=quantity.unit,
            )
            raise self.mismatch(cause)
        return self.convert(quantity, ONE)

    def _raised(self, base: Quantity, exponent: Fraction) -> tuple[Quantity, Unit]:
        if exponent.denominator != 1 or _bits(base.unit.factor) * abs(exponent) > _LONGEST_FACTOR:
            base = self.convert(base, base.unit.coherent)
        unit = base.unit**exponent
        if base.unit.text.isalpha() and exponent:
            unit = replace(unit, text=f"{base.unit.text}^{exponent}")
        return base, unit

    def _shift_scale(self, function: str, temperature: Quantity) -> Quantity:
        unit = temperature.unit
        if not self.labels and unit.dimension != TEMPERATURE:
            cause = message(
                "%(function)s needs a temperature, and gets %(unit)s. Give its argument a temperature's unit.",
                function=function,
                unit=described(unit),
            )
            raise self.mismatch(cause)
        if function == "celsius":
            operator, offset, scale = "-", _ICE_POINT, CELSIUS.scale
        else:
            operator, scale = "+", KELVIN.scale
            offset = _FAHRENHEIT_ZERO if unit.scale is Scale.FAHRENHEIT else _ICE_POINT
        shifted = ONE if self.labels else replace(unit, scale=scale)
        return self.emit(operator, shifted, temperature, self.number(float(offset / unit.factor)))


def _bits(factor: Fraction) -> int:
    return max(factor.numerator, factor.denominator).bit_length() - 1


def _product_text(left: Unit, sign: str, right: Unit) -> str:
    """The unit of a product in the budget's own words, for messages; empty once that grows unwieldy."""
    if str(right) == "1" or (str(left) == "1" and sign == "·"):
        return left.text or right.text
    first, second = (f"({unit})" if "/" in str(unit) or "·" in str(unit) else str(unit) for unit in (left, right))
    return f"{first}{sign}{second}" if len(first + second) < 40 else ""
