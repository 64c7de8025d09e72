"""What a DCC says: who calibrated what and when, and its tables."""

import datetime
from dataclasses import dataclass

from labcal.language import message
from labcal.tables.faults import invalid, quote
from labcal.traceability.dcc.results import ResultTable, result_tables
from labcal.traceability.dcc.xml import NAMESPACES, Element, find_all, parse, text_at, wording

VERSIONS = ("3.1", "3.2", "3.3")

_CORE = "dcc:administrativeData/dcc:coreData"
_LABORATORY = "dcc:administrativeData/dcc:calibrationLaboratory"


@dataclass(frozen=True)
class Document:
    issuer: str
    accreditation: str
    number: str
    date: datetime.date | None
    valid_until: datetime.date | None
    identifications: tuple[str, ...]
    """The serial numbers and other marks of what was calibrated."""
    tables: tuple[ResultTable, ...]


def read_dcc(content: bytes, language: str = "en") -> Document:
    """Names come in `language` where the DCC has it. A signature is not verified."""
    root = parse(content)
    if root.tag != f"{{{NAMESPACES['dcc']}}}digitalCalibrationCertificate":
        raise invalid(message("The file is XML, but not a Digital Calibration Certificate. Choose a DCC, CSV or XLSX."))
    version = root.get("schemaVersion", "")
    if ".".join(version.split(".")[:2]) not in VERSIONS:
        raise invalid(
            message(
                "The DCC is of version “%(version)s”, and labcal reads %(first)s to %(last)s. Paste its table instead.",
                version=quote(version),
                first=VERSIONS[0],
                last=VERSIONS[-1],
            )
        )
    tables = result_tables(root, language)
    if not tables:
        raise invalid(message("The DCC has no results in real numbers. Type the table instead."))
    accreditations = (
        text_at(each, "dcc:reference") or wording(each, "dcc:declaration", language)
        for each in _statements(root, "accredit")
    )
    marks = find_all(root, "dcc:administrativeData/dcc:items//dcc:identification")
    return Document(
        issuer=wording(root, f"{_LABORATORY}/dcc:contact/dcc:name", language),
        accreditation=next(accreditations, "") or text_at(root, f"{_LABORATORY}/dcc:calibrationLaboratoryCode"),
        number=text_at(root, f"{_CORE}/dcc:uniqueIdentifier"),
        date=_date(text_at(root, f"{_CORE}/dcc:endPerformanceDate", f"{_CORE}/dcc:beginPerformanceDate")),
        valid_until=next((_date(text_at(each, "dcc:date")) for each in _statements(root, "recalibration")), None),
        identifications=tuple(text_at(mark, "dcc:value") for mark in marks),
        tables=tables,
    )


def _statements(root: Element, about: str) -> list[Element]:
    statements = find_all(root, "dcc:administrativeData/dcc:statements/dcc:statement")
    return [each for each in statements if about in each.get("refType", "").lower()]


def _date(text: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text[:10])
    except ValueError:
        return None
