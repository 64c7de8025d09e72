"""What a point's standards have in common, written into its budget."""

import json
import re
from collections.abc import Collection, Mapping
from itertools import combinations
from typing import Any

from labcal.traceability.effects import Loadings, correlation
from labcal.traceability.standards import Given


def join_twins(budget: dict[str, Any], given: Mapping[str, Given], *, keep: Collection[str]) -> set[str]:
    """One standard used twice at one value is one quantity: the second input becomes an equation. Returns those.

    A correlation of 1 would give the same u, but would count the standard's degrees of freedom twice.
    """
    inputs, joined = budget["inputs"], set[str]()
    for first, second in combinations(given, 2):
        if (
            joined & {first, second}
            or second in keep
            or given[first] != given[second]
            or _is_named_outside_the_model(second, budget)
        ):
            continue
        if {**inputs[first], "description": ""} == {**inputs[second], "description": ""}:
            del inputs[second]
            budget["model"] = f"{budget['model'].rstrip()}\n{second} = {first}\n"
            joined.add(second)
    return joined


def _is_named_outside_the_model(name: str, budget: Mapping[str, Any]) -> bool:
    """As in the size `"1 % of V_ref"`, which needs it to stay an input."""
    in_sizes = re.search(rf"\bof\s+(signed\s+)?{re.escape(name)}\b", json.dumps(budget, ensure_ascii=False))
    return bool(in_sizes) or any(name in each["between"] for each in budget.get("correlations", []))


def correlate(budget: dict[str, Any], loadings: Mapping[str, Loadings]) -> None:
    """Standards with an ancestor in common are correlated through it. What the procedure declares itself stands."""
    declared = [set(each["between"]) for each in budget.get("correlations", [])]
    for first, second in combinations(loadings, 2):
        r = correlation(loadings[first], loadings[second])
        if r and not any({first, second} <= names for names in declared):
            budget.setdefault("correlations", []).append({"between": [first, second], "r": r})
