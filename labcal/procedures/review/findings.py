"""The assessor's findings on a revision, each with its acceptance if it has one."""

from dataclasses import dataclass

from labcal.audit.models import digest
from labcal.language import Message
from labcal.procedures.assessor import assess
from labcal.procedures.checks import function_faults
from labcal.procedures.models import Acceptance, Revision
from labcal.ui.refusals import say


@dataclass(frozen=True)
class Raised:
    function: str
    code: str
    message: Message
    fingerprint: str
    acceptance: Acceptance | None = None
    earlier_reason: str = ""
    """Why the same finding was accepted before the budget changed, or in an earlier revision."""

    @property
    def text(self) -> str:
        return say(self.message)


def findings_of(revision: Revision) -> list[Raised]:
    """A function that cannot run has none yet. An approved revision keeps those that it was approved with."""
    accepted = {each.fingerprint: each for each in revision.acceptances.select_related("accepted_by")}
    if not revision.is_open:
        return [
            Raised(each.function, each.code, Message.from_dict(each.message), key, each)
            for key, each in accepted.items()
        ]
    earlier = list(Acceptance.objects.filter(revision__procedure=revision.procedure_id))
    definition, found = revision.definition, {}
    for function in definition.functions:
        if any(function_faults(function, definition)):
            continue
        judged = function.model_dump(mode="json", include={"name", "budget", "sources", "output"})
        for finding in assess(function.parsed_budget, function=function, field=definition.field):
            key, said = digest([judged, finding.key]), (function.name, finding.message.to_dict())
            reason = next((each.reason for each in reversed(earlier) if (each.function, each.message) == said), "")
            found[key] = Raised(function.name, finding.code, finding.message, key, accepted.get(key), reason)
    return list(found.values())
