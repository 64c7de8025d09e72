"""The boxes of the results, the correlations, the fits and the settings."""

from django.utils.translation import gettext_lazy as _

from labcal.procedures.budgets.display import DISTRIBUTIONS
from labcal.procedures.budgets.editor.boxes import KIND, ROLE, Box, Section, kind, where
from labcal.procedures.budgets.editor.inputs import INPUT, PASTE, SCALES
from labcal.procedures.budgets.editor.notation import (
    AMOUNT,
    FLAG,
    FRACTION,
    NAMES,
    NUMBER,
    NUMBERS,
    ONE_OR_EACH,
    PARAGRAPH,
    SETS,
    TRIALS,
)

_ROLES = {"auto": _("Unless another line uses it"), "result": _("Yes"), "step": _("No: it is only a step")}
_TOLERANCES = {"none": _("None"), "limit": _("± a permitted error"), "bounds": _("Lower or upper limits")}
_RULES = {
    "simple": _("Simple acceptance"),
    "guard-band": _("Guard band"),
    "non-binary": _("Guard band, with conditional verdicts"),
    "rss": _("Root sum of squares"),
    "dobbert": _("Dobbert's managed guard band"),
    "specific-risk": _("Limit on this item's risk"),
    "global-risk": _("Limit on the global risk"),
}
_judged = kind("limit", "bounds")

OUTPUT = Section(
    (
        Box("unit", _("Unit of the result")),
        Box("description", _("Description")),
        Box(KIND, _("Tolerance"), choices=_TOLERANCES),
        Box("tolerance.limit", _("Permitted error, ±"), AMOUNT, when=kind("limit"), needed=True),
        Box("tolerance.lower", _("Lower limit"), AMOUNT, when=kind("bounds"), needed=True, unless="tolerance.upper"),
        Box("tolerance.upper", _("Upper limit"), AMOUNT, when=kind("bounds")),
        Box("tolerance.nominal", _("Nominal value"), AMOUNT, when=kind("limit"), example="0"),
        Box("tolerance.rule", _("Decision rule"), choices=_RULES, when=_judged,
            help=_("Simple acceptance ignores U. The others narrow the limits to make a false pass rarer.")),
        Box("tolerance.guard", _("Guard band, in multiples of U"), NUMBER, example="1",
            when=where("tolerance.rule", "guard-band", "non-binary")),
        Box("tolerance.risk", _("Greatest risk of false acceptance"), FRACTION, needed=True,
            when=where("tolerance.rule", "specific-risk", "global-risk")),
        Box("name", _("Symbol"), rare=True, needed=True),
        Box(ROLE, _("Report it"), choices=_ROLES, rare=True),
        Box("cmc", _("CMC"), AMOUNT, _("U is never reported below it."), rare=True),
        Box("guess", _("First guess"), AMOUNT, _("Only for the unknown of a line 0 = …"), rare=True),
        *SCALES,
        Box("tolerance.nominal", _("Nominal value"), AMOUNT, _("For limits written in %."), when=kind("bounds"),
            rare=True, alias="base"),
        Box("tolerance.in_tolerance", _("Share of such items in tolerance"), FRACTION,
            _("Global risks need this, or the process."), when=_judged, rare=True),
        Box("tolerance.process.mean", _("Mean of the process"), AMOUNT, when=_judged, rare=True),
        Box("tolerance.process.u", _("Standard deviation of the process"), AMOUNT, when=_judged, rare=True),
        Box("tolerance.process.distribution", _("Distribution of the process"), when=_judged, rare=True,
            choices={name: DISTRIBUTIONS[name] for name in ("normal", "gamma")}),
    ),
    is_named=True,
)  # fmt: skip

CORRELATION = Section((
    Box("between", _("Between the inputs"), NAMES, _("Two symbols or more."), needed=True, example="x1, x2"),
    Box("r", _("Correlation coefficient, r"), NUMBER, _("From −1 to 1."), needed=True),
    Box("source", _("Where the figure comes from")),
))  # fmt: skip

