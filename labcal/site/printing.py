"""A result on the terminal: the budget table, the statement, the validation and the warnings."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from labcal.language import Message, message
from labcal.metrology import Result
from labcal.metrology.conformity import Conformity, Verdict
from labcal.metrology.result import BudgetRow, MonteCarloResult, OutputResult, Validation
from labcal.metrology.rounding import plain, round_like, round_uncertainty

_PATIENCE = 0.5  # seconds of work before a progress bar is worth showing
_WIDTH_IN_A_PIPE = 160
_VERDICTS = {
    Verdict.PASS: (message("pass"), "bold green"),
    Verdict.CONDITIONAL_PASS: (message("conditional pass"), "bold yellow"),
    Verdict.CONDITIONAL_FAIL: (message("conditional fail"), "bold yellow"),
    Verdict.FAIL: (message("fail"), "bold red"),
}
_DISTRIBUTIONS = {
    str(name): name
    for name in (
        *(message("normal"), message("rectangular"), message("triangular"), message("arcsine"), message("two-point")),
        *(message("trapezoidal"), message("curvilinear"), message("exponential"), message("gamma"), message("samples")),
    )
}


@contextmanager
def progress_bar(language: str) -> Iterator[Callable[[int, int], None]]:
    bar = Progress(console=Console(stderr=True), transient=True)
    task = bar.add_task(message("Evaluating").render(language))
    start = time.monotonic()

    def advance(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if time.monotonic() - start > _PATIENCE:
            bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()


def print_results(results: Sequence[tuple[str | None, Result]], warnings: Sequence[Message], language: str) -> None:
    printer = _Printer(language)
    if results and results[0][1].title:
        printer.say(results[0][1].title, "bold underline")
    for point, result in results:
        if point is not None:
            printer.say("")
            printer.say(message("Point %(point)s", point=point), "bold reverse")
        printer.result(result)
    for warning in warnings:
        printer.say(message("Warning: %(text)s", text=warning), "yellow")


class _Printer:
    def __init__(self, language: str) -> None:
        self.language = language
        self.console = Console(highlight=False)
        if not self.console.is_terminal:
            self.console.width = _WIDTH_IN_A_PIPE

    def text(self, content: Message | str, style: str = "") -> Text:
        """As Text, so that brackets in a user's words are not taken for markup; and with no control characters."""
        words = content if isinstance(content, str) else content.render(self.language)
        return Text("".join(" " if ord(each) < 32 or 127 <= ord(each) < 160 else each for each in words), style)

    def say(self, content: Message | str, style: str = "") -> None:
        self.console.print(self.text(content, style), soft_wrap=True)

    def result(self, result: Result) -> None:
        for name, output in result.outputs.items():
            self.say("")
            self.say(f"{name}: {output.description}" if output.description else name, "bold")
            if output.gum.budget:
                self.console.print(self._budget(output, result))
            for line in _findings(output):
                self.say(line)
            self.say(output.reported.statement, "bold")
            if output.conformity:
                self.say(_conformity(output.conformity, output), _VERDICTS[output.conformity.verdict][1])
        for notice in result.warnings:
            parts = {"code": notice.code, "text": notice.message}
            if notice.level == "note":
                self.say(message("Note (%(code)s): %(text)s", **parts), "dim")
            else:
                self.say(message("Warning (%(code)s): %(text)s", **parts), "yellow")

    def _budget(self, output: OutputResult, result: Result) -> Table:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for header in (message("Input"), message("Component"), message("Type"), message("Distribution")):
            table.add_column(self.text(header), overflow="fold")
        figures = (message("Estimate"), "u", message("Sensitivity"), message("Contribution"), "ν", message("Share"))
        for title in figures:
            table.add_column(self.text(title), justify="right", overflow="fold")
        previous = None
        for row in output.gum.budget:
            quantity = result.inputs[row.input]
            estimate = _with_unit(_beside(quantity.value, quantity.u), row.unit) if row.input != previous else ""
            table.add_row(*map(self.text, _cells(row, estimate, output.unit)))
            previous = row.input
        if output.gum.correlation_share is not None:
            table.add_row("", self.text(message("Correlation")), *[""] * 7, _percent(output.gum.correlation_share, 1))
        return table


