"""Whether 1,001 is a little over one or a little over a thousand.

Most numbers read in one way only (1,0010, 0,001, 1.234,5), and so prove the file's decimal mark. The others take that
mark. Where it is unproven, or would make a lone comma or point a thousands separator, the size of the numbers around
must bear the reading out.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from labcal.tables.grid import Layout
from labcal.tables.numbers import Spelling, lone_mark, spell

# The repeats of a reading, and its nominal value, are nearer to it than this ratio.
ALIKE = 1.25

Place = tuple[int, int]


@dataclass(frozen=True)
class NumberColumn:
    """Each row's number as written and as understood. Times `scale` they compare with those of other columns."""

    cells: Mapping[int, tuple[str, Spelling]]
    scale: float


class Ambiguous(Exception):
    """The number at that row and column cannot be told from the file."""


class MixedMarks(Exception):
    """The number at that row and column has another decimal mark than one above it."""


class _Rule(Enum):
    DECIMAL = auto()
    DECIMAL_UNLESS_BELIED = auto()
    GROUPED_UNLESS_BELIED = auto()
    DECIMAL_IF_BORNE_OUT = auto()
    GROUPED_IF_BORNE_OUT = auto()
    WHICHEVER_IS_BORNE_OUT = auto()


@dataclass(frozen=True, slots=True)
class _Doubt:
    decimal: str
    grouped: str
    rule: _Rule

    @property
    def acceptable(self) -> tuple[str, ...]:
        if self.rule is _Rule.WHICHEVER_IS_BORNE_OUT:
            return self.decimal, self.grouped
        grouped = self.rule in (_Rule.GROUPED_UNLESS_BELIED, _Rule.GROUPED_IF_BORNE_OUT)
        return (self.grouped if grouped else self.decimal,)


def settle(columns: Mapping[int, NumberColumn], layout: Layout | None, others: Iterable[str]) -> dict[Place, str]:
    """The decimal text at each row and column. `layout` is None for a lone column; `others` are the remaining cells."""
    proven = {index: _column_mark(index, column) for index, column in columns.items()}
    numbers: dict[Place, str] = {}
    doubtful: dict[Place, tuple[str, Spelling]] = {}
    for index, column in columns.items():
        for row, (text, spelling) in column.cells.items():
            if certain := spelling.certain:
                numbers[row, index] = certain
            else:
                doubtful[row, index] = lone_mark(text), spelling
    if not doubtful:
        return numbers

    evidence = {mark for mark in proven.values() if mark} or _proven_marks(others)
    written = {mark for mark, _ in doubtful.values()}
    groups = any(_shows_grouping(column) for column in columns.values())
    rules = {
        (index, mark): (
            _rule_by_proof(mark, own, evidence, layout, groups) if evidence else _rule_by_custom(mark, written, layout)
        )
        for index, own in proven.items()
        for mark in written
    }
    doubts = {
        (row, index): _Doubt(str(spelling.read(mark)), str(spelling.read(_other(mark))), rules[index, mark])
        for (row, index), (mark, spelling) in sorted(doubtful.items())
    }
    _resolve(doubts, numbers, columns)
    return numbers


def _column_mark(index: int, column: NumberColumn) -> str | None:
    mark = None
    for row, (_, spelling) in column.cells.items():
        if proven := spelling.proven_mark:
            if mark and proven != mark:
                raise MixedMarks(row, index)
            mark = proven
    return mark


def _proven_marks(cells: Iterable[str]) -> set[str]:
    return {spelling.proven_mark for spelling in map(spell, cells) if spelling and spelling.proven_mark}


def _shows_grouping(column: NumberColumn) -> bool:
    return any(text.count(".") + text.count(",") > 1 for text, _ in column.cells.values())


