"""The boxes of an input and of its components, in a metrologist's words."""

from django.utils.translation import gettext_lazy as _

from labcal.procedures.budgets.display import DISTRIBUTIONS
from labcal.procedures.budgets.editor.boxes import KIND, Box, Section, kind, where
from labcal.procedures.budgets.editor.notation import (
    AMOUNT,
    FLAG,
    FRACTION,
    GROUPS,
    LINES,
    NUMBER,
    NUMBERS,
    ONE_OR_EACH,
)

_BOUNDED = {
    name: DISTRIBUTIONS[name]
    for name in ("rectangular", "triangular", "arcsine", "two-point", "trapezoidal", "curvilinear")
}
_NORMAL = {"normal": DISTRIBUTIONS["normal"]}
_SHAPE_HELP = _("Rectangular if only the limits are known; triangular if the middle is likelier; arcsine if it cycles.")
_SHAPE_PARAMETERS = (
    Box("beta", _("Top over base, β"), NUMBER, _("From 0, a triangle, to 1, a rectangle."),
        when=where("distribution", "trapezoidal"), needed=True),
    Box("inexact", _("Doubt on each limit, ±"), AMOUNT, when=where("distribution", "curvilinear"), needed=True),
)  # fmt: skip
SCALES = (
    Box("range", _("Range"), AMOUNT, _("For sizes written “% of range”."), rare=True),
    Box("step", _("Last digit"), AMOUNT, _("For sizes written “2 digits”."), rare=True),
)

COMPONENT_KINDS = {
    "expanded": _("Certificate"),
    "half_width": _("Data sheet or limits"),
    "resolution": _("Resolution"),
    "u": _("Standard uncertainty"),
    "s": _("Known standard deviation"),
    "duplicates": _("Duplicate results"),
    "replicates": _("Replicate results"),
}
_QUALITIES = {
    "": _("Not stated"),
    "rough": _("Rough (ν = 3)"),
    "reasonable": _("Reasonable (ν = 10)"),
    "good": _("Good (ν = 30)"),
    "excellent": _("Excellent (ν = 100)"),
}
_TYPES = {"": _("As the source implies"), "A": _("A: from statistics"), "B": _("B: from other knowledge")}

COMPONENT = Section((
    Box("name", _("Component"), needed=True),
    Box(KIND, _("Known from"), choices=COMPONENT_KINDS),
    Box("expanded", _("Expanded uncertainty, U"), AMOUNT, when=kind("expanded"), needed=True),
    Box("k", _("Its coverage factor, k"), NUMBER, _("As the certificate states it; often 2."), when=kind("expanded"),
        needed=True, unless="probability"),
    Box("probability", _("Its coverage probability"), FRACTION, _("In place of k, where none is stated."),
        when=kind("expanded"), rare=True),
    Box("half_width", _("Limit of error, ±"), AMOUNT, _("A number, or as the data sheet has it: 0.05 % + 2 mV."),
        when=kind("half_width"), needed=True),
    Box("distribution", _("Distribution"), help=_SHAPE_HELP, choices=_BOUNDED, when=kind("half_width")),
    Box("resolution", _("Smallest step"), AMOUNT, _("The whole step of the display or scale, not half of it."),
        when=kind("resolution"), needed=True),
    Box("distribution", _("Distribution"), choices=_BOUNDED | _NORMAL, when=kind("resolution"), rare=True,
        alias="step_shape"),
    Box("u", _("Standard uncertainty, u"), AMOUNT, when=kind("u"), needed=True),
    Box("s", _("Standard deviation, s"), AMOUNT, _("Of one reading. If pooled, also give its degrees of freedom."),
        when=kind("s"), needed=True),
    Box("duplicates", _("Pairs of results"), GROUPS, _("One pair on each line."), when=kind("duplicates"), needed=True),
    Box("replicates", _("Groups of results"), GROUPS, _("One group on each line."), when=kind("replicates"),
        needed=True),
    Box("n", _("Readings averaged, n"), NUMBER, when=kind("s"), needed=True),
    Box("n", _("Readings averaged, n"), NUMBER, when=kind("duplicates", "replicates"), example="1", alias="averaged"),
    Box("distribution", _("Distribution"), choices=_NORMAL | _BOUNDED, rare=True, alias="shape",
        when=kind("expanded", "u", "s", "duplicates", "replicates")),
    *_SHAPE_PARAMETERS,
    Box("dof", _("Degrees of freedom, ν"), NUMBER,
        _("Copy ν_eff from a certificate. Leave it empty for limits that are certain."), rare=True),
    Box("quality", _("Or how well u is known"), choices=_QUALITIES, rare=True),
    Box("reliability", _("Or the relative doubt on u"), FRACTION, _("25 % gives 8 degrees of freedom."), rare=True),
    Box("sensitivity", _("Sensitivity"), AMOUNT,
        _("Only for a size in another quantity: 2 K acts on a length through 0.115 µm/K."), rare=True),
    Box("type", _("Type of evaluation"), choices=_TYPES, rare=True),
    Box("source", _("Where the figure comes from"), rare=True),
))  # fmt: skip

