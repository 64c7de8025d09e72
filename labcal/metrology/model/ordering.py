"""Which line defines which name, and the order in which the lines can be computed."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from labcal.language import message
from labcal.metrology.model.parser import PI
from labcal.metrology.model.tree import Equation, names_used
from labcal.metrology.refusal import Code, Refusal, quoted, suggestion


@dataclass(frozen=True)
class Definition:
    name: str
    equation: Equation
    needs: tuple[str, ...]
    inner: tuple["Definition", ...] = ()  # of an implicit line: those that lead from its unknown to its residual


def order_definitions(
    equations: Sequence[Equation], inputs: Collection[str], outputs: Collection[str], guessed: Collection[str]
) -> list[Definition]:
    """Each definition after those that it needs. `guessed` are the outputs that have a `guess`."""
    explicit = _explicit_definitions(equations, inputs)
    unknowns = [name for name in guessed if name not in explicit and name not in inputs]
    _check_names(equations, {*inputs, *explicit, *unknowns, *outputs})
    _sorted(explicit)  # a circle of ordinary lines is reported as such, before any search runs into it
    implicit = _implicit_definitions([line for line in equations if line.name is None], explicit, unknowns)
    for name in outputs:
        if name not in explicit and name not in implicit:
            raise _undefined_output(name, inputs, explicit)
        if name in guessed and name in explicit:
            text = message(
                "The guess of %(name)s would have no effect, because %(name)s has an equation of its own. Remove it.",
                name=name,
            )
            raise Refusal(Code.INVALID_BUDGET, text, f"outputs.{name}.guess")
    return _sorted(explicit | implicit)


def _explicit_definitions(equations: Sequence[Equation], inputs: Collection[str]) -> dict[str, Definition]:
    definitions: dict[str, Definition] = {}
    for equation in equations:
        if equation.name is None:
            continue
        if equation.name in definitions or equation.name in inputs or equation.name in PI:
            text = message(
                "Line %(line)s of the model defines %(name)s, which is already an input, a constant or the result of "
                "another line. Give one of them another name.",
                line=equation.line,
                name=equation.name,
            )
            raise Refusal(Code.INVALID_BUDGET, text, "model")
        definitions[equation.name] = Definition(equation.name, equation, names_used(equation.expression))
    return definitions


def _check_names(equations: Sequence[Equation], known: Collection[str]) -> None:
    for equation in equations:
        for name in names_used(equation.expression):
            if name not in known:
                text = message(
                    "Line %(line)s of the model uses %(name)s, which is neither an input nor defined by a line. "
                    "Add it under [inputs], or correct the name.%(hint)s",
                    line=equation.line,
                    name=name,
                    hint=suggestion(name, sorted(known)),
                )
                raise Refusal(Code.UNKNOWN_NAME, text, "model")


def _undefined_output(name: str, inputs: Collection[str], defined: Iterable[str]) -> Refusal:
    if name in inputs:
        text = message(
            "%(name)s is both an input and an output. Give the output another name, and a line in the model.", name=name
        )
        return Refusal(Code.INVALID_BUDGET, text, f"outputs.{name}")
    text = message(
        "No line of the model defines the output %(name)s. Add the line %(name)s = …, or correct the name.%(hint)s",
        name=name,
        hint=suggestion(name, defined),
    )
    return Refusal(Code.UNKNOWN_NAME, text, f"outputs.{name}")


def _implicit_definitions(
    lines: list[Equation], explicit: Mapping[str, Definition], unknowns: Sequence[str]
) -> dict[str, Definition]:
    """Each implicit line takes the one unknown that no other line has taken."""
    definitions: dict[str, Definition] = {}
    pending = [(line, _reach(names_used(line.expression), explicit)) for line in lines]
    while pending:
        for position, (line, reach) in enumerate(pending):
            open_names = [name for name in unknowns if name in reach and name not in definitions]
            if len(open_names) == 1:
                definitions[open_names[0]] = _implicit(open_names[0], line, reach, explicit)
                del pending[position]
                break
        else:
            text = message(
                "Line %(line)s of the model, %(text)s, must hold exactly one unknown: a name that has a guess under "
                "[outputs] and no equation of its own. Give that output, and no other in the line, a guess.",
                line=pending[0][0].line,
                text=quoted(pending[0][0].text),
            )
            raise Refusal(Code.INVALID_BUDGET, text, "model")
    return definitions


def _implicit(unknown: str, line: Equation, reach: set[str], explicit: Mapping[str, Definition]) -> Definition:
    inner: list[Definition] = []
    moving = {unknown}
    for definition in _sorted({name: each for name, each in explicit.items() if name in reach}):
        if moving.intersection(definition.needs):
            moving.add(definition.name)
            inner.append(definition)
    used = [*names_used(line.expression), *(name for definition in inner for name in definition.needs)]
    return Definition(unknown, line, tuple(dict.fromkeys(name for name in used if name not in moving)), tuple(inner))


def _reach(names: Iterable[str], definitions: Mapping[str, Definition]) -> set[str]:
    reached: set[str] = set()
    pending = list(names)
    while pending:
        name = pending.pop()
        if name not in reached:
            reached.add(name)
            pending.extend(definitions[name].needs if name in definitions else ())
    return reached


def _sorted(definitions: Mapping[str, Definition]) -> list[Definition]:
    graph = {name: definition.needs for name, definition in definitions.items()}
    try:
        return [definitions[name] for name in TopologicalSorter(graph).static_order() if name in definitions]
    except CycleError as cycle:
        text = message(
            "The model goes round in a circle: %(names)s. Break the circle, or write it as an implicit line, 0 = …",
            names=" → ".join(reversed(cycle.args[1])),
        )
        raise Refusal(Code.CIRCULAR_MODEL, text, "model") from None
