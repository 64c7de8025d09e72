"""All that a revision's page shows."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labcal.procedures.budgets.formula import formula_html
from labcal.procedures.checks import function_faults, general_faults
from labcal.procedures.definition import Definition, Function
from labcal.procedures.models import Revision
from labcal.procedures.review import wording
from labcal.procedures.review.changes import changes
from labcal.procedures.review.findings import findings_of
from labcal.ui.forms import text_area


class CommentForm(forms.Form):
    text = forms.CharField(label=_("Comment"), max_length=2000, widget=text_area(2))


@dataclass(frozen=True)
class FunctionView:
    function: Function
    definition: Definition

    @property
    def facts(self) -> list[tuple[str, str]]:
        return list(wording.function_facts(self.function).items())

    @property
    def model(self) -> str:
        text = str(self.function.parsed_budget.get("model", "")).strip()
        return formula_html(text) if text else ""

    @property
    def inputs(self) -> list[dict[str, Any]]:
        return [
            {
                "name": name,
                "description": table.get("description", ""),
                "unit": self.function.unit_of(name),
                "source": wording.source_in_words(self.function.source_of(name), self.definition),
                "known": list(wording.known_of(name, self.function).items()),
            }
            for name, table in self.function.inputs.items()
        ]


def revision_context(revision: Revision) -> dict[str, Any]:
    definition, comments = revision.definition, list(revision.comments.select_related("author"))
    findings, is_draft = findings_of(revision), revision.state == Revision.State.DRAFT
    faults = {each.name: list(function_faults(each, definition)) for each in definition.functions if revision.is_open}
    return {
        "revision": revision,
        "facts": list(wording.general_facts(definition).items()),
        "standards": list(definition.standards.values()),
        "functions": [(FunctionView(each, definition), faults.get(each.name)) for each in definition.functions],
        "general_faults": list(general_faults(definition)) if revision.is_open else [],
        "is_sound": not revision.is_open or not any([*general_faults(definition), *faults.values()]),
        "changes": changes(revision.previous.definition, definition) if revision.previous else [],
        "findings": findings,
        "open_findings": sum(not each.acceptance for each in findings),
        "comments": comments,
        "returned": next((each for each in reversed(comments) if each.is_return), None) if is_draft else None,
        "revisions": revision.procedure.revisions.defer("document"),
        "comment_form": CommentForm(),
    }
