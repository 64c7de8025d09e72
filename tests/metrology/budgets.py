"""Small budgets for the engine's tests."""

import pytest

from labcal.metrology import Refusal, evaluate


def quantity(value=1.0, unit=None, **component):
    """An input with one component, by default u = 0.1."""
    return {"value": value, "unit": unit, "components": [{"name": "Measurement", **(component or {"u": 0.1})}]}


def budget(model="y = x", inputs=None, *, output=None, settings=None, **others):
    """Without Monte Carlo, unless `settings` asks for it. Its seed is fixed."""
    return {
        "model": model,
        "inputs": {"x": quantity()} if inputs is None else inputs,
        "outputs": {"y": output or {}},
        "settings": {"trials": 0, "seed": 1, **(settings or {})},
        **others,
    }


def y_of(*arguments, **options):
    return evaluate(budget(*arguments, **options)).outputs["y"]


def warnings_of(*arguments, **options):
    return [warning.code for warning in evaluate(budget(*arguments, **options)).warnings]


def refusal_of(*arguments, **options):
    with pytest.raises(Refusal) as caught:
        evaluate(budget(*arguments, **options))
    return caught.value
