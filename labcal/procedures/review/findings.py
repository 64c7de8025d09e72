"""The assessor's findings on a revision, each with its acceptance if it has one."""

from dataclasses import dataclass
from functools import lru_cache

from labcal.audit.models import digest
from labcal.language import Message
from labcal.metrology import Refusal, Result, parse_budget
from labcal.procedures.assessor import Finding, assess
from labcal.procedures.budgets.editor.phrasing import advice
from labcal.procedures.checks import function_faults
from labcal.procedures.definition import Function
from labcal.procedures.models import Acceptance, Revision
from labcal.procedures.samples import simulate_briefly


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
        return advice(self.message)


@lru_cache(maxsize=64)
def _simulated(budget: str) -> Result:
    return simulate_briefly(parse_budget(budget))


def _assessed(function: Function, field: str) -> list[Finding]:
    """Every run is checked by Monte Carlo, so the reviewer sees beforehand what that would say."""
    try:
        result, failures = _simulated(function.budget), []
    except Refusal as refusal:
        result, failures = None, [Finding(refusal.code, refusal.message, refusal.where)]
    return [*assess(function.parsed_budget, function=function, field=field, result=result), *failures]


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
        for finding in _assessed(function, definition.field):
            key, said = digest([judged, finding.key]), (function.name, finding.message.to_dict())
            reason = next((each.reason for each in reversed(earlier) if (each.function, each.message) == said), "")
            found[key] = Raised(function.name, finding.code, finding.message, key, accepted.get(key), reason)
    return list(found.values())
