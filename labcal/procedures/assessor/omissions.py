"""Components that an assessor expects and does not find (the assessors' guide of Rede Metrológica RS, 4.5.2)."""

from collections.abc import Iterator

from labcal.language import message
from labcal.procedures.assessor.finding import Finding
from labcal.procedures.assessor.inventory import Entry, Inventory, is_standard, words_of
from labcal.procedures.assessor.vocabulary import STANDARD, Topic, says, subject_of

_OF_ANY_LIMIT = rf"{Topic.SPECIFICATION.value}|manufact|maker|fabricante|year|ano|anual|one|maxim|limite|days|dias"


def omissions(inventory: Inventory, *, is_calibration: bool) -> Iterator[Finding]:
    if not inventory.has(Topic.REPEATABILITY, Topic.SCATTER):
        text = message(
            "No component is the scatter of repeated measurements, so random effects are left out. Repeat the "
            "readings or, where one reading is the result, add the standard deviation of an earlier study."
        )
        yield Finding("no-repeatability", text)
    if not inventory.has(Topic.RESOLUTION) and not _has_no_display(inventory):
        text = message(
            "No component is the resolution of an indication. Readings that agree still hide up to half a step of "
            "the display or scale. Add the resolution of each instrument that is read."
        )
        yield Finding("no-resolution", text)
    yield from _inherited(inventory, is_calibration)
    yield from _drift(inventory)
    series = {str(source.series) for source in inventory.sources.values() if source.origin == "readings"}
    if {"rising", "falling"} <= series and not inventory.has(Topic.HYSTERESIS):
        text = message(
            "Readings are taken rising and falling, but no component is the hysteresis. Add the difference between "
            "the two series, as the user may approach a value from either side."
        )
        yield Finding("no-hysteresis", text)


def _has_no_display(inventory: Inventory) -> bool:
    """Counts have no resolution, and that of a fit's data is in its residuals."""
    return bool(inventory.entries) and all(
        entry.from_data and Topic.SCATTER in entry.topics for entry in inventory.entries
    )


def _inherited(inventory: Inventory, is_calibration: bool) -> Iterator[Finding]:
    if inventory.has(Topic.CALIBRATION, Topic.SPECIFICATION):
        return
    # A component whose words say nothing else may well be the standard's own uncertainty.
    if any(not each.topics and (each.is_expanded or says(each.words, STANDARD)) for each in inventory.entries):
        return
    named = any(is_standard(each) and not _is_a_condition(words_of(each), each.u) for each in inventory.inputs)
    if is_calibration or named or any(says(each.words, STANDARD) for each in inventory.about(Topic.DRIFT)):
        text = message(
            "No component is the uncertainty inherited from the standard's calibration, so the result is not "
            "traceable. Add the U and k of its certificate or, where no correction is applied, its maximum "
            "permissible error."
        )
        yield Finding("no-calibration", text)


def _is_a_condition(words: str, u: float) -> bool:
    """An exact "reference temperature" is a convention, not a standard."""
    return u == 0 and says(words, r"temp|t ref|t std|densi|condi|nominal")


def _drift(inventory: Inventory) -> Iterator[Finding]:
    drifts = [each for each in inventory.entries if Topic.DRIFT in each.mentions]
    standards = [each for each in inventory.about(Topic.CALIBRATION) if not _is_specified(each, inventory)]
    if any(each.u is not None for each in drifts):
        return
    if drifts:  # a run adds the drift of its own standard only
        standards = [each for each in standards if each.u is None and not inventory.sources[each.input.name].drift]
    if names := ", ".join(sorted({each.input.name for each in standards})):
        text = message(
            "A calibration stands behind %(inputs)s, but no component is the drift since then. Add the change "
            "between the last two calibrations or, with no history, at least the certificate's uncertainty.",
            inputs=names,
        )
        yield Finding("no-drift", text, names)


def _is_specified(calibration: Entry, inventory: Inventory) -> bool:
    """A limit of error on the same standard holds for the whole interval, and so covers its drift."""
    whose = subject_of(calibration.words)
    return any(
        each.input is calibration.input or (each.is_term and _may_be_of(whose, each))
        for each in inventory.about(Topic.SPECIFICATION)
    )


def _may_be_of(whose: frozenset[str], limit: Entry) -> bool:
    """A limit that stands as a term of its own is the standard's, unless it names something else."""
    named = {word for word in subject_of(limit.words) if len(word) > 2 and not says(word, _OF_ANY_LIMIT)}
    return not named or not named.isdisjoint(whose)
