"""Whether the printed pages show the stated figures: each row whole, and the rows in their order."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pypdf import PdfReader

from labcal.certificates.glyphs import read_spelled
from labcal.certificates.proof.dcc_tables import dsi_word
from labcal.certificates.proof.faults import Unsound
from labcal.certificates.proof.stated import OUTPUT, Cells, StatedTable
from labcal.language import message
from labcal.procedures.definition import States
from labcal.ui.figures import ABSENT

OWN_LAYOUT = "labcal_ownLayout"

_VERDICTS = {
    "pass": message("Pass"),
    "conditional-pass": message("Conditional pass"),
    "conditional-fail": message("Conditional fail"),
    "fail": message("Fail"),
}
_IN_NUMBER = set("0123456789.,-")
_POWERS = dict.fromkeys(map(ord, "⁰¹²³⁴⁵⁶⁷⁸⁹"), "^")
_LINES_OF_HEADING = 80
_NO_UNIT = "\\one"


def _squeezed(text: str) -> str:
    """Spaces tell nothing: they group digits as well as part cells. A unit's power must not join the next figure."""
    return "".join(unicodedata.normalize("NFKC", text.translate(_POWERS)).replace("−", "-").split())


class Pages:
    def __init__(self, pdf: PdfReader, language: str) -> None:
        self.language = "pt-br" if language.startswith("pt") else language
        self.lines = [
            line for page in pdf.pages for line in read_spelled(page.extract_text()).splitlines() if line.strip()
        ]
        pieces = [_squeezed(line) for line in self.lines]
        self.text = "".join(pieces)
        self.line_at = {0: 0}
        end = 0
        for number, piece in enumerate(pieces, 1):
            end += len(piece)
            self.line_at[end] = number

    def check(self, number: str, tables: Sequence[StatedTable]) -> None:
        """The tables' units are D-SI strings."""
        if _squeezed(number) not in self.text:
            raise Unsound(message("The page does not show the number %(number)s of dcc.xml.", number=number))
        position = 0
        for table in tables:
            start = position
            # A range stands before the figures, and may end in the unit 1.
            bare = table.units["nominal"] == _NO_UNIT
            for row, cells in zip(table.rows, _printed_rows(table), strict=True):
                found = self._find(cells, position, row.get("verdict"), after_digit=bare)
                if found is None:
                    raise Unsound(
                        message(
                            "%(function)s, point %(point)s: the page does not show the figures of dcc.xml (%(row)s).",
                            function=table.function,
                            point=row["nominal"],
                            row=" | ".join(filter(None, [*cells, row.get("verdict")])),
                        )
                    )
                if position == start:
                    self._check_heading(table, start, found[0])
                position = found[1]
            self._check_outputs(table, position)
            if not all(
                self._find(cells, start, after_digit=True, before_one=True) for cells in _printed_curve(table.curve)
            ):
                raise Unsound(
                    message("%(function)s: the page does not show the curve of dcc.xml.", function=table.function)
                )

    def _check_outputs(self, table: StatedTable, position: int) -> None:
        count = sum(name.startswith(OUTPUT) and name.endswith("_value") for name in table.rows[0])
        prefixes = [f"{OUTPUT}{at}_" for at in range(1, count + 1)]
        rows = [
            {name.removeprefix(prefix): text for name, text in row.items() if name.startswith(prefix)}
            for row in table.rows
            for prefix in prefixes
        ]
        # Without a unit, the figures follow the quantity's name, which may end in a digit.
        bare = any(table.units[f"{prefix}value"] == _NO_UNIT for prefix in prefixes)
        for row, uncertainty in zip(rows, _uncertainties(rows), strict=True):
            cells = [row["value"], *uncertainty, *(row.get(f"r{at}", ABSENT) for at in range(1, count + 1))]
            found = self._find(cells, position, after_digit=bare)
            if found is None:
                raise Unsound(
                    message(
                        "%(function)s: the page does not show the other quantities of dcc.xml (%(row)s).",
                        function=table.function,
                        row=" | ".join(cells),
                    )
                )
            position = found[1]

    def _local(self, cells: Sequence[str]) -> str:
        text = _squeezed("".join(cells))
        return text.replace(".", ",") if self.language == "pt-br" else text

    def _find(
        self,
        cells: Sequence[str],
        start: int,
        verdict: str | None = None,
        *,
        after_digit: bool = False,
        before_one: bool = False,
    ) -> tuple[int, int] | None:
        """`before_one` is for figures that a unit follows, which may be 1/min."""
        wanted = self._local(cells)
        while (start := self.text.find(wanted, start)) >= 0:
            end = start + len(wanted)
            ends = self._is_edge(end, self.text[end : end + 1]) or (before_one and self.text.startswith("1", end))
            closes = self._verdict_at(end) == verdict if verdict else ends
            # A range may stand before the figures, and its unit may end in a digit.
            opens = wanted[0].isalpha() or self._is_edge(start, self.text[start - 1]) or self._follows_power(start)
            if closes and (opens or (after_digit and self.text[start - 1].isdigit())):
                return start, end
            start += 1
        return None

    def _is_edge(self, position: int, neighbour: str) -> bool:
        return position in self.line_at or neighbour not in _IN_NUMBER

    def _follows_power(self, position: int) -> bool:
        before = self.text[max(position - 4, 0) : position]
        return before[-1:].isdigit() and before[:-1].removesuffix("-").endswith(("^", "m", "s"))

    def _verdict_at(self, position: int) -> str | None:
        """The longest that fits, as one verdict's name may begin another's."""
        text = self.text[position : position + 60].casefold()
        labels = [
            (_squeezed(label.render(language)).casefold(), verdict)
            for verdict, label in _VERDICTS.items()
            for language in ("en", self.language)
        ]
        return max(((len(label), verdict) for label, verdict in labels if text.startswith(label)), default=(0, None))[1]

    def _check_heading(self, table: StatedTable, start: int, first_row: int) -> None:
        """The units stand above the first row, and a single result may be repeated there as “value ± U”."""
        first, last = (max(line for at, line in self.line_at.items() if at <= each) for each in (start, first_row))
        lines = self.lines[max(first, last - _LINES_OF_HEADING) : last]
        units = [table.units[name] for name in (*_leading(table), *table.extras, "U") if name in table.units]
        shown = (dsi_word(text) for line in reversed(lines) for text in _openings(line))
        # The last headings, of u from Monte Carlo and of the tolerance, have the unit of U.
        units += [table.units["U"] for name in ("u_mc", "verdict") if any(table.column(name))]
        if not all(unit in shown for unit in reversed(units) if unit != _NO_UNIT):
            raise Unsound(
                message("%(function)s: the page does not show the units of dcc.xml.", function=table.function)
            )
        row = table.rows[0]
        if len(table.rows) > 1 or table.states.is_about_indication:
            return
        for title, line in pairwise(lines):
            value, sign, expanded = map(_squeezed, line.partition("±"))
            figures = ((value, row.get("reference", row["value"])), (expanded, row["U"]))
            is_summary = sign and value[:1] in _IN_NUMBER and _squeezed(table.function) in _squeezed(title)
            if is_summary and not all(_opens_with(text, self._local([number])) for text, number in figures):
                raise Unsound(
                    message("The page states “%(line)s”, which is not the result in dcc.xml.", line=line.strip())
                )