FIT = Section(
    (
        Box("name", _("Name of the curve"), needed=True),
        Box("coefficients", _("Symbols of the coefficients"), NAMES,
            _("a, b for a line; a, b, c for a parabola. Use them in the model."), needed=True),
        Box("x", _("Values of x"), NUMBERS, PASTE, needed=True),
        Box("y", _("Values of y"), NUMBERS, needed=True),
        Box("x_unit", _("Unit of x")),
        Box("y_unit", _("Unit of y")),
        Box("x0", _("Origin, x₀"), AMOUNT, example="0"),
        Box("description", _("Description"), rare=True),
        Box("residual", _("Symbol of the scatter"), help=_("One more input, for a new observation."), rare=True),
        Box("residual_n", _("New observations averaged"), NUMBER, example="1", rare=True),
        Box("u_y", _("Standard uncertainty of y"), ONE_OR_EACH, _("One for all, or one for each. It weights the fit."),
            rare=True),
        Box("u_x", _("Standard uncertainty of x"), ONE_OR_EACH, _("With that of y, it gives total least squares."),
            rare=True),
    ),
    is_named=True,
)  # fmt: skip

_METHODS = {"gum": _("The GUM"), "monte-carlo": _("Monte Carlo"), "auto": _("The GUM if Monte Carlo validates it")}
_ROUNDINGS = {"five-percent": _("Nearest, but never over 5 % down"), "nearest": _("Nearest"), "up": _("Always up")}

BUDGET = Section(
    (
        Box("title", _("Title")),
        Box("model", _("Model"), PARAGRAPH, example="R = V / I",
            help=_("One equation on each line. Leave it empty for a direct measurement.")),
        Box("simultaneous", _("Inputs that were read together"), SETS, example="V, I",
            help=_("One set on each line. Their correlation is then found from their readings.")),
        Box("settings.probability", _("Coverage probability"), FRACTION, example=_("95.45 %"),
            help=_("Certificates usually state 95.45 %, for which k is 2 when the degrees of freedom are many.")),
        Box("settings.k", _("Fixed coverage factor"), NUMBER, _("Leave it empty to take k from Student's t.")),
        Box("settings.digits", _("Significant digits of U"), NUMBER, choices={"2": "2", "1": "1"}),
        Box("settings.method", _("Report the result of"), choices=_METHODS),
        Box("settings.rounding", _("Rounding of U"), choices=_ROUNDINGS, rare=True),
        Box("settings.ties", _("A final 5 rounds"), choices={"even": _("To even"), "up": _("Away from zero")},
            rare=True),
        Box("settings.dof_rule", _("Effective degrees of freedom"), when=where("settings.k", ""), rare=True,
            choices={"truncate": _("Rounded down"), "exact": _("With their fraction")}),
        Box("settings.units", _("Units"), rare=True,
            choices={"convert": _("Converted and checked"), "labels": _("Only printed")}),
        Box("settings.average", _("Of readings taken together, average"), rare=True,
            choices={"inputs": _("The readings"), "outputs": _("The result of each set")}),
        Box("settings.interval", _("Monte Carlo interval"), rare=True,
            choices={"symmetric": _("Equal tails"), "shortest": _("Shortest")}),
        Box("settings.trials", _("Monte Carlo trials"), TRIALS, _("Leave it empty to run until the result is stable."),
            rare=True),
        Box("settings.max_trials", _("Most trials"), NUMBER, when=where("settings.trials", "", "adaptive", "0"),
            example="10 000 000", rare=True),
        Box("settings.seed", _("Seed"), NUMBER, _("The same seed repeats the same trials."), rare=True),
        Box("settings.contributions", _("Simulate each input alone too"), FLAG, rare=True,
            choices={"false": _("No"), "true": _("Yes")}),
        Box("source", _("Where the budget comes from"), PARAGRAPH, rare=True),
    ),
    lists={"outputs": OUTPUT, "inputs": INPUT, "correlations": CORRELATION, "fits": FIT},
)  # fmt: skip
