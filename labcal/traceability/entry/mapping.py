"""The picked columns of a table, as lines for the editable one."""

import re
from dataclasses import replace
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.units import convert, convertible, interchangeable
from labcal.metrology.units import parse_label
from labcal.tables import Row, split_heading
from labcal.tables.faults import quote
from labcal.tables.numbers import LONGEST_NUMBER, decimal_text, is_number
from labcal.traceability.entry.kinds import AFTER, BEFORE, plain
from labcal.traceability.entry.lines import YES, Line
from labcal.traceability.entry.picking import Picks, states_of
from labcal.traceability.entry.sources import SourceTable
from labcal.ui.figures import with_decimal_mark
from labcal.ui.refusals import engine_refusals

_NUMBERS = (
    "nominal",
    "figure",
    "expanded",
    "k",
    "dof",
    "full_scale",
    "lower",
    "upper",
    "figure_before",
    "expanded_before",
)
_WITH_UNIT = re.compile(r"(?P<number>.*?\d) ?(?P<unit>(?![eE][+-]?\d|[x×] ?10)(?:[^\W\d_]|[%°‰℃′″])[^+]*)")
_INFINITE = re.compile(r"∞|inf(?:inity|inite|init[oa]s?)?\.?|oo", re.IGNORECASE)
_NOTHING = ("-", "–", "—", "--", "---")


def lines_of(source: SourceTable, picks: Picks) -> list[Line]:
    """A cell is left empty where the source does not say, so that the setting for the whole table applies."""
    with engine_refusals():
        return _Mapping(source, picks).lines()


def columns_without_unit(source: SourceTable, picks: Picks) -> list[str]:
    mapping = _Mapping(source, picks)
    parts = [] if "nominal_unit" in picks else [part for part in ("nominal", "figure") if not any(mapping.units[part])]
    return [source.columns[picks[part]].heading for part in parts]


