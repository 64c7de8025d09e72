"""A budget, checked and with every text turned into numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

from labcal.language import message
from labcal.metrology.budget import fits, inputs
from labcal.metrology.budget.amounts import Context
from labcal.metrology.budget.correlations import Cluster, read_correlations, read_sets
from labcal.metrology.budget.fits import Fit
from labcal.metrology.budget.outputs import Output, read_output
from labcal.metrology.budget.quantities import Input, Joint
from labcal.metrology.budget.settings import Settings, read_settings
from labcal.metrology.budget.table import Field, Table, no_effect
from labcal.metrology.model import Equation, parse
from labcal.metrology.model.compiler import Estimate, Measurand, Model, compile_model
from labcal.metrology.refusal import Code, Notice, Refusal

MAX_QUANTITIES = 1000
_KEYS = ("title", "source", "model", "settings", "inputs", "outputs", "simultaneous", "correlations", "fits")


@dataclass(frozen=True)
class Budget:
    title: str
    settings: Settings
    labels: bool
    equations: tuple[Equation, ...]
    model: Model
    inputs: Mapping[str, Input]
    outputs: Mapping[str, Output]
    joints: tuple[Joint, ...]
    clusters: tuple[Cluster, ...]
    fits: Mapping[str, Fit]
    referred_to: set[str]  # the inputs that some size is relative to
    notices: list[Notice]  # a CMC is read only when the value is known, and may still add to them


def understand(mapping: Mapping[str, object], *, trials: int | str | None = None, seed: int | None = None) -> Budget:
    table = Table(Field(mapping, ""), _KEYS)
    table.get_or("source", "").text()
    input_fields, fit_fields = table.get_or("inputs", {}).entries(), table.get_or("fits", {}).entries()
    output_fields = table["outputs"].entries()
    _check_count(len(input_fields) + len(fit_fields), "inputs")
    _check_count(len(output_fields), "outputs")
    settings = read_settings(table.get_or("settings", {}), trials, seed)
    equations = parse(table["model"].text())
    if not output_fields:
        raise table["outputs"].wrong(message("a table that names at least one result of the model"))
    for name, field in (*input_fields.items(), *output_fields.items()):
        inputs.check_name(name, field.where)
    input_tables = {name: inputs.input_table(field) for name, field in input_fields.items()}
    fit_tables = {name: Table(field, fits.KEYS) for name, field in sorted(fit_fields.items())}
    context = Context(labels=settings.labels or not _has_units(*input_tables.values(), *fit_tables.values()))

    fitted = {name: fits.read_fit(name, each, context) for name, each in fit_tables.items()}
    coefficients = {each.name: each for name in fit_fields for each in fitted[name].inputs}
    _check_count(len(input_fields) + len(coefficients), "inputs")
    if twice := [name for name in input_fields if name in coefficients]:
        raise fits.name_taken(twice[0], input_fields[twice[0]].where)
    listed = inputs.read_inputs(input_tables, context)
    fits_come_first = [key for key in mapping if key in ("fits", "inputs")][:1] == ["fits"]
    quantities = coefficients | listed if fits_come_first else listed | coefficients

    joints = (*read_sets(table.get_or("simultaneous", []), quantities), *(fit.joint for fit in fitted.values()))
    if settings.average_outputs and not table.get_or("simultaneous", []).items():
        raise no_effect(Field("outputs", "settings.average"), "simultaneous")
    joined = {name for joint in joints for name in joint.names}
    clusters = tuple(read_correlations(table.get_or("correlations", []), quantities, joined))
    outputs = {name: read_output(name, field, context) for name, field in output_fields.items()}
    model = compile_model(
        equations,
        {name: Estimate(each.value, each.unit, exact=each.u == 0) for name, each in quantities.items()},
        {name: Measurand(each.unit, each.guess) for name, each in outputs.items()},
        labels=context.labels,
    )
    return Budget(
        title=table.get_or("title", "").text(),
        settings=settings,
        labels=context.labels,
        equations=equations,
        model=model,
        inputs=quantities,
        outputs=outputs,
        joints=joints,
        clusters=clusters,
        fits={name: fitted[name] for name in fit_fields},
        referred_to=context.referred_to,
        notices=context.notices,
    )


def _has_units(*tables: Table) -> bool:
    fields = (table.peek(key) for table in tables for key in ("unit", "x_unit", "y_unit"))
    return any(field.text().strip() for field in fields if field)


def _check_count(count: int, key: str) -> None:
    if count > MAX_QUANTITIES:
        text = message(
            "The budget has %(count)s entries under %(key)s, and the limit is 1000. Split it.", count=count, key=key
        )
        raise Refusal(Code.TOO_LARGE, text, key)
