"""Checking a certificate from its file alone: budget → result → stated figures → DCC → page."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from pypdf import PdfReader

from labcal.certificates.proof import dcc_tables, evaluation
from labcal.certificates.proof.faults import Unsound
from labcal.certificates.proof.identity import Signer
from labcal.certificates.proof.page import OWN_LAYOUT, Pages
from labcal.certificates.proof.recomputation import recompute
from labcal.certificates.proof.signature import check_signature
from labcal.certificates.proof.stated import Cells, StatedTable, stated_tables
from labcal.language import Message, message
from labcal.metrology import Refusal
from labcal.traceability.dcc.xml import find_all, parse, text_at

_CORE = "dcc:administrativeData/dcc:coreData"


def verify(pdf: bytes, trusted: Sequence[Signer] | None = None) -> Iterator[Message]:
    """Says what holds, step by step, and raises `Unsound` at the first thing that does not."""
    if b"%PDF-" not in pdf[:1024]:
        raise Unsound(message("The file is not a PDF."))
    with _failing_as(message("The file is damaged or was changed: its signature cannot be read.")):
        signer = check_signature(pdf)
        name = message("%(name)s (self-signed)", name=signer.name) if signer.is_self_signed else signer.name
    yield message("Signer: %(name)s. SHA-256 fingerprint: %(print)s.", name=name, print=signer.fingerprint)
    yield message("The signature is intact, and nothing was changed or appended after it.")
    if trusted is None:
        yield message(
            "Notice: the signer was not checked, and anybody can make a key with any name. "
            "Get the laboratory's public certificate and give it with --trust."
        )
    elif signer in trusted:
        yield message("The signer is the one that you trust.")
    else:
        raise Unsound(message("The signer is not the one that you trust: the file was signed with another key."))
    yield from _check_figures(pdf)


@contextmanager
def _failing_as(reason: Message) -> Iterator[None]:
    """A stranger's file can trip a parser in any way at all."""
    try:
        yield
    except Unsound:
        raise
    except Refusal as refusal:
        raise Unsound(message("%(reason)s %(cause)s", reason=reason, cause=refusal.message)) from refusal
    except Exception as error:
        raise Unsound(reason) from error


def attachments_of(reader: PdfReader) -> dict[str, bytes]:
    found = {}
    for attachment in reader.attachment_list:
        if attachment.name in found:
            raise Unsound(message("The file has two attachments called %(name)s.", name=attachment.name))
        found[attachment.name] = attachment.content
    return found


def _check_figures(pdf: bytes) -> Iterator[Message]:
    with _failing_as(message("The file's attachments cannot be read.")):
        reader = PdfReader(io.BytesIO(pdf))
        attachments = attachments_of(reader)
    if dcc_tables.FILE_NAME not in attachments:
        raise Unsound(message("The file has no dcc.xml, so it is not a certificate as labcal issues them."))
    with _failing_as(message("dcc.xml is not as labcal writes it.")):
        root = parse(attachments[dcc_tables.FILE_NAME])
        number, tables = text_at(root, f"{_CORE}/dcc:uniqueIdentifier"), dcc_tables.read_tables(root)
        if not (number and tables and all(table.rows for table in tables)):
            raise ValueError("no results")
    yield message("Certificate: %(number)s.", number=number)
    if evaluation.FILE_NAME in attachments:
        with _failing_as(message("evaluation.json is not as labcal writes it.")):
            attached = evaluation.Attached.model_validate_json(attachments[evaluation.FILE_NAME])
            _check_evaluation(attached, number, tables)
        yield message(
            "Points recomputed from their budgets: %(count)s. All agree with evaluation.json and dcc.xml.",
            count=len(attached.points),
        )
    else:
        yield message("Notice: the figures were not recomputed, because the file has no evaluation.json.")
    if find_all(root, f".//dcc:statement[@refType='{OWN_LAYOUT}']"):
        yield message("Notice: the page was not compared with dcc.xml, because it has the laboratory's own layout.")
        return
    with _failing_as(message("The page cannot be compared with dcc.xml.")):
        Pages(reader, text_at(root, f"{_CORE}/dcc:mandatoryLangCodeISO639_1")).check(number, tables)
    yield message("The tables of results on the page show the figures of dcc.xml.")


def _check_evaluation(attached: evaluation.Attached, number: str, in_dcc: Sequence[StatedTable]) -> None:
    if attached.certificate.split() != number.split():
        raise Unsound(message("evaluation.json and dcc.xml belong to different certificates."))
    groups = attached.points_by_table()
    for source, points in zip(attached.tables, groups, strict=True):
        for point in points:
            with _at(source.function["name"], point.nominal), _failing_as(message("It cannot be recomputed.")):
                recompute(point)
    tables = [as_in_dcc(table) for table in stated_tables(attached.sections())]
    if list(map(_outline, tables)) != list(map(_outline, in_dcc)):
        raise Unsound(message("evaluation.json and dcc.xml do not hold the same tables and points."))
    for table, dcc, source, points in zip(tables, in_dcc, attached.tables, groups, strict=True):
        for row, dcc_row, point in zip(table.rows, dcc.rows, points, strict=True):
            with _at(table.function, point.nominal):
                _compare(evaluation.FILE_NAME, point.stated, row)
                _compare(dcc_tables.FILE_NAME, dcc_row, row)
        _compare(evaluation.FILE_NAME, source.stated_curve, table.curve)
        _compare(dcc_tables.FILE_NAME, dcc.curve, table.curve)
        units = {name: unit for name, unit in dcc.units.items() if name in table.units or unit not in ("", "\\one")}
        _compare(dcc_tables.FILE_NAME, units, table.units)


def as_in_dcc(table: StatedTable) -> StatedTable:
    units = {name: dcc_tables.dsi_word(unit) for name, unit in table.units.items()}
    return replace(table, function=" ".join(dcc_tables.xml_text(table.function).split()), units=units)


def _outline(table: StatedTable) -> object:
    return table.function, table.states, table.before_adjustment, len(table.rows)


@contextmanager
def _at(function: str, point: str) -> Iterator[None]:
    try:
        yield
    except Unsound as fault:
        reason = message("%(function)s, point %(point)s: %(cause)s", function=function, point=point, cause=fault.reason)
        raise Unsound(reason) from fault


def _compare(file: str, stated: Cells, computed: Cells) -> None:
    for name in {**computed, **stated}:
        if stated.get(name) != computed.get(name):
            raise Unsound(
                message(
                    "%(file)s states %(name)s as %(stated)s, but recomputing gives %(computed)s.",
                    file=file,
                    name=name,
                    stated=stated.get(name, "—"),
                    computed=computed.get(name, "—"),
                )
            )
