"""The models that the engine's benchmarks time, each described once for all the tools."""

from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace


@dataclass(frozen=True)
class Quantity:
    value: float
    shape: str
    size: float  # the scale of a normal or a t, else the half-width
    extra: float = 0.0  # the dof of a t, or the inexactness of a curvilinear trapezoid

    def component(self) -> dict[str, object]:
        sizes = {
            "normal": {"u": self.size},
            "t": {"u": self.size, "dof": self.extra},
            "curvilinear": {"half_width": self.size, "distribution": self.shape, "inexact": self.extra},
        }
        return {"name": self.shape, **sizes.get(self.shape, {"half_width": self.size, "distribution": self.shape})}


@dataclass(frozen=True)
class Model:
    title: str
    text: str
    function: Callable[[SimpleNamespace], object]
    inputs: dict[str, Quantity]

    def budget(self) -> dict[str, object]:
        inputs = {name: {"value": each.value, "components": [each.component()]} for name, each in self.inputs.items()}
        return {"model": f"y = {self.text}", "settings": {"probability": 0.95}, "outputs": {"y": {}}, "inputs": inputs}


MASS = Model(
    "JCGM 101 9.3",
    "(m + dm) * (1 + (rho_a - 1.2) * (1/rho_w - 1/rho_r)) - 100000",
    lambda x: (x.m + x.dm) * (1 + (x.rho_a - 1.2) * (1 / x.rho_w - 1 / x.rho_r)) - 100000,
    {
        "m": Quantity(100000.0, "normal", 0.05),
        "dm": Quantity(1.234, "normal", 0.02),
        "rho_a": Quantity(1.2, "rectangular", 0.1),
        "rho_w": Quantity(8000.0, "rectangular", 1000),
        "rho_r": Quantity(8000.0, "rectangular", 50),
    },
)

GAUGE_BLOCK = Model(
    "JCGM 101 9.5",
    "ls + d + d1 + d2 - ls * (da * (t0 + swing) + a_s * dt) - 50000000",
    lambda x: x.ls + x.d + x.d1 + x.d2 - x.ls * (x.da * (x.t0 + x.swing) + x.a_s * x.dt) - 50000000,
    {
        "ls": Quantity(50000623.0, "t", 25, 18),
        "d": Quantity(215.0, "t", 6, 24),
        "d1": Quantity(0.0, "t", 4, 5),
        "d2": Quantity(0.0, "t", 7, 8),
        "a_s": Quantity(11.5e-6, "rectangular", 2e-6),
        "t0": Quantity(-0.1, "normal", 0.2),
        "swing": Quantity(0.0, "arcsine", 0.5),
        "da": Quantity(0.0, "curvilinear", 1e-6, 0.1e-6),
        "dt": Quantity(0.0, "curvilinear", 0.05, 0.025),
    },
)


def sum_of_products(count: int) -> Model:
    """Half the inputs are normal and half rectangular."""
    pairs = [(f"p{index}", f"q{index}") for index in range(count // 2)]
    inputs = {}
    for index, (p, q) in enumerate(pairs):
        inputs |= {p: Quantity(1.0 + index / 10, "normal", 0.01), q: Quantity(2.0, "rectangular", 0.02)}
    text = " + ".join(f"{p} * {q}" for p, q in pairs)
    return Model(f"{count} inputs", text, lambda x: sum(getattr(x, p) * getattr(x, q) for p, q in pairs), inputs)
