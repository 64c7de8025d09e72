"""Which column belongs to which input."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from labcal.language import Message, message
from labcal.tables.faults import address, column_letter, invalid, quote
from labcal.tables.grid import Row
from labcal.tables.headings import Heading, interpretations, normalise
from labcal.tables.readings.needs import Input, Needs


class Key(Enum):
    """A column that tells calibration points apart, with its headings in order of precedence."""

    POINT = ("point", "ponto", "nominal")
    FUNCTION = ("function", "funcao")
    RANGE = ("range", "faixa")


@dataclass(frozen=True)
class InputColumn:
    index: int
    input: Input
    heading: Heading


@dataclass(frozen=True)
class Columns:
    keys: Mapping[Key, int]
    inputs: tuple[InputColumn, ...]

    @property
    def used(self) -> set[int]:
        return {*self.keys.values(), *(column.index for column in self.inputs)}


class Matcher:
    """Matches headings to a budget's inputs. With `only`, the file must supply just those, and may have more keys."""

    def __init__(self, needs: Needs, only: Collection[str] | None) -> None:
        self.offered = {name: wanted for name, wanted in needs.inputs.items() if only is None or name in only}
        self.required = [wanted for wanted in self.offered.values() if only is not None or not wanted.has_estimate]
        self._keys = [Key.POINT] if only is None else list(Key)
        self._exact: dict[str, set[str]] = defaultdict(set)
        self._loose: dict[str, set[str]] = defaultdict(set)
        for wanted in needs.inputs.values():
            for text in (wanted.name, *wanted.aliases):
                self._exact[text.strip()].add(wanted.name)
                self._loose[normalise(text)].add(wanted.name)

    def score(self, cells: Sequence[str]) -> int:
        """How many inputs and keys a row names. An input counts for more than all keys."""
        filled = [cell for cell in cells if cell]
        names = {name for cell in filled for name in self._owners(cell)[0]}
        keys = [key for key in self._keys if any(_precedence(key, cell) is not None for cell in filled)]
        return len(names) * (len(Key) + 1) + len(keys)

    def columns(self, header: Row) -> Columns:
        inputs = [column for index in range(len(header.cells)) if (column := self._column(header, index))]
        supplied = {column.input.name for column in inputs}
        missing = [wanted for wanted in self.required if wanted.name not in supplied]
        if missing or not inputs:
            raise invalid(self._missing(missing, header), str(header.number))
        first: dict[tuple[str, str, int | None], int] = {}
        for column in inputs:
            identity = column.input.name, normalise(column.heading.name), column.heading.repeat
            if first.setdefault(identity, column.index) != column.index:
                raise invalid(_twice(header, first[identity], column.index), address(header.number, column.index))
        keys = {key: index for key in self._keys if (index := _key_column(key, header)) is not None}
        return Columns(keys, tuple(inputs))

    def no_header(self) -> Message:
        return message(
            "No row of the file is a header that names the budget's inputs. Head the columns with these names: "
            "%(names)s.",
            names=_names(self.required or list(self.offered.values())),
        )

    def _missing(self, missing: Sequence[Input], header: Row) -> Message:
        if not missing:
            return self.no_header()
        return message(
            "The file has no column for %(names)s. Its header, in row %(row)s, has: %(headings)s. "
            "Add the column, or rename one.",
            names=_names(missing),
            row=header.number,
            headings=", ".join(f"“{quote(cell)}”" for cell in header.filled[:20]),
        )

    def _column(self, header: Row, index: int) -> InputColumn | None:
        names, heading = self._owners(header.cells[index])
        if len(names) > 1:
            cause = message(
                "Column “%(column)s” could belong to any of %(names)s. Head it with the exact name of one.",
                column=quote(header.cells[index]),
                names=", ".join(names),
            )
            raise invalid(cause, address(header.number, index))
        return InputColumn(index, self.offered[names[0]], heading) if names else None

    def _owners(self, cell: str) -> tuple[list[str], Heading]:
        for heading in interpretations(cell):
            names = self._exact.get(heading.name) or self._loose.get(normalise(heading.name))
            if names and heading.name:
                return sorted(names & self.offered.keys()), heading
        return [], heading


def _precedence(key: Key, cell: str) -> int | None:
    for heading in interpretations(cell):
        if heading.repeat is None and (name := normalise(heading.name)) in key.value:
            return int(key.value.index(name))
    return None


def _key_column(key: Key, header: Row) -> int | None:
    found = sorted((rank, at) for at, cell in enumerate(header.cells) if (rank := _precedence(key, cell)) is not None)
    if len(found) > 1 and found[0][0] == found[1][0]:
        raise invalid(_twice(header, found[0][1], found[1][1]), address(header.number, found[1][1]))
    return found[0][1] if found else None


def _twice(header: Row, first: int, second: int) -> Message:
    return message(
        "Columns %(first)s and %(second)s are both headed “%(column)s”. Remove one, or number them if they are "
        "repeated readings.",
        first=column_letter(first),
        second=column_letter(second),
        column=quote(header.cells[second]),
    )


def _names(inputs: Sequence[Input]) -> str:
    return "; ".join(f"{one.name} ({', '.join(one.aliases)})" if one.aliases else one.name for one in inputs)