_INPUT_KINDS = {
    "value": _("A value"),
    "readings": _("Repeated readings"),
    "limits": _("Lower and upper limits"),
    "groups": _("Readings in groups, such as days"),
    "group_means": _("Means of groups"),
    "count": _("A count of events"),
    "samples": _("Samples of its distribution"),
}
_TYPE_A = {
    "classical": _("s/√n, as in the GUM"),
    "bayes": _("With the Bayesian correction"),
    "none": _("None: a component gives it"),
}
_BETWEEN = {"true": _("May differ from each other"), "false": _("Are one series")}
PASTE = _("Type them with spaces or semicolons between, or paste them from a spreadsheet.")

INPUT = Section(
    (
        Box(KIND, _("What is known"), choices=_INPUT_KINDS),
        Box("value", _("Value"), AMOUNT, _("0 for a correction that only adds uncertainty."), when=kind("value"),
            needed=True),
        Box("lower", _("Lower limit"), AMOUNT, when=kind("limits"), needed=True),
        Box("upper", _("Upper limit"), AMOUNT, when=kind("limits"), needed=True),
        Box("count", _("Events counted"), NUMBER, when=kind("count"), needed=True),
        Box("unit", _("Unit")),
        Box("readings", _("Readings"), NUMBERS, PASTE, when=kind("readings"), needed=True),
        Box("samples", _("Samples"), NUMBERS, _("Monte Carlo draws from this list."), when=kind("samples"),
            needed=True),
        Box("groups", _("Readings"), GROUPS, _("One group on each line."), when=kind("groups"), needed=True),
        Box("group_means", _("Mean of each group"), NUMBERS, PASTE, when=kind("group_means"), needed=True),
        Box("group_s", _("Standard deviation in each group"), ONE_OR_EACH, _("One for all, or one for each."),
            when=kind("group_means"), needed=True),
        Box("group_n", _("Readings in each group"), ONE_OR_EACH, _("One for all, or one for each."),
            when=kind("group_means"), needed=True),
        Box("between_groups", _("The groups"), FLAG, choices=_BETWEEN, when=kind("groups", "group_means")),
        Box("distribution", _("Distribution"), help=_SHAPE_HELP, choices=_BOUNDED, when=kind("limits")),
        *_SHAPE_PARAMETERS,
        Box("name", _("Symbol"), rare=True, needed=True),
        Box("description", _("Description"), rare=True),
        Box("correction", _("Correction"), AMOUNT, _("Added to the estimate."), rare=True),
        Box("value", _("Best estimate"), AMOUNT, _("If it is not midway between the limits."), when=kind("limits"),
            rare=True, alias="estimate"),
        Box("distribution", _("Also known of the value"), when=kind("value"), rare=True, alias="positive",
            choices={"": _("Nothing"), "exponential": _("Only that it is positive (exponential)")}),
        Box("type_a", _("Repeatability"), choices=_TYPE_A, when=kind("readings"), rare=True),
        *SCALES,
        Box("columns", _("Headings in readings files"), LINES, _("One on each line."), rare=True),
    ),
    lists={"components": COMPONENT},
    is_named=True,
)  # fmt: skip