class _Mapping:
    def __init__(self, source: SourceTable, picks: Picks) -> None:
        self.source, self.picks, self.rows = source, picks, source.table.rows
        self.bare: dict[int, list[str]] = {}
        self.units: dict[str, list[str]] = {}
        for part in (part for part in _NUMBERS if part in picks):
            split = [_split(cell, part) for cell in source.cells(picks[part])]
            self.bare[picks[part]] = [number for number, _unit in split]
            stated = zip(split, self._texts(f"{part}_unit", continued=True), self._heading_units(part), strict=True)
            self.units[part] = [own or beside or above for (_number, own), beside, above in stated]

    def lines(self) -> list[Line]:
        states = states_of(self.source, self.picks)
        texts = {part: self._texts(part, continued=part != "piece") for part in ("function", "piece")}
        earlier, later, scale = [], [], ("", "")
        for at, numbers in enumerate(self._numbers()):
            stated = {part: (number, self.units[part][at]) for part, number in numbers.items() if number}
            if at and texts["function"][at] != texts["function"][at - 1]:
                scale = ("", "")
            scale = stated.setdefault("full_scale", stated.get("full_scale", scale))
            common = {part: column[at] for part, column in texts.items()} | {"states": states, "imported": YES}
            if "figure_before" in stated:
                before = {part.removesuffix("_before"): each for part, each in stated.items() if "_before" in part}
                earlier.append(Line(**common, **self._cells(at, stated | before), before_adjustment=YES))
            if stated.keys() & {"nominal", "figure"}:
                later.append(Line(**common, **self._cells(at, stated), before_adjustment=self._stage(at)))
        return earlier + later

    def _texts(self, part: str, *, continued: bool) -> list[str]:
        """An empty cell may continue the one above, as merged cells do."""
        texts = self.source.cells(self.picks[part]) if part in self.picks else [""] * len(self.rows)
        for at in range(1, len(texts)) if continued else ():
            texts[at] = texts[at] or texts[at - 1]
        return [" ".join(text.split()) for text in texts]

    def _heading_units(self, part: str) -> tuple[str, ...]:
        column = self.source.columns[self.picks[part]]
        unit, name = column.units[0], split_heading(column.heading).name
        if len(name) > 2 and name.isupper() and len(unit) > 1 and unit.isupper() and unit.startswith("M"):
            raise ValidationError(
                _("In the heading “%(heading)s”, the M may be milli or mega. Write it with capitals and small letters.")
                % {"heading": column.heading}
            )
        return column.units

    def _numbers(self) -> list[dict[str, str | None]]:
        rows = tuple(
            Row(row.number, tuple(self.bare[i][at] if i in self.bare else cell for i, cell in enumerate(row.cells)))
            for at, row in enumerate(self.rows)
        )
        indexes = [self.picks[part] for part in self.units]
        scales = {self.picks[part]: float(parse_label(units[0]).factor) for part, units in self.units.items()}
        numbers = replace(self.source.table, rows=rows).numbers(indexes, scales=scales)
        return [dict(zip(self.units, row, strict=True)) for row in numbers]

    def _cells(self, at: int, stated: dict[str, tuple[str, str]]) -> dict[str, str]:
        numbers = {part: stated.get(part, ("", ""))[0] for part in ("nominal", "figure", "k", "dof")}
        unit = self.units["nominal"][at]
        figure_unit = stated.get("figure", ("", ""))[1]
        numbers["k"] = numbers["k"] or (self.source.columns[self.picks["expanded"]].k if "expanded" in stated else "")
        numbers["full_scale"] = self._in_unit(at, "full_scale", stated, unit)
        numbers |= {part: self._in_unit(at, part, stated, figure_unit or unit) for part in ("lower", "upper")}
        if "expanded" in stated:
            numbers["expanded"] = self._expanded(*stated["expanded"], figure_unit)
        return {part: with_decimal_mark(text) for part, text in numbers.items()} | {
            "unit": unit,
            "figure_unit": figure_unit,
        }

    def _in_unit(self, at: int, part: str, stated: dict[str, tuple[str, str]], target: str) -> str:
        number, unit = stated.get(part, ("", ""))
        if not number or not unit or unit == target:
            return number
        is_difference = part != "full_scale" and states_of(self.source, self.picks) != "value"
        if not (convertible if is_difference else interchangeable)(unit, target):
            raise ValidationError(
                _("Row %(row)s, column “%(column)s”: %(unit)s is not a unit of this line. Leave the column out.")
                % {"row": self.rows[at].number, "column": self.source.columns[self.picks[part]].heading, "unit": unit}
            )
        return _converted(number, unit, target)

    def _expanded(self, number: str, unit: str, figure_unit: str) -> str:
        """A typed “0.1 %” is relative, but a DCC's U in % belongs to a figure that is itself a ratio."""
        if not unit or unit == figure_unit:
            return number
        if self.source.is_dcc and convertible(unit, figure_unit):
            return _converted(number, unit, figure_unit)
        return f"{_converted(number, unit, '%')} %" if unit == "1" else f"{number} {unit}"

    def _stage(self, at: int) -> str:
        if self.source.before_adjustment:
            return YES
        if "stage" not in self.picks:
            return ""
        column = self.source.columns[self.picks["stage"]]
        texts = self.source.cells(self.picks["stage"])[: at + 1]
        # Under “Before adjustment” an empty cell is a box not ticked; under “Condition” it continues the one above.
        text = texts[-1] if column.before_adjustment else next(filter(None, reversed(texts)), "")
        words = plain(text)
        if BEFORE.search(words) or (column.before_adjustment and words in ("yes", "sim", "x", "true", "1")):
            return YES
        if not words or AFTER.search(words) or (column.before_adjustment and words in ("no", "nao", "false", "0")):
            return ""
        raise ValidationError(
            _("Row %(row)s, column “%(column)s”: “%(text)s” says neither before nor after. Leave the column out.")
            % {"row": self.rows[at].number, "column": column.heading, "text": quote(text)}
        )


def _split(cell: str, part: str) -> tuple[str, str]:
    """A cell's number, and the unit that it may carry."""
    if is_number(cell) or len(cell) > LONGEST_NUMBER:
        return cell, ""
    if cell in _NOTHING or (part == "dof" and _INFINITE.fullmatch(cell)):
        return "", ""
    if part in ("k", "dof"):
        # “> 100” is at least 100, which errs on the safe side.
        return cell.lstrip(">≥ ") if part == "dof" else cell, ""
    text = cell.removeprefix("±").strip() if part.startswith(("expanded", "full_scale")) else cell
    found = _WITH_UNIT.fullmatch(text)
    if found and is_number(found["number"]) and not re.search(r"(?<![\^a-zA-Z-])\d|[A-Za-z]\d{2}", found["unit"]):
        return type(cell)(found["number"]), found["unit"]
    return text, ""


def _converted(number: str, unit: str, target: str) -> str:
    """A power of ten only moves the decimal mark, so no digit is made up."""
    return decimal_text(Decimal(number) * convert(Decimal(1), unit, target).normalize())
