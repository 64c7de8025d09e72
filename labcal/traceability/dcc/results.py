"""The tables of a DCC, however its quantities are nested."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from labcal.language import message
from labcal.tables.faults import invalid, quote
from labcal.traceability.dcc.quantities import MOST_VALUES, Series, series_of
from labcal.traceability.dcc.xml import NAMESPACES, Element, find_all, tag, text_at, wording

MOST_TABLES = 60
MOST_COLUMNS = 60
MOST_QUANTITIES = 10_000

_BEFORE = ("beforeadjustment", "beforerepair", "asfound")
_AFTER = ("afteradjustment", "afterrepair", "asleft")
_CONDITION = "dcc:influenceConditions/dcc:influenceCondition"


@dataclass(frozen=True)
class ResultTable:
    """Each column has a cell and a unit for every row, and each row the name of the result that it belongs to."""

    titles: tuple[str, ...]
    columns: tuple[Series, ...]
    before_adjustment: bool
    of_single_values: bool


def result_tables(root: Element, language: str) -> tuple[ResultTable, ...]:
    _check_count(len(find_all(root, "dcc:measurementResults//dcc:quantity")), MOST_QUANTITIES)
    holders = root.iterfind("dcc:measurementResults//dcc:quantity/..", NAMESPACES)
    parts = [part for holder in dict.fromkeys(holders) if _holds_results(holder) for part in _parts(holder, language)]
    tables = tuple(_joined(list(alike)) for _, alike in groupby(parts, _shape))
    _check_count(len(tables), MOST_TABLES)
    return tables


def _check_count(count: int, limit: int) -> None:
    if count > limit:
        raise invalid(
            message(
                "The DCC is too large: labcal reads %(tables)s tables of %(columns)s columns and %(rows)s rows, and "
                "%(quantities)s quantities in all. Paste the lines that you need.",
                tables=MOST_TABLES,
                columns=MOST_COLUMNS,
                rows=MOST_VALUES,
                quantities=MOST_QUANTITIES,
            )
        )


def _holds_results(holder: Element) -> bool:
    """Good practice puts the results from before an adjustment among the influence conditions, beside the weather."""
    for outer in holder.iterancestors():
        if tag(outer) == "influenceCondition":
            is_table = any("measure" in each.get("refType", "").lower() for each in holder)
            return is_table and bool(_stage(outer))
        if tag(outer) in ("metaData", "usedMethod", "measuringEquipment"):
            return False
        if tag(outer) == "result":
            return True
    return False


def _stage(element: Element) -> str:
    marks = f"{element.get('refType', '')} {text_at(element, 'dcc:status')}".lower()
    return next((stage for stage in _BEFORE + _AFTER if stage in marks), "")


def _is_before_adjustment(holder: Element) -> bool:
    for element in (holder, *holder.iterancestors()):
        # A condition that has a table of its own speaks of that table, not of the results beside it.
        conditions = [
            condition
            for condition in find_all(element, _CONDITION)
            if not any(map(_holds_results, find_all(condition, ".//dcc:quantity/..")))
        ]
        if stages := set(map(_stage, [element])) - {""} or set(map(_stage, conditions)) - {""}:
            return stages <= set(_BEFORE)
    return False


def _title(holder: Element, language: str) -> str:
    """The name of its list, where a result has several; else that of the result, also for its earlier state."""
    outer = {tag(element): element for element in holder.iterancestors()}
    if "influenceCondition" in outer and "result" not in outer:
        results = outer["influenceCondition"].xpath("../../dcc:results/dcc:result", namespaces=NAMESPACES)
        if isinstance(results, list) and len(results) == 1 and isinstance(results[0], Element):
            outer["result"] = results[0]
    result = outer.get("result", holder)
    several = len(find_all(result, "dcc:data/dcc:list")) > 1 and not _stage(holder)
    names = (wording(element, "dcc:name", language) for element in ((holder, result) if several else (result, holder)))
    return next(filter(None, names), "")


def _parts(holder: Element, language: str) -> Iterator[ResultTable]:
    title, before = _title(holder, language), _is_before_adjustment(holder)
    quantities = find_all(holder, "dcc:quantity")
    single = not any(find_all(each, ".//si:realListXMLList") + find_all(each, ".//si:realList") for each in quantities)
    for row in _rows(quantities) if single else [quantities]:
        columns = [series for at, quantity in enumerate(row) for series in series_of(quantity, at, language)]
        _check_count(len(columns), MOST_COLUMNS)
        if columns:
            length = max(len(series.cells) for series in columns)
            filled = tuple(_filled(series, length, title) for series in columns)
            yield ResultTable((title,) * length, filled, before, single)


def _rows(quantities: Sequence[Element]) -> list[list[Element]]:
    """Single values make one row, until the refType of its first comes again."""
    rows: list[list[Element]] = []
    for quantity in quantities:
        if not rows or (quantity.get("refType") and quantity.get("refType") == rows[-1][0].get("refType")):
            rows.append([])
        rows[-1].append(quantity)
    return rows


def _filled(series: Series, length: int, title: str) -> Series:
    for texts in (series.cells, series.units):
        if len(texts) not in (1, length):
            raise invalid(
                message(
                    "In “%(table)s”, a list of “%(name)s” has %(count)s entries, but the table has %(rows)s rows. "
                    "Ask the issuer to correct it.",
                    table=quote(title),
                    name=quote(series.name or series.ref_type),
                    count=len(texts),
                    rows=length,
                )
            )
    return replace(series, cells=(series.cells * length)[:length], units=(series.units * length)[:length])


def _shape(table: ResultTable) -> object:
    """Equal for neighbouring rows of single values that make one table."""
    if not table.of_single_values:
        return object()
    return table.before_adjustment, [series.ref_type or series.name for series in table.columns]


def _joined(parts: Sequence[ResultTable]) -> ResultTable:
    titles = tuple(title for part in parts for title in part.titles)
    _check_count(len(titles), MOST_VALUES)
    columns = tuple(
        replace(
            pieces[0],
            cells=tuple(cell for piece in pieces for cell in piece.cells),
            units=tuple(unit for piece in pieces for unit in piece.units),
        )
        for pieces in zip(*(part.columns for part in parts), strict=True)
    )
    return replace(parts[0], titles=titles, columns=columns)
