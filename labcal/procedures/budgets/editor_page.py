"""The editor's page, for any budget that is given as TOML text."""

from collections.abc import Callable
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from labcal.audit.models import digest
from labcal.metrology import Refusal
from labcal.metrology.source import plain_lines
from labcal.procedures.budgets.editor.document import write_document
from labcal.procedures.budgets.editor.draft import MOST_ROWS, Draft
from labcal.procedures.budgets.editor.inputs import COMPONENT_KINDS
from labcal.procedures.budgets.editor.layout import RowView
from labcal.procedures.budgets.editor.preview import preview_draft, preview_text
from labcal.procedures.budgets.editor.rows import NoBox, posted_rows
from labcal.procedures.budgets.formula import formula_html
from labcal.ui.refusals import engine_refusals


@dataclass
class _Editing:
    text: str
    """What is being edited or, under a draft, the text whose comments are to be kept."""
    draft: Draft | None = None
    refusals: list[str] = field(default_factory=list)

    def open_forms(self) -> None:
        try:
            draft = Draft.of(self.text)
        except Refusal:
            self.refusals.append(_("The forms open once this text is valid TOML."))
        except NoBox as place:
            reason = _("The forms have no box for %(key)s as it is written. Mend it here, then go to the forms.")
            self.refusals.append(reason % {"key": place})
        else:
            if draft.is_too_large:
                reason = _("A budget of more than %(count)s quantities and components is edited as text.")
                self.refusals.append(reason % {"count": MOST_ROWS})
            else:
                self.draft = draft

    def written(self) -> str:
        if not self.draft:
            return self.text
        assembly = self.draft.assemble()
        if not assembly.is_whole:
            raise ValidationError(_("Each input, result and curve needs a name of its own. Mend the marked box."))
        with engine_refusals():
            return write_document(assembly.budget, self.text)


def editor_page(
    request: HttpRequest,
    *,
    text: str,
    save: Callable[[str], HttpResponse],
    title: str,
    back: str,
    can_simulate: bool = False,
) -> HttpResponse:
    """Empty text starts a new budget. `save` gets the new text, and may refuse it with a ValidationError.

    With `can_simulate`, a second button saves too, and posts `simulate`.
    """
    is_live = "HX-Request" in request.headers
    version = digest(text)
    if "text" not in request.POST:
        editing = _Editing(text)
        editing.open_forms()
    else:
        editing = _posted(request)
        step = "" if is_live else request.POST.get("step", request.POST.get("simulate"))
        seen = request.POST.get("version", version)
        try:
            if step == "save" and seen == version:
                return save(editing.written())
            if step == "save":
                raise ValidationError(_("Somebody changed this budget meanwhile. Save again to replace their version."))
            version = seen
            if step == "text":
                editing = _Editing(editing.written())
            elif step == "forms" and not editing.draft:
                editing.open_forms()
        except ValidationError as refusal:
            editing.refusals += refusal.messages
    context = {"editing": editing, "version": version, "title": title, "back": back, **_shown(editing)}
    context["can_simulate"] = can_simulate
    return render(request, "budgets/editor/_live.html" if is_live else "budgets/editor/page.html", context)


def _posted(request: HttpRequest) -> _Editing:
    editing = _Editing(plain_lines(request.POST["text"]))
    if "model" in request.POST:
        editing.draft = Draft(posted_rows(request.POST))
        for action in request.POST.getlist("action"):
            editing.draft.act(action)
        editing.draft.follow_model()
    return editing


def _shown(editing: _Editing) -> dict[str, object]:
    draft = editing.draft
    if not draft:
        return {"preview": preview_text(editing.text)}
    preview = preview_draft(draft)
    return {
        "preview": preview,
        "draft": draft,
        "root": RowView(draft.root, draft, preview),
        "formula": formula_html(draft.root["model"]) if draft.equations else "",
        "component_kinds": list(COMPONENT_KINDS.items())[:4],
    }
