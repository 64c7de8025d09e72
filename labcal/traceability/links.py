"""What the diagram and the API say about each link of a chain."""

from dataclasses import dataclass

from django.db.models import prefetch_related_objects

from labcal.traceability.chain import chain_of, faults_of
from labcal.traceability.models import Calibration, Row


@dataclass(frozen=True)
class Span:
    """The lines of one function that have the least and the greatest U."""

    least: Row
    greatest: Row


@dataclass(frozen=True)
class Link:
    calibration: Calibration
    rests_on: list[Calibration]
    spans: list[Span]
    faults: list[str]

    @property
    def is_broken(self) -> bool:
        return bool(self.faults)


def links_of(calibration: Calibration) -> list[Link]:
    """Its own link first, then each one above it, once."""
    chain = chain_of(calibration)
    prefetch_related_objects(chain.calibrations, "rows")
    return [
        Link(each, chain.parents[each.pk], _spans(each), list(faults_of(each, chain.parents[each.pk], None)))
        for each in chain.calibrations
    ]


def _spans(calibration: Calibration) -> list[Span]:
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in calibration.rows.all():
        if not row.before_adjustment:
            groups.setdefault((row.function, row.figure_unit), []).append(row)
    ranked = (sorted(rows, key=Row.expanded_uncertainty) for rows in groups.values())
    return [Span(rows[0], rows[-1]) for rows in ranked]