def _opens_with(text: str, number: str) -> bool:
    return text.startswith(number) and text[len(number) : len(number) + 1] not in _IN_NUMBER


def _openings(line: str) -> list[str]:
    """A unit opens its line, which may go on with the next column's heading."""
    words = line.split()
    return [" ".join(words[:count]) for count in range(1, min(len(words), 3) + 1)]


def _leading(table: StatedTable) -> tuple[str, ...]:
    if table.states.is_about_indication:
        return "reference", "indication", "value"
    return (
        ("indication", "value", "difference") if table.states == States.VALUE else ("indication", "reference", "value")
    )


def _uncertainties(rows: Sequence[Cells]) -> Iterator[list[str]]:
    has_interval = any("interval_low" in row for row in rows)
    has_method = any(row["method"] == "MC" for row in rows)
    for row in rows:
        if "interval_low" in row:
            cells = [ABSENT, f"[{row['interval_low']}; {row['interval_high']}]"]
        else:
            cells = [row["U"], *[ABSENT] * has_interval]
        yield [*cells, row.get("k", ABSENT), row["dof"], *[row["method"], row.get("u_mc", ABSENT)] * has_method]


def _printed_rows(table: StatedTable) -> Iterator[list[str]]:
    names = (*_leading(table), *table.extras)
    for row, uncertainty in zip(table.rows, _uncertainties(table.rows), strict=True):
        cells = [*(row[name] for name in names if name in row), *uncertainty]
        if "verdict" in row:
            cells += [_tolerance(row.get("tolerance_low"), row.get("tolerance_high")), row["conformity_percent"]]
        yield cells


def _tolerance(low: str | None, high: str | None) -> str:
    if low and high:
        return f"±{high}" if low == f"-{high}" or low == high == "0" else f"[{low}; {high}]"
    return f"≥{low}" if low else f"≤{high}"


def _printed_curve(curve: Cells) -> Iterator[list[str]]:
    for name in (name for name in curve if name.startswith("a")):
        yield [name, curve[name], curve[f"u_{name}"]]
        if correlations := [r for other, r in curve.items() if other.startswith(f"r_{name}_")]:
            yield correlations
    if curve:
        yield ["x0=", curve["x0"]]
