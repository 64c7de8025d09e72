"""Which column plays which part, until the user says otherwise."""

from collections.abc import Mapping, Sequence

from labcal.instruments.models import Range
from labcal.instruments.units import convertible, interchangeable
from labcal.traceability.entry.kinds import Kind
from labcal.traceability.entry.sources import Source, SourceTable
from labcal.traceability.models import Row

Picks = Mapping[str, int]
"""A column's index for each part that has one."""

NEEDED = ("nominal", "figure", "expanded")

_BY_KIND = {"function": Kind.FUNCTION, "piece": Kind.PIECE, "full_scale": Kind.RANGE, "stage": Kind.STAGE}
_OF_THE_FIGURE = {"expanded": Kind.EXPANDED, "k": Kind.K, "dof": Kind.DOF}
_DIFFERENCES = (Kind.CORRECTION, Kind.ERROR, Kind.DEVIATION)


def preselect(source: Source, ranges: Sequence[Range]) -> list[Picks]:
    """No picks for a table of a DCC that holds something else, such as a curve's coefficients."""
    chosen = [_Chooser(table, ranges).picks() for table in source.tables]
    pairs = [(table, picks) for table, picks in zip(source.tables, chosen, strict=True) if table.is_dcc]
    for _, picks in pairs:
        if not {"nominal", "figure"} <= picks.keys():
            picks.clear()
    several = len({table.title for table, picks in pairs if picks and not table.before_adjustment}) > 1
    functions = {each.function.casefold() for each in ranges}
    for table, picks in ((table, picks) for table, picks in pairs if picks):
        last = len(table.columns) - 1
        names = table.cells(last)
        if 1 < len(names) == len(set(names)):
            picks.setdefault("piece", last)
        elif several or len(set(names)) > 1 or names[0].casefold() in functions:
            picks.setdefault("function", last)
    return list(chosen)


def states_of(table: SourceTable, picks: Picks) -> str:
    """Empty where the names leave the sign in doubt, so that the user has to say."""
    figure, nominal = (table.columns[picks[part]].kind for part in ("figure", "nominal"))
    kinds = {column.kind for column in table.columns}
    if figure is Kind.CORRECTION:
        return Row.States.CORRECTION
    if figure is Kind.ERROR:
        # The “error” of a weight is often its value less the nominal: the opposite of an error of indication.
        compared = Kind.INDICATION in kinds or {Kind.REFERENCE, Kind.MEASURED} <= kinds
        in_doubt = nominal is Kind.NOMINAL and not compared and kinds & {Kind.MEASURED, Kind.REFERENCE}
        return "" if in_doubt else Row.States.ERROR
    if figure is Kind.REFERENCE:
        return Row.States.VALUE
    if figure in (Kind.MEASURED, Kind.INDICATION):
        figure_unit, unit = (table.columns[picks[part]].units[0] for part in ("figure", "nominal"))
        another_quantity = figure_unit and unit and not convertible(figure_unit, unit)
        if another_quantity or (figure is Kind.MEASURED and nominal is Kind.NOMINAL and Kind.REFERENCE not in kinds):
            return Row.States.VALUE
    return ""


class _Chooser:
    def __init__(self, table: SourceTable, ranges: Sequence[Range]) -> None:
        self.table, self.columns = table, table.columns
        self.units = [each.unit for each in ranges]

    def picks(self) -> dict[str, int]:
        if not any(self.table.table.header) and 3 <= len(self.columns) <= 5:
            return dict(zip((*NEEDED, "k", "dof"), range(len(self.columns)), strict=False))
        nominal, figure = self._point_and_figure()
        found = {"nominal": nominal, "figure": figure}
        found |= {part: self._first(kind) for part, kind in _BY_KIND.items()}
        found |= {part: self._first(kind, like=figure) for part, kind in _OF_THE_FIGURE.items()}
        if figure is not None:
            found |= self._limits(figure) | self._earlier(figure)
        picks = {part: index for part, index in found.items() if index is not None}
        if "piece" in picks and self.table.is_dcc and len(set(self.table.cells(picks["piece"]))) == 1:
            del picks["piece"]
        return picks | self._unit_columns(picks)

    def _unit(self, index: int) -> str:
        return self.columns[index].units[0]

    def _first(self, *kinds: Kind, like: int | None = None) -> int | None:
        """Of the first kind that the table has: as left, of `like`'s quantity and unit, in the instrument's unit."""

        def rank(index: int) -> tuple[bool, ...]:
            column, unit = self.columns[index], self._unit(index)
            near = like is not None
            return (
                column.before_adjustment,
                near and column.quantity != self.columns[like or 0].quantity,
                near and unit != self._unit(like or 0),
                unit not in self.units,
                not any(interchangeable(unit, own) for own in self.units),
                # A DCC's hybrid begins with the base unit, and goes on to the one that people use.
                self.table.is_dcc and unit in ("K", "1"),
            )

        for kind in kinds:
            if found := [index for index, column in enumerate(self.columns) if column.kind is kind]:
                return min(found, key=rank)
        return None

    def _point_and_figure(self) -> tuple[int | None, int | None]:
        nominal = self._first(Kind.NOMINAL, Kind.REFERENCE, Kind.INDICATION, Kind.MEASURED)
        shown = self._first(Kind.INDICATION, Kind.MEASURED, like=nominal)
        reference = self._first(Kind.REFERENCE, like=shown if shown is not None else nominal)
        difference = self._first(*_DIFFERENCES, like=nominal)
        if nominal is None:
            return None, difference
        is_measure = shown is None and reference is not None and self.columns[nominal].kind is Kind.NOMINAL
        if difference is not None and (not is_measure or self.columns[difference].kind is Kind.CORRECTION):
            return nominal, difference
        if shown is not None and reference is not None:
            units = self._unit(shown), self._unit(reference)
            # What the instrument showed is the point, and what the reference showed is the true value there.
            return (shown, reference) if not all(units) or convertible(*units) else (reference, shown)
        figure = reference if reference is not None else shown
        return nominal, None if figure == nominal else figure

    def _limits(self, figure: int) -> dict[str, int | None]:
        """Only a DCC says which quantity a limit is for."""
        limits = {
            "lower": self._first(Kind.LOWER, Kind.LOWER_ACCEPTANCE, like=figure),
            "upper": self._first(Kind.UPPER, Kind.UPPER_ACCEPTANCE, like=figure),
        }
        own = self.columns[figure].quantity
        return {
            part: index
            for part, index in limits.items()
            if own is not None and index is not None and self.columns[index].quantity == own
        }

    def _earlier(self, figure: int) -> dict[str, int | None]:
        """The figure and U from before an adjustment, where they stand beside those from after it."""
        if self.columns[figure].before_adjustment:
            return {}
        earlier = {column.kind: index for index, column in enumerate(self.columns) if column.before_adjustment}
        before = earlier.get(self.columns[figure].kind)
        return {} if before is None else {"figure_before": before, "expanded_before": earlier.get(Kind.EXPANDED)}

    def _unit_columns(self, picks: Picks) -> dict[str, int]:
        """Columns of units go with the figures on their left; a single one with the first that lack a unit."""
        units = [index for index, column in enumerate(self.columns) if column.kind is Kind.UNIT]
        bare = [part for part in NEEDED if part in picks and not self._unit(picks[part])]
        if len(units) == 1:
            return {f"{part}_unit": units[0] for part in bare[:1]}
        return {f"{part}_unit": picks[part] + 1 for part in bare if picks[part] + 1 in units}