def _cells(row: BudgetRow, estimate: str, unit: str) -> list[Message | str]:
    return [
        row.input if estimate else "",
        Message(row.component) if row.generated else row.component,
        row.type,
        _DISTRIBUTIONS[row.distribution],
        estimate,
        _with_unit(f"{row.u:.4g}", row.unit),
        f"{row.sensitivity:.4g}" if math.isfinite(row.sensitivity) else "–",
        _with_unit(f"{row.contribution:.4g}", unit),
        _dof(row.dof),
        "–" if row.share is None else _percent(row.share, 1),
    ]


def _findings(output: OutputResult) -> Iterator[Message]:
    gum, unit = output.gum, output.unit
    yield message(
        "GUM: %(value)s, u = %(u)s, ν_eff = %(dof)s, k = %(k)s, U = %(U)s",
        value=_with_unit(_beside(gum.value, gum.u), unit),
        u=_with_unit(f"{gum.u:.4g}", unit),
        dof=_dof(gum.dof),
        k=f"{gum.k:.3f}",
        U=_with_unit(f"{gum.U:.4g}", unit),
    )
    if output.monte_carlo and output.validation:
        yield _monte_carlo(output.monte_carlo, unit)
        yield _validation(output.validation, unit)


def _monte_carlo(result: MonteCarloResult, unit: str) -> Message:
    low, high = result.interval
    spread = result.u or (high - low) / 4
    return message(
        "Monte Carlo: %(value)s, u = %(u)s, interval %(interval)s (%(trials)s trials, seed %(seed)s)",
        value=_with_unit(_beside(result.value, spread), unit),
        u="–" if result.u is None else _with_unit(f"{result.u:.4g}", unit),
        interval=_with_unit(f"[{_beside(low, spread)}, {_beside(high, spread)}]", unit),
        trials=result.trials,
        seed=result.seed,
    )


def _validation(validation: Validation, unit: str) -> Message:
    verdicts = {True: message("validated"), False: message("not validated"), None: message("too close to tell")}
    return message(
        "Validation of the GUM interval: %(verdict)s; its ends differ by %(low)s and %(high)s, and δ = %(tolerance)s",
        verdict=verdicts[validation.validated],
        low=f"{validation.d_low:.2g}",
        high=_with_unit(f"{validation.d_high:.2g}", unit),
        tolerance=_with_unit(f"{validation.tolerance:.1g}", unit),
    )


def _conformity(conformity: Conformity, output: OutputResult) -> Message:
    def limits(ends: tuple[float, float]) -> str:
        texts = (_beside(end, output.reported.U_unrounded) if math.isfinite(end) else _infinite(end) for end in ends)
        return _with_unit(f"[{', '.join(texts)}]", output.unit)

    extras = {"TUR": conformity.tur and f"{conformity.tur:.3g}"}
    if conformity.pfa is not None and conformity.pfr is not None:
        extras |= {"PFA": _percent(conformity.pfa, 3), "PFR": _percent(conformity.pfr, 3)}
    return message(
        "Conformity (%(rule)s): %(verdict)s; tolerance %(tolerance)s, acceptance %(acceptance)s, "
        "probability of conformity %(probability)s%(extras)s",
        rule=conformity.rule,
        verdict=_VERDICTS[conformity.verdict][0],
        tolerance=limits(conformity.tolerance),
        acceptance=limits(conformity.acceptance) if conformity.acceptance else "–",
        probability=_percent(conformity.probability, 2),
        extras="".join(f", {name} {figure}" for name, figure in extras.items() if figure),
    )


def _beside(value: float, u: float) -> str:
    """To the third digit of its uncertainty: one more than a certificate would show."""
    return plain(round_like(value, round_uncertainty(u, 3, "nearest")))


def _infinite(number: float) -> str:
    return "∞" if number > 0 else "−∞"


def _dof(dof: float) -> str:
    return "∞" if math.isinf(dof) else f"{dof:.1f}".removesuffix(".0")


def _percent(share: float, decimals: int) -> str:
    return f"{100 * share:.{decimals}f} %"


def _with_unit(figure: str, unit: str) -> str:
    return f"{figure} {unit}".strip()
