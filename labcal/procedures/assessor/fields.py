"""The components that are usual in each field (the assessors' guide of Rede Metrológica RS, figure 5)."""

from collections.abc import Iterator
from dataclasses import dataclass

from labcal.language import Message, message
from labcal.procedures.assessor.finding import Finding
from labcal.procedures.assessor.inventory import Inventory, words_of
from labcal.procedures.assessor.vocabulary import Topic, plain, says


@dataclass(frozen=True)
class Usual:
    code: str
    topics: tuple[Topic, ...]
    """Any one of them will do."""
    text: Message
    only_with: str = ""
    """The words that name the kind of instrument which needs it."""


_THERMOCOUPLE = "thermocouple|termopar"
_ENVIRONMENT = Usual(
    "no-environment",
    (Topic.ENVIRONMENT,),
    message(
        "No component is the effect of the environment. Add how far the room's temperature or humidity, within "
        "their limits, can move the standard and the item."
    ),
)
_CORRECTION = Usual(
    "no-correction",
    (Topic.CORRECTION, Topic.SPECIFICATION),
    message(
        "No component is the uncertainty of correcting the standard's systematic errors. Add that of its curve or "
        "interpolation or, where no correction is applied, its maximum permissible error."
    ),
)
_BUOYANCY = Usual(
    "no-buoyancy",
    (Topic.BUOYANCY,),
    message(
        "No component is the buoyancy of the air, which differs between bodies of unequal density. Add the "
        "uncertainty of its correction, or its possible size."
    ),
)
_DIMENSIONAL = (
    Usual(
        "no-compression",
        (Topic.COMPRESSION,),
        message(
            "No component is the elastic compression. The measuring force deforms what it touches: add its effect."
        ),
    ),
    Usual(
        "no-cosine-error",
        (Topic.COSINE,),
        message("No component is the cosine error. A length measured askew is misread: add the effect of alignment."),
    ),
    Usual(
        "no-geometry",
        (Topic.GEOMETRY,),
        message(
            "No component is the geometry of the measuring faces, which makes the result depend on where they touch. "
            "Add their flatness and parallelism."
        ),
    ),
)
_TEMPERATURE = (
    Usual(
        "no-bath-stability",
        (Topic.STABILITY,),
        message(
            "No component is the instability of the bath or furnace, which two thermometers follow at different "
            "speeds. Add its change during the readings."
        ),
    ),
    Usual(
        "no-bath-uniformity",
        (Topic.UNIFORMITY,),
        message(
            "No component is the non-uniformity of the bath or furnace, in which the thermometers stand apart. Add "
            "the largest difference within its working zone."
        ),
    ),
    Usual(
        "no-emergent-stem",
        (Topic.EMERGENT_STEM,),
        message(
            "No component is the emergent stem, which at partial immersion is not at the bath's temperature. Add "
            "the uncertainty of its correction."
        ),
        "partial immersion|imersao parcial",
    ),
    Usual(
        "no-parasitic-voltage",
        (Topic.PARASITIC_VOLTAGE,),
        message(
            "No component is the parasitic voltage of the switch, which adds to the thermocouple's. Add its limit."
        ),
        _THERMOCOUPLE,
    ),
    Usual(
        "no-reference-junction",
        (Topic.REFERENCE_JUNCTION,),
        message(
            "No component is the temperature of the reference junction, against which a thermocouple measures. Add "
            "its uncertainty."
        ),
        _THERMOCOUPLE,
    ),
    Usual(
        "no-compensating-cable",
        (Topic.EXTENSION_CABLE,),
        message(
            "No component is the compensating cable, which never quite matches the thermocouple. Add its limit of "
            "error, or a size of zero if none is used."
        ),
        _THERMOCOUPLE,
    ),
)
_HEIGHT = Usual(
    "no-height-difference",
    (Topic.HEIGHT,),
    message(
        "No component is the difference in height between the standard and the instrument. The fluid between them "
        "adds its own pressure: add the uncertainty of that head."
    ),
)
_POINTER = Usual(
    "no-pointer-position",
    (Topic.POINTER,),
    message(
        "No component is the positioning of the instrument's pointer, which is never exactly on the mark. Add how "
        "closely it can be set, or a size of zero for a digital display."
    ),
)

FIELDS: dict[str, tuple[Usual, ...]] = {
    "dimensional": (_ENVIRONMENT, *_DIMENSIONAL),
    "mass": (_ENVIRONMENT, _BUOYANCY),
    "electricity": (_ENVIRONMENT, _CORRECTION),
    "temperature": _TEMPERATURE,
    "pressure": (_CORRECTION, _HEIGHT),
    "torque": (_CORRECTION, _POINTER),
    "other": (),
}


def usual_in_field(inventory: Inventory, field: str) -> Iterator[Finding]:
    words = " ".join(
        [plain(inventory.budget.title), *map(words_of, inventory.inputs), *(each.words for each in inventory.entries)]
    )
    for usual in FIELDS[field]:
        if (not usual.only_with or says(words, usual.only_with)) and not inventory.has(*usual.topics):
            yield Finding(usual.code, usual.text)
