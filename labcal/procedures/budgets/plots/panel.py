"""What the plots of a budget share."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _
from scipy import special

from labcal.metrology.model.program import Array
from labcal.procedures.budgets.notation import estimate, power_of_ten, unit_text, with_unit
from labcal.ui.figures import exact
from labcal.ui.plots import Plot, draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Panel:
    """Without a plot, the note says why there is none."""

    title: str
    plot: Plot | None
    note: str


def panel(title: str, paint: Callable[["Axes"], object], note: str, height: float = 3.0) -> Panel:
    return Panel(title, draw(paint, alt=title, size=(6.2, height)), note)


def shortened(text: str, length: int = 42) -> str:
    text = "".join(letter for letter in " ".join(text.split()) if letter.isprintable())
    return text if len(text) <= length else text[: length - 1] + "…"


@dataclass(frozen=True)
class Scale:
    """An axis with short labels: a large common part and a power of ten move into its title."""

    origin: float
    exponent: int

    @classmethod
    def over(cls, low: float, high: float) -> "Scale":
        place = exact(high - low).adjusted()
        is_far = high > low and abs(low) > 1e3 * (high - low)
        origin = round((low + high) / 2, -place) if is_far else 0.0
        return cls(origin, 0 if -3 <= place < 5 else max(place // 3 * 3, -300))

    def __call__(self, values: object) -> Array:
        return np.asarray((np.asarray(values, dtype=float) - self.origin) / 10.0**self.exponent)

    def title(self, name: str, unit: str) -> str:
        name, unit = shortened(name), shortened(unit, 20)
        if self.origin:
            name += f" {'−' if self.origin > 0 else '+'} {estimate(abs(self.origin), 0, unit)}"
        unit = with_unit(power_of_ten(self.exponent), unit) if self.exponent else unit_text(unit)
        return f"{name} ({unit})" if unit else name


def density(t: Array, dof: float | None) -> Array:
    """Of Student's t, or of the normal distribution where `dof` is None."""
    if dof is None or dof > 1e6:
        return np.asarray(np.exp(-t * t / 2) / math.sqrt(2 * math.pi))
    return np.asarray((1 + t * t / dof) ** (-(dof + 1) / 2) / (math.sqrt(dof) * special.beta(0.5, dof / 2)))


def density_axis(axes: "Axes") -> None:
    axes.set_ylabel(_("Probability density"))
    axes.set_yticks([])
    axes.set_ylim(bottom=0)
