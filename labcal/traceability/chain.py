"""The calibrations that one rests on, up to the outside laboratories, and where that chain is broken."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import prefetch_related_objects
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from labcal.instruments.models import Instrument
from labcal.traceability.models import Calibration


@dataclass(frozen=True)
class Chain:
    calibrations: list[Calibration]
    """The first is the one asked about; the others follow, nearest first, each once."""
    parents: dict[int, list[Calibration]]
    """What each of them rests on, by its id."""


def chain_of(calibration: Calibration) -> Chain:
    """It takes a few queries for each level."""
    found, parents, level = {calibration.pk: calibration}, {}, [calibration]
    while level:
        prefetch_related_objects(level, "rests_on__instrument")
        parents.update({each.pk: list(each.rests_on.all()) for each in level})
        above = {parent.pk: parent for each in level for parent in parents[each.pk] if parent.pk not in found}
        found.update(above)
        level = list(above.values())
    return Chain(list(found.values()), parents)


def broken_links(calibration: Calibration, *, calibrating: Instrument | None = None) -> Iterator[str]:
    """Why this calibration cannot carry traceability, to the instrument `calibrating` if one is given."""
    chain = chain_of(calibration)
    for link in chain.calibrations:
        for cause in faults_of(link, chain.parents[link.pk], calibrating):
            yield _("The chain of standard %(code)s is broken at certificate %(number)s of %(link)s: %(cause)s") % {
                "code": calibration.instrument.code,
                "number": link.number,
                "link": link.instrument.code,
                "cause": cause,
            }


def faults_of(link: Calibration, parents: list[Calibration], calibrating: Instrument | None) -> Iterator[str]:
    """What is wrong with one link, each as the end of a sentence that names it."""
    if link.instrument == calibrating:
        yield _("that is the instrument under calibration, and a chain cannot loop. Choose another standard.")
    if link.is_void and not link.is_superseded:
        yield _("its record was voided. Calibrate the standards below it again.")
    if not link.external and not parents:
        yield _("it rests on no standard, so it does not reach an outside laboratory.")
    for parent in parents:
        if link.date < parent.date or parent.is_expired_on(link.date):
            yield _("on its date, %(day)s, certificate %(number)s of %(code)s was not valid.") % {
                "day": date_format(link.date),
                "number": parent.number,
                "code": parent.instrument.code,
            }
