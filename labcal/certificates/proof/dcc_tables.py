"""The stated figures as a DCC's results, and back. Each column is found again by its `id`."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from lxml import etree

from labcal.certificates.proof.stated import Cells, StatedTable
from labcal.metrology.units import parse_label
from labcal.procedures.definition import States
from labcal.traceability.dcc import from_dsi, to_dsi
from labcal.traceability.dcc.xml import NAMESPACES, Element, find_all, text_at

FILE_NAME = "dcc.xml"

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_MISSING = "NaN"
_WORDS = ("dof", "method", "conformity_percent")
_VERDICTS = {"conditional-pass": "conditionalPass", "conditional-fail": "conditionalFail"}
_UNCERTAINTY = {
    "U": "valueExpandedMUXMLList",
    "coverage_factor": "coverageFactorXMLList",
    "coverage_probability": "coverageProbabilityXMLList",
}
_LIMITS = ("lower_limit", "upper_limit")
_OF_VALUE = (*_UNCERTAINTY, "degrees_of_freedom", *_LIMITS, "verdict")
_REF_TYPES = {
    "nominal": "basic_nominalValue",
    "full_scale": "labcal_fullScale",
    "U": "labcal_expandedUncertainty",
    "coverage_factor": "labcal_coverageFactor",
    "degrees_of_freedom": "labcal_degreesOfFreedom",
    "lower_limit": "basic_toleranceLimitLower",
    "upper_limit": "basic_toleranceLimitUpper",
}
_OF_INDICATION = {"reference": "basic_referenceValue", "indication": "basic_measuredValue"}
# A material measure's nominal value is its indication (VIM 4.1), so its deviation is a correction.
_REF_TYPES_BY_STATES = {
    States.ERROR: _OF_INDICATION | {"value": "basic_measurementError"},
    States.CORRECTION: _OF_INDICATION | {"value": "labcal_correction"},
    States.DEVIATION: {"reference": "basic_measuredValue", "value": "labcal_correction"},
    States.VALUE: {"value": "basic_referenceValue basic_measuredValue"},
}


def xml_text(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text).strip()


def add(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    """A new element for each step of the path. The last, which is returned, takes the text and the attributes."""
    for step in path.split("/"):
        prefix, _, name = step.rpartition(":")
        parent = etree.SubElement(parent, f"{{{NAMESPACES[prefix or 'dcc']}}}{name}")
    parent.text = None if text is None else xml_text(str(text))
    parent.attrib.update({name: value for name, value in attributes.items() if value})
    return parent


def dsi_word(unit: str) -> str:
    """A list is cut at its spaces, so a unit must have none."""
    string = to_dsi(unit)
    if len(words := string.split()) == 1:
        return string
    product = "·".join(words)
    return product if parse_label(from_dsi(product)) == parse_label(unit) else "".join(words)


class TableWriter:
    def __init__(self, table: StatedTable, position: int, names: Mapping[str, str]) -> None:
        self.table, self.prefix, self.names = table, f"table{position}", names
        self.ref_types = _REF_TYPES | _REF_TYPES_BY_STATES[table.states]

    def write(self, results: Element) -> None:
        table = self.table
        result = add(results, "result", id=self.prefix, refType=f"labcal_{table.states.value}")
        add(result, "name/content", table.function)
        columns = add(result, "data/list")
        add(add(columns, "quantity", refType="labcal_function"), "noQuantity/content", table.function)
        for name in dict.fromkeys(name for row in table.rows for name in row if name not in _OF_VALUE):
            quantity = self._quantity(columns, name, table.column(name))
            if name == "value":
                self._qualify(quantity)
        if table.curve:
            curve = add(results, "result", refType="labcal_curve")
            add(curve, "name/content", self.names["curve"])
            add(curve, "description/content", "y = Σ aj·(x − x0)^j")
            coefficients = add(curve, "data/list")
            for name, text in table.curve.items():
                self._quantity(coefficients, name, [text], part="curve")

    def _quantity(self, parent: Element, name: str, cells: Sequence[str], part: str = "column") -> Element:
        quantity = add(parent, "quantity", id=f"{self.prefix}.{part}.{name}", refType=self.ref_types.get(name, ""))
        add(quantity, "name/content", self.names.get(name, name))
        words = " ".join(cell or _MISSING for cell in cells)
        if name.endswith(_WORDS):
            add(quantity, "charsXMLList", words)
        else:
            numbers = add(quantity, "si:realListXMLList")
            add(numbers, "si:valueXMLList", words)
            add(numbers, "si:unitXMLList", dsi_word(self.table.units.get(name, "")))
        return quantity

    def _qualify(self, value: Element) -> None:
        table, beside = self.table, ["degrees_of_freedom"]
        if all(Decimal(k) >= 1 for k in table.column("coverage_factor")):
            expanded = add(value[-1], "si:measurementUncertaintyUnivariateXMLList/si:expandedMUXMLList")
            for name, element in _UNCERTAINTY.items():
                add(expanded, f"si:{element}", " ".join(table.column(name)))
        else:  # D-SI has no coverage factor below 1
            beside += _UNCERTAINTY
        metadata = add(value, "measurementMetaData")
        for name in (name for name in beside if any(table.column(name))):
            self._quantity(add(metadata, "metaData/data"), name, table.column(name))
        if any(verdicts := table.column("verdict")):
            conformity = add(metadata, "metaData", refType="basic_conformity")
            add(conformity, "conformityXMLList", " ".join(_VERDICTS.get(each, each) for each in verdicts))
            limits = add(conformity, "data")
            for name in (name for name in _LIMITS if any(table.column(name))):
                self._quantity(limits, name, table.column(name))
        if not len(metadata):
            value.remove(metadata)


def read_tables(root: Element) -> list[StatedTable]:
    """Units come as D-SI strings. Raises ValueError or LookupError where the results are not as labcal writes them."""
    return [_read_table(each) for each in find_all(root, "dcc:measurementResults/dcc:measurementResult")]


def _read_table(measurement: Element) -> StatedTable:
    result = find_all(measurement, "dcc:results/dcc:result")[0]
    parts: dict[str, dict[str, list[str]]] = {"column": {}, "curve": {}}
    columns, units = parts["column"], {}
    for quantity in find_all(measurement, "dcc:results//dcc:quantity"):
        if quantity.get("refType") == "labcal_function" and find_all(quantity, "dcc:noQuantity"):
            continue
        _, part, name = quantity.get("id", "").split(".")
        is_column = part == "column"
        ref_types = _REF_TYPES | _REF_TYPES_BY_STATES[_states(result)] if is_column else {}
        if name in parts[part] or quantity.get("refType", "") != ref_types.get(name, ""):
            raise ValueError(name)
        parts[part][name] = text_at(quantity, "si:realListXMLList/si:valueXMLList", "dcc:charsXMLList").split()
        units[name] = text_at(quantity, "si:realListXMLList/si:unitXMLList")
    for expanded in find_all(result, ".//si:expandedMUXMLList"):
        columns |= {name: text_at(expanded, f"si:{element}").split() for name, element in _UNCERTAINTY.items()}
        units["U"] = units["value"]
    if verdicts := text_at(result, ".//dcc:conformityXMLList").split():
        ours = {theirs: own for own, theirs in _VERDICTS.items()}
        columns["verdict"] = [ours.get(each, each) for each in verdicts]
    rows: list[Cells] = [
        {name: cell for name, cell in zip(columns, cells, strict=True) if cell != _MISSING}
        for cells in zip(*columns.values(), strict=True)
    ]
    return StatedTable(
        function=text_at(result, "dcc:name/dcc:content"),
        states=_states(result),
        before_adjustment=text_at(measurement, ".//dcc:status") == "beforeAdjustment",
        units=units,
        rows=rows,
        curve={name: text for name, [text] in parts["curve"].items()},
    )


def _states(result: Element) -> States:
    return States(result.get("refType", "").removeprefix("labcal_"))
