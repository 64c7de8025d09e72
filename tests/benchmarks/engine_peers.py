"""10⁶ trials and a symmetric 95 % interval, beside MetroloPy and suncal.

The peers are timed on a model that is already built. labcal is timed on the whole of `evaluate`, which also reads the
budget and gives the GUM's result, the shortest interval, the histogram and the validation.
"""

import math
import os
import statistics
import time
from types import SimpleNamespace

import metrolopy
import suncal

from labcal.metrology import evaluate
from tests.benchmarks.engine_models import GAUGE_BLOCK, MASS, sum_of_products

TRIALS = 1_000_000
ROUNDS = 9


def with_labcal(model, threads=None):
    budget = model.budget()
    return lambda: evaluate(budget, trials=TRIALS, threads=threads).outputs["y"].monte_carlo.symmetric


def with_metrolopy(model):
    shapes = {
        "normal": lambda x: metrolopy.NormalDist(x.value, x.size),
        "t": lambda x: metrolopy.TDist(x.value, x.size, x.extra),
        "rectangular": lambda x: metrolopy.UniformDist(center=x.value, half_width=x.size),
        "arcsine": lambda x: metrolopy.ArcSinDist(center=x.value, half_width=x.size),
        "curvilinear": lambda x: metrolopy.CurvlinearTrapDist(
            center=x.value, half_width=x.size, limit_half_range=x.extra
        ),
    }
    y = model.function(
        SimpleNamespace(**{name: metrolopy.gummy(shapes[x.shape](x)) for name, x in model.inputs.items()})
    )
    y.p, y.cimethod = 0.95, "symmetric"

    def run():
        metrolopy.gummy.simulate([y], n=TRIALS)
        return y.cisim

    return run


def with_suncal(model):
    shapes = {
        "normal": lambda x: {"dist": "normal", "std": x.size},
        "t": lambda x: {"dist": "t", "scale": x.size, "df": x.extra},
        "rectangular": lambda x: {"dist": "uniform", "a": x.size},
        "arcsine": lambda x: {"dist": "arcsine", "a": x.size},
        "curvilinear": lambda x: {"dist": "curvtrap", "a": x.size, "d": x.extra},
    }
    built = suncal.Model(f"y = {model.text}")
    for name, quantity in model.inputs.items():
        built.var(name).measure(quantity.value).typeb(**shapes[quantity.shape](quantity))
    return lambda: built.monte_carlo(samples=TRIALS).expand("y", conf=0.95)[:2]


def compare(model):
    runs = {
        "labcal": with_labcal(model),
        "one thread": with_labcal(model, threads=1),
        "MetroloPy": with_metrolopy(model),
        "suncal": with_suncal(model),
    }
    low, high = runs["labcal"]()
    for name, run in runs.items():
        ends = [float(end) for end in run()]
        if not all(math.isclose(a, b, abs_tol=0.01 * (high - low)) for a, b in zip(ends, (low, high), strict=True)):
            raise SystemExit(f"{model.title}: {name} gives {ends}, labcal {[low, high]}; these are not the same work")
    seconds = {name: [] for name in runs}
    for _ in range(ROUNDS):
        for name, run in runs.items():
            start = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - start)
    for label, pick in (("median", statistics.median), ("best", min)):
        times = {name: pick(each) for name, each in seconds.items()}
        cells = [f"{name} {1000 * each:.1f} ms" for name, each in times.items()]
        ratios = [f"{times[name] / times['labcal']:.1f}× {name}" for name in ("MetroloPy", "suncal")]
        print(f"{model.title:13} {label:7} {', '.join(cells)}: {', '.join(ratios)}")


def main():
    print(f"MetroloPy {metrolopy.__version__}, suncal {suncal.__version__}; load {os.getloadavg()[0]:.1f}")
    for model in (MASS, GAUGE_BLOCK, sum_of_products(50)):
        compare(model)


if __name__ == "__main__":
    main()
