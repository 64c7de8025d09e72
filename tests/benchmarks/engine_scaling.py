"""How the engine's time and memory grow, and how long `labcal evaluate` takes as a whole process."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import tomli_w

from labcal.metrology import evaluate
from labcal.resources import FIXTURES
from tests.benchmarks.engine_models import sum_of_products

LABCAL = str(Path(sys.executable).with_name("labcal"))


def growth():
    for inputs, trials in ((50, 10**5), (50, 10**6), (50, 10**7), (10, 10**6), (200, 10**6), (1000, 10**6)):
        run = partial(evaluate, sum_of_products(inputs).budget(), trials=trials)
        best = min(timeit.repeat(run, number=1, repeat=3))
        print(f"{inputs:5} inputs, {trials:9} trials: {best:6.3f} s, {1e9 * best / inputs / trials:.1f} ns a draw")


def memory():
    with tempfile.TemporaryDirectory() as folder:
        budget = Path(folder, "budget.toml")
        budget.write_text(tomli_w.dumps(sum_of_products(50).budget()), encoding="utf-8")
        command = [LABCAL, "evaluate", budget, "--json", "--trials", "10000000"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            trials = json.load(process.stdout)["outputs"]["y"]["monte_carlo"]["trials"]
            peak = os.wait4(process.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"peak memory of the process, {trials} trials of 50 inputs: {peak / 1e6:.0f} MB")


def start_up():
    stopwatch = FIXTURES / "validation" / "guides" / "rmrs-stopwatch-two-digits.toml"
    commands = {
        "labcal evaluate": [LABCAL, "evaluate", stopwatch, "--trials", "adaptive"],
        "labcal evaluate --json": [LABCAL, "evaluate", stopwatch, "--trials", "adaptive", "--json"],
        "import suncal": [sys.executable, "-c", "import suncal"],
    }
    seconds = {name: [] for name in commands}
    for _ in range(9):
        for name, command in commands.items():
            start = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            seconds[name].append(time.perf_counter() - start)
    medians = {name: statistics.median(each) for name, each in seconds.items()}
    for name, median in medians.items():
        print(f"{name}: {median:.2f} s, {median / medians['import suncal']:.2f} of suncal's import")


if __name__ == "__main__":
    memory()  # first, because a child's peak counts what its parent held when it was started
    growth()
    start_up()
