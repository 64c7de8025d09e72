"""A chain laid out in rows, each calibration below all that it rests on. Lengths are CSS pixels."""

from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

from labcal.traceability.links import Link

BOX_WIDTH = 340
# These two follow `.chain-link` in chain.css.
LINE_HEIGHT, PADDING = 22, 20
FIXED_LINES = 4
GAP, ROW_GAP, PORT_GAP = 20, 44, 14


@dataclass(frozen=True)
class Box:
    link: Link
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Arrow:
    path: str
    is_broken: bool


@dataclass(frozen=True)
class Diagram:
    boxes: list[Box]
    arrows: list[Arrow]
    width: int
    height: int


@dataclass(frozen=True)
class _Slot:
    """A place in a row: a calibration's box, or a lane where its arrows pass between the boxes of a lower row."""

    calibration: int
    level: int


def lay_out(links: Sequence[Link]) -> Diagram:
    by_id = {link.calibration.pk: link for link in links}
    levels = _levels(links)

    def is_box(slot: _Slot) -> bool:
        return levels[slot.calibration] == slot.level

    def above(slot: _Slot) -> list[_Slot]:
        sources = [each.pk for each in by_id[slot.calibration].rests_on] if is_box(slot) else [slot.calibration]
        return [_Slot(source, slot.level + 1) for source in sources]

    # Each row follows the order of the one below, which keeps most arrows from crossing.
    rows = [[_Slot(links[0].calibration.pk, 0)]]
    while row := list(dict.fromkeys(source for slot in rows[-1] for source in above(slot))):
        rows.append(row)

    widths = {slot: BOX_WIDTH if is_box(slot) else GAP for row in rows for slot in row}
    row_widths = [sum(widths[slot] + GAP for slot in row) - GAP for row in rows]
    places, y = {}, 0
    for row, row_width in zip(reversed(rows), reversed(row_widths), strict=True):
        lines = FIXED_LINES + max(len(by_id[slot.calibration].spans) for slot in row if is_box(slot))
        x, height = (max(row_widths) - row_width) // 2, PADDING + LINE_HEIGHT * lines
        for slot in row:
            places[slot] = Box(by_id[slot.calibration], x, y, widths[slot], height)
            x += widths[slot] + GAP
        y += height + ROW_GAP

    arrows = []
    for slot, place in places.items():
        sources = sorted((places[each] for each in above(slot)), key=lambda source: source.x)
        for index, source in enumerate(sources):
            port = (2 * index + 1 - len(sources)) * PORT_GAP // 2
            arrows.append(Arrow(_path(source, place, port, ends=is_box(slot)), source.link.is_broken))
    boxes = [place for slot, place in places.items() if is_box(slot)]
    return Diagram(boxes, arrows, max(row_widths), y - ROW_GAP)


def _levels(links: Sequence[Link]) -> dict[int, int]:
    """The length of the longest way up to each calibration."""
    parents = {link.calibration.pk: [each.pk for each in link.rests_on] for link in links}
    levels = dict.fromkeys(parents, 0)
    for child in reversed(list(TopologicalSorter(parents).static_order())):
        for parent in parents[child]:
            levels[parent] = max(levels[parent], levels[child] + 1)
    return levels


def _path(source: Box, target: Box, port: int, *, ends: bool) -> str:
    """A curve down to the target, then an arrowhead or, in a lane, a line on to the row's foot."""
    x0, y0 = source.x + source.width // 2, source.y + source.height
    x1, y1 = target.x + target.width // 2 + port, target.y
    bend = y0 + ROW_GAP // 2
    tail = "m-5 -7l5 7l5 -7" if ends else f"v{target.height}"
    return f"M{x0} {y0}C{x0} {bend} {x1} {bend - 10} {x1} {y1 - 8}V{y1}{tail}"
