"""The certificate as a Digital Calibration Certificate 3.3.0, in the active language."""

import re
from collections.abc import Sequence

from django.conf import settings
from django.utils.translation import gettext as _
from lxml import etree

from labcal import __version__
from labcal.accounts.models import Laboratory
from labcal.certificates.models import Certificate
from labcal.certificates.output_lines import output_lines
from labcal.certificates.proof.dcc_tables import TableWriter, add, dsi_word
from labcal.certificates.proof.page import OWN_LAYOUT
from labcal.certificates.proof.stated import EXTRA, OUTPUT, StatedTable
from labcal.certificates.statements import conformity_statements, uncertainty_statements
from labcal.procedures.definition import Condition, States
from labcal.runs.models import Point, Run
from labcal.runs.results import Line, Section
from labcal.runs.tables import section_title
from labcal.traceability.dcc.xml import NAMESPACES, Element

UNKNOWN_COUNTRY = "ZZ"


def write_dcc(
    certificate: Certificate, sections: Sequence[Section], stated: Sequence[StatedTable], *, own_layout: bool = False
) -> bytes:
    """`own_layout` declares that the page does not print the tables in a way that can be read back."""
    root = etree.Element(
        f"{{{NAMESPACES['dcc']}}}digitalCalibrationCertificate", schemaVersion="3.3.0", nsmap=NAMESPACES
    )
    administration = add(root, "administrativeData")
    software = add(administration, "dccSoftware/software")
    add(software, "name/content", "labcal")
    add(software, "release", __version__)
    _core(add(administration, "coreData"), certificate)
    _item(add(administration, "items/item"), certificate)
    _parties(administration, certificate)
    statements = add(administration, "statements")
    _statements(statements, certificate, sections)
    if own_layout:
        _state(statements, _("The page has a layout of the laboratory's own."), refType=OWN_LAYOUT)
    results = add(root, "measurementResults")
    _circumstances(results, certificate.run)
    adjusted = any(section.phase == Point.Phase.AS_LEFT for section in sections)
    for position, (section, table) in enumerate(zip(sections, stated, strict=True), 1):
        measurement = add(results, "measurementResult")
        add(measurement, "name/content", section_title(table.function, section.phase, adjusted=adjusted))
        if table.before_adjustment or section.phase == Point.Phase.AS_LEFT:
            condition = add(measurement, "influenceConditions/influenceCondition", refType="basic_adjustment")
            add(condition, "name/content", _("Adjustment"))
            add(condition, "status", "beforeAdjustment" if table.before_adjustment else "afterAdjustment")
            add(condition, "data/text/content", section.phase.label)
        TableWriter(table, position, _column_names(section.lines[0])).write(add(measurement, "results"))
    for content in root.iterfind(".//dcc:content", NAMESPACES):
        content.set("lang", certificate.language[:2])
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _core(core: Element, certificate: Certificate) -> None:
    run, country = certificate.run, settings.LABCAL_COUNTRY.upper()
    add(core, "countryCodeISO3166_1", country if re.fullmatch("[A-Z]{2}", country) else UNKNOWN_COUNTRY)
    add(core, "usedLangCodeISO639_1", certificate.language[:2])
    add(core, "mandatoryLangCodeISO639_1", certificate.language[:2])
    add(core, "uniqueIdentifier", certificate.number)
    add(core, "receiptDate", run.item.order.received_on)
    add(core, "beginPerformanceDate", run.performed_on)
    add(core, "endPerformanceDate", run.performed_on)
    add(core, "performanceLocation", "other" if run.location else "laboratory")
    add(core, "issueDate", certificate.issued_on)
    if certificate.replaces:
        replacement = add(core, "reportAmendedSubstituted")
        add(replacement, "typeOfChange", "substituted")
        add(replacement, "replacedUniqueIdentifier", certificate.replaces.number)


def _identify(parent: Element, *marks: tuple[str, str, str]) -> None:
    """Each mark is its issuer, its value and its name."""
    identifications = add(parent, "identifications")
    for issuer, value, name in (mark for mark in marks if mark[1].strip()):
        identification = add(identifications, "identification")
        add(identification, "issuer", issuer)
        add(identification, "value", value)
        add(identification, "name/content", name)


def _item(item: Element, certificate: Certificate) -> None:
    run, instrument = certificate.run, certificate.instrument
    add(item, "name/content", instrument.description)
    add(item, "description/content", f"{_('Condition on receipt')}: {run.item.condition}")
    if instrument.maker:
        add(item, "manufacturer/name/content", instrument.maker)
    if instrument.model.strip():
        add(item, "model", instrument.model)
    serial = ("manufacturer", instrument.serial, _("Serial number"))
    _identify(item, serial, ("calibrationLaboratory", instrument.code, _("Code")))