def _rule_by_proof(
    mark: str, column_mark: str | None, file_marks: set[str], layout: Layout | None, groups: bool
) -> _Rule:
    """How to read a number whose only mark is `mark`. `groups`: the file has a number like 1.234,5."""
    marks = {column_mark} if column_mark else file_marks
    if marks == {mark}:
        return _Rule.DECIMAL
    if layout is Layout.WORKBOOK:
        # Its text cells were typed one by one, so one cell's mark says little of another's.
        return _Rule.WHICHEVER_IS_BORNE_OUT
    if mark in marks:
        return _Rule.DECIMAL_IF_BORNE_OUT
    # Among numbers with decimals, one without them is as likely to be a slip of the finger.
    return _Rule.GROUPED_UNLESS_BELIED if groups and not column_mark else _Rule.GROUPED_IF_BORNE_OUT


def _rule_by_custom(mark: str, written: set[str], layout: Layout | None) -> _Rule:
    """Programs separate with a semicolon because their decimal mark is the comma, and with a comma when it is not.

    A comma in a lone column would have been taken for a separator, were it not the decimal mark.
    """
    if layout is Layout.COMMA and mark == ".":
        return _Rule.DECIMAL
    customary = "," if layout is Layout.SEMICOLON or (layout is None and "," in written) else "."
    if mark == customary:
        return _Rule.DECIMAL_UNLESS_BELIED
    if layout is Layout.WORKBOOK:
        return _Rule.WHICHEVER_IS_BORNE_OUT
    return _Rule.GROUPED_IF_BORNE_OUT if customary in written else _Rule.DECIMAL_IF_BORNE_OUT


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _resolve(doubts: dict[Place, _Doubt], numbers: dict[Place, str], columns: Mapping[int, NumberColumn]) -> None:
    pending = {place: doubt for place, doubt in doubts.items() if doubt.rule is not _Rule.DECIMAL}
    numbers.update({place: doubt.decimal for place, doubt in doubts.items() if place not in pending})
    if not pending:
        return
    witnesses = _Witnesses(numbers, columns)
    # Each settled number is a witness for the next, so one sweep goes down and one comes back up.
    for place in [*pending, *reversed(pending)]:
        doubt = pending[place]
        if place not in numbers and (number := witnesses.favoured(place, doubt)) and number in doubt.acceptable:
            numbers[place] = number
    unproven = {place: doubt for place, doubt in pending.items() if place not in numbers}
    for place, doubt in unproven.items():
        presumed = doubt.rule in (_Rule.DECIMAL_UNLESS_BELIED, _Rule.GROUPED_UNLESS_BELIED)
        if not presumed or witnesses.favoured(place, doubt) not in (None, *doubt.acceptable):
            raise Ambiguous(*place)
    numbers.update({place: doubt.acceptable[0] for place, doubt in unproven.items()})


class _Witnesses:
    """The settled numbers beside, above and below a doubtful one."""

    def __init__(self, numbers: Mapping[Place, str], columns: Mapping[int, NumberColumn]) -> None:
        self.numbers = numbers
        self.columns = columns
        steps = [(index, *rows) for index, column in columns.items() for rows in pairwise(column.cells)]
        self.above = {(lower, index): upper for index, upper, lower in steps}
        self.below = {(upper, index): lower for index, upper, lower in steps}

    def favoured(self, place: Place, doubt: _Doubt) -> str | None:
        """The one reading that is of a size with a witness, if just one is."""
        supported = [number for number in (doubt.decimal, doubt.grouped) if self._support(place, number)]
        return supported[0] if len(supported) == 1 else None

    def _support(self, place: Place, number: str) -> bool:
        size = abs(float(number)) * self.columns[place[1]].scale
        return any(size / ALIKE < other < size * ALIKE for other in self._sizes(place))

    def _sizes(self, place: Place) -> Iterator[float]:
        row, index = place
        around = [(row, other) for other in self.columns]
        around += [(rows[place], index) for rows in (self.above, self.below) if place in rows]
        for neighbour in around:
            if neighbour in self.numbers:
                yield abs(float(self.numbers[neighbour])) * self.columns[neighbour[1]].scale
