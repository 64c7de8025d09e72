"""Correlation between inputs: from readings taken in sets (JCGM 100 5.2.3), or declared (5.2.2)."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from labcal.language import message
from labcal.metrology.budget.quantities import Input, Joint
from labcal.metrology.budget.table import Field, Table
from labcal.metrology.model.program import Array
from labcal.metrology.refusal import Code, Refusal, quoted, suggestion

_ROUNDING = 1e-10


@dataclass(frozen=True)
class Cluster:
    """Inputs that declared correlations link, directly or through one another."""

    names: tuple[str, ...]
    matrix: Array


def read_sets(field: Field, inputs: dict[str, Input]) -> list[Joint]:
    """It marks the Type A component of each member, in `inputs`, as part of its set."""
    sets: list[Joint] = []
    taken: set[str] = set()
    for members in field.items():
        if not members.is_list:
            raise field.wrong(message('a list of lists, such as [["V", "I"]]'))
        names = _read_names(members, inputs)
        for name in names:
            _check_member(inputs[name], inputs[names[0]], taken, members.where)
        taken.update(names)
        n = len(inputs[names[0]].deviations)
        if n == 1:
            continue  # one set of readings has no scatter to share
        for name in names:
            first, *others = inputs[name].components
            inputs[name] = replace(inputs[name], components=(replace(first, joint=True), *others))
        loadings = np.array([inputs[name].deviations for name in names]) / math.sqrt(n * (n - 1))
        is_bayes = math.isinf(inputs[names[0]].components[0].dof)
        sets.append(Joint(names, loadings, n - 1, True, math.sqrt((n - 1) / (n - 3)) if is_bayes else 1.0))
    return sets


def read_correlations(field: Field, inputs: Mapping[str, Input], joined: Collection[str]) -> list[Cluster]:
    names = sorted(inputs)
    position = {name: index for index, name in enumerate(names)}
    matrix = np.full((len(names), len(names)), np.nan)
    for entry in field.items():
        table = Table(entry, ("between", "r", "source"))
        between, r = _read_names(table["between"], inputs), _read_r(table["r"])
        table.get_or("source", "").text()
        if members := [name for name in between if name in joined]:
            text = message(
                "%(name)s belongs to a simultaneous set or a fit, whose data give its correlations. "
                "Remove it from this declaration.",
                name=members[0],
            )
            raise Refusal(Code.INVALID_CORRELATION, text, table["between"].where)
        block = np.ix_(*[[position[name] for name in between]] * 2)
        clashes = np.argwhere(np.triu(~np.isnan(matrix[block]) & (matrix[block] != r), 1))
        if len(clashes):
            a, b = (between[index] for index in clashes[0])
            text = message(
                "The correlation between %(a)s and %(b)s is declared as both %(first)s and %(second)s. Keep one.",
                a=a,
                b=b,
                first=float(matrix[position[a], position[b]]),
                second=table["r"].value,
            )
            raise Refusal(Code.INVALID_CORRELATION, text, entry.where)
        matrix[block] = r
    matrix = np.nan_to_num(matrix)
    np.fill_diagonal(matrix, 1)
    return [_checked_cluster([names[i] for i in group], matrix[np.ix_(group, group)]) for group in _linked(matrix)]


def _read_r(field: Field) -> float:
    r = field.number()
    if abs(r) > 1:
        raise field.wrong(message("a number from -1 to 1"), Code.INVALID_CORRELATION)
    return r


def _read_names(field: Field, inputs: Collection[str]) -> tuple[str, ...]:
    for item in field.items(2):
        if item.text() not in inputs:
            text = message(
                "%(key)s names %(name)s, which is no input.%(hint)s",
                key=field.where,
                name=quoted(item.value),
                hint=suggestion(item.text(), inputs),
            )
            raise Refusal(Code.UNKNOWN_NAME, text, item.where)
    names = tuple(item.text() for item in field.items())
    if len(set(names)) < len(names):
        raise field.wrong(message("a list that names no input twice"), Code.INVALID_CORRELATION)
    return names


def _check_member(member: Input, first: Input, taken: Collection[str], where: str) -> None:
    n = len(member.deviations)
    if member.name in taken:
        text = message("%(name)s is in two simultaneous sets. Join them into one.", name=member.name)
    elif not n:
        text = message(
            "%(name)s is in a simultaneous set but has no readings. Give it readings, or take it out of the set.",
            name=member.name,
        )
    elif n != len(first.deviations):
        text = message(
            "The simultaneous readings do not pair up: %(first)s has %(expected)s and %(name)s has %(count)s. "
            "Give each the same number of readings.",
            first=first.name,
            expected=len(first.deviations),
            name=member.name,
            count=n,
        )
    elif n > 1 and not (_has_type_a(member) and member.components[0].dof == first.components[0].dof):
        text = message(
            'The inputs of a simultaneous set need the same type_a, and not "none". Change that of %(name)s.',
            name=member.name,
        )
    else:
        return
    raise Refusal(Code.INVALID_BUDGET, text, where)


def _has_type_a(member: Input) -> bool:
    return bool(member.components) and member.components[0].generated


def _linked(matrix: Array) -> list[list[int]]:
    groups: list[list[int]] = []
    unseen = np.ones(len(matrix), dtype=bool)
    for start in range(len(matrix)):
        group = [start] if unseen[start] else []
        unseen[start] = False
        for member in group:
            neighbours = np.flatnonzero(unseen & (matrix[member] != 0))
            unseen[neighbours] = False
            group.extend(neighbours.tolist())
        if len(group) > 1:
            groups.append(sorted(group))
    return groups


def _checked_cluster(names: list[str], matrix: Array) -> Cluster:
    if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        text = message(
            "The correlations among %(names)s cannot all hold: some sum of these inputs would have a negative "
            "variance. Check each r, and declare the pairs that are missing.",
            names=", ".join(names),
        )
        raise Refusal(Code.INVALID_CORRELATION, text, "correlations")
    return Cluster(tuple(names), matrix)