def _parties(administration: Element, certificate: Certificate) -> None:
    laboratory = Laboratory.get()
    customer = certificate.run.item.order.customer or laboratory
    for path, party in (("calibrationLaboratory/contact", laboratory), ("customer", customer)):
        contact = add(administration, path)
        add(contact, "name/content", party.name)
        add(contact, "location/further/content", party.address)
    signatory = add(administration, "respPersons/respPerson")
    add(signatory, "person/name/content", certificate.signatory_name)
    add(signatory, "description/content", certificate.signatory_function)
    add(signatory, "mainSigner", "true")


def _state(statements: Element, text: str, **attributes: str) -> Element:
    statement = add(statements, "statement", **attributes)
    add(statement, "declaration/content", text)
    return statement


def _statements(statements: Element, certificate: Certificate, sections: Sequence[Section]) -> None:
    run = certificate.run
    for sentence in uncertainty_statements(sections):
        _state(statements, sentence)
    adjusted = any(section.phase == Point.Phase.AS_LEFT for section in sections)
    for title, sentences in conformity_statements(sections, adjusted=adjusted):
        _state(statements, f"{title}. {' '.join(sentences)}", refType="basic_conformity")
    outside = [str(line.point) for section in sections for line in section.lines if line.in_scope is False]
    for label, text in (
        (_("Outside the laboratory's accredited scope"), "; ".join(outside)),
        (_("Place of calibration"), run.location),
        (_("Deviations from the procedure"), run.stated_deviations),
        (_("What changes, and why"), run.amendment),
        (_("Remarks"), run.remarks),
    ):
        if text:
            _state(statements, f"{label}: {text}")
    if run.due_on:
        add(_state(statements, _("Due date, as agreed"), refType="basic_recalibration"), "date", run.due_on)
    if Laboratory.get().is_demonstration:
        _state(statements, _("Invented data."))


def _circumstances(results: Element, run: Run) -> None:
    method = add(results, "usedMethods/usedMethod")
    add(method, "name/content", run.revision)
    add(method, "description/content", run.revision.definition.method)
    used = run.standards.select_related("calibration__instrument")
    if calibrations := dict.fromkeys(each.calibration for each in used if each.calibration):
        standards = add(results, "measuringEquipments")
        for calibration in calibrations:
            standard = add(standards, "measuringEquipment")
            add(standard, "name/content", calibration.instrument)
            _identify(standard, ("other", calibration.number, f"{_('Certificate')}: {calibration.issuer}"))
    if recorded := [each for each in Condition if getattr(run, each.value)]:
        conditions = add(results, "influenceConditions")
        for each in recorded:
            condition = add(conditions, "influenceCondition")
            add(condition, "name/content", each.label)
            real = add(condition, "data/quantity/si:real")
            add(real, "si:value", getattr(run, each.value))
            add(real, "si:unit", dsi_word("%" if each == Condition.HUMIDITY else each.unit))


def _column_names(line: Line) -> dict[str, str]:
    function, outputs = line.function, [each.name for each in output_lines(line)]
    indicates = function.states.is_about_indication
    values = {
        States.ERROR: _("Error"),
        States.CORRECTION: _("Correction"),
        States.DEVIATION: _("Deviation"),
        States.VALUE: _("Measured value"),
    }
    names = {
        "nominal": _("Point"),
        "full_scale": _("Range"),
        "reference": _("Reference value") if indicates else _("Measured value"),
        "indication": _("Indication") if indicates else _("Nominal value"),
        "value": values[function.states],
        "difference": _("Deviation"),
        **{f"{EXTRA}{at}": f"{name}: {function.description_of(name)}" for at, name in enumerate(function.columns, 1)},
        "interval_low": _("Low end of the coverage interval"),
        "interval_high": _("High end of the coverage interval"),
        "k": _("k, as printed"),
        "dof": _("Degrees of freedom, as printed"),
        "method": _("Method"),
        "u_mc": _("Standard uncertainty from Monte Carlo"),
        "coverage_factor": "k",
        "coverage_probability": _("Coverage probability"),
        "degrees_of_freedom": _("Degrees of freedom"),
        "lower_limit": _("Lower limit"),
        "upper_limit": _("Upper limit"),
        "tolerance_low": _("Low end of the tolerance, as printed"),
        "tolerance_high": _("High end of the tolerance, as printed"),
        "conformity_percent": _("Probability of conformity, in per cent"),
        "curve": _("Fitted curve"),
    }
    parts = {name: names[name] for name in ("interval_low", "interval_high", "k", "dof", "method", "u_mc")}
    parts |= {"value": _("Value"), "U": "U"} | {f"r{at}": f"r(·, {name})" for at, name in enumerate(outputs, 1)}
    return names | {
        f"{OUTPUT}{at}_{part}": f"{name} [{text}]" for at, name in enumerate(outputs, 1) for part, text in parts.items()
    }
