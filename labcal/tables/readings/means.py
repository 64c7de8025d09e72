"""A row of means that has no label. A reading may equal the mean of those above it, so something must set it apart."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from labcal.language import message
from labcal.metrology import Notice
from labcal.tables.faults import invalid
from labcal.tables.readings.columns import Columns
from labcal.tables.readings.points import Cells, Gathered
from labcal.tables.table import Table

# A deviation and a count may follow the mean.
_CLOSING_ROWS = 3
# One decimal more can be a zero that the spreadsheet dropped from the others.
_TELLING_DECIMALS = 2


def check_means(table: Table, columns: Columns, cells: Cells, points: Sequence[Gathered]) -> Iterator[Notice]:
    """Refuse a mean that has more decimals than a reading could, and warn of one that only stands apart."""
    blocks = [point.positions for point in points]
    if len(blocks) > 1:
        blocks.append(sorted(position for block in blocks for position in block))
    repeats = {
        column.index: [each.index for each in columns.inputs if each.input == column.input] for column in columns.inputs
    }
    doubted: dict[int, Notice] = {}
    for block in blocks:
        for end in range(max(1, len(block) - _CLOSING_ROWS), len(block)):
            above, position = block[:end], block[end]
            extra = _extra_decimals(cells, repeats, above, position)
            if extra is None:
                continue
            number = table.rows[position].number
            if extra >= _TELLING_DECIMALS:
                cause = message(
                    "Row %(row)s is the mean of the rows above it, with more decimals than they have. Remove it.",
                    row=number,
                )
                raise invalid(cause, str(number))
            if extra > 0 or _stands_apart(table, above, position):
                cause = message(
                    "Row %(row)s equals the mean of the rows above it, and was counted as a reading. "
                    "If it is their mean, remove it.",
                    row=number,
                )
                doubted[number] = Notice("possible-mean", cause)
    yield from doubted.values()


def _extra_decimals(
    cells: Cells, repeats: Mapping[int, Sequence[int]], above: Sequence[int], position: int
) -> int | None:
    """How many more decimals the row has than the readings above it. None unless each of its numbers is their mean."""
    extras = []
    for index, own in repeats.items():
        if not (text := cells[index][position]):
            continue
        value = Decimal(text)
        pools = (
            [Decimal(each) for column in pool for at in above if (each := cells[column][at])] for pool in ([index], own)
        )
        readings = next((pool for pool in pools if pool and _is_mean(value, pool)), None)
        if readings is None:
            return None
        if len(set(readings)) > 1:
            extras.append(_decimals(value) - max(map(_decimals, readings)))
    return max(extras, default=None)


def _is_mean(value: Decimal, readings: Sequence[Decimal]) -> bool:
    """To its last digit, or to the fifteen that a spreadsheet keeps."""
    slack = max(Decimal("0.5").scaleb(-_decimals(value)), abs(value).scaleb(-14))
    return abs(sum(readings) / Decimal(len(readings)) - value) <= slack


def _decimals(value: Decimal) -> int:
    return -int(value.as_tuple().exponent)


def _stands_apart(table: Table, above: Sequence[int], position: int) -> bool:
    """After the only empty row, or with an empty cell where every row above has something."""
    row, rows = table.rows[position], [table.rows[at] for at in above]
    unbroken = rows[-1].number - rows[0].number == len(rows) - 1
    if unbroken and row.number > table.rows[position - 1].number + 1:
        return True
    return len(rows) > 1 and any(
        not cell and all(each.cells[index] for each in rows) for index, cell in enumerate(row.cells)
    )
