"""The demonstration's procedures on their way through review."""

from collections.abc import Mapping
from typing import Any

from labcal.accounts.models import User
from labcal.procedures import services
from labcal.procedures.definition import Definition
from labcal.procedures.models import Revision
from labcal.procedures.review.findings import findings_of


def approve(draft: Revision, reasons: Mapping[str, str], *, author: User, reviewer: User) -> None:
    """`reasons` are by the code of each finding."""
    services.send_for_review(draft, by=author)
    accepted = {each.fingerprint: reasons[each.code] for each in findings_of(draft)}
    services.accept_findings(draft, accepted, by=reviewer)
    services.approve_revision(draft, by=reviewer)


def propose(approved: Revision, entry: Mapping[str, Any], *, author: User) -> None:
    draft, document = services.revise(approved.procedure, by=author), approved.definition.to_document()
    function = document["functions"][0]
    for part, key in ((document, "method"), (function, "budget")):
        part[key] = part[key].replace(entry[key]["old"], entry[key]["new"])
    function["sources"][function["indication"]]["repeats"] = entry["repeats"]
    services.edit_draft(draft, Definition.model_validate(document), by=author)
    services.add_comment(draft, entry["comment"], by=author)
    services.send_for_review(draft, by=author)
