"""The steps that most views share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Page
from django.db.models import Model, QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header

from labcal.ui.forms import ReasonForm, show_refusal
from labcal.ui.paging import CappedPaginator

Form = TypeVar("Form", bound=BaseForm)
Record = TypeVar("Record", bound=Model)


def bind(request: HttpRequest, form_class: type[Form], **options: Any) -> Form:
    """The form with what was posted, or unbound on a first visit."""
    return form_class(request.POST, request.FILES, **options) if request.method == "POST" else form_class(**options)


def form_page(
    request: HttpRequest,
    form: BaseForm,
    act: Callable[[], HttpResponse],
    template: str = "ui/form_page.html",
    **context: Any,
) -> HttpResponse:
    """Act on a valid form. Otherwise, or if the service refuses, show it again with all that was typed."""
    if form.is_valid():
        try:
            return act()
        except ValidationError as refusal:
            show_refusal(form, refusal)
    return render(request, template, {"form": form, **context})


def ask_reason(
    request: HttpRequest, record: Any, act: Callable[[str], object], *, title: str, button: str
) -> HttpResponse:
    """A step that needs a reason, and then leads back to the record's page."""
    form = bind(request, ReasonForm)

    def act_and_go_back() -> HttpResponse:
        act(form.cleaned_data["reason"])
        return redirect(record)

    return form_page(request, form, act_and_go_back, title=title, button=button, back=record.get_absolute_url())


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """For a button with no form around it: the reasons appear on the page that comes next."""
    try:
        yield
    except ValidationError as refusal:
        for reason in refusal.messages:
            messages.error(request, reason)


def page_of(request: HttpRequest, records: QuerySet[Record], rows: QuerySet[Any] | None = None) -> Page[Record]:
    paginator = CappedPaginator(records, request.GET.get("page", ""), rows)
    return paginator.get_page(paginator.wanted)


def download(content: bytes, name: str, media_type: str) -> HttpResponse:
    """Always an attachment: a stored file is never shown as a page of this site."""
    disposition = content_disposition_header(as_attachment=True, filename=" ".join(name.replace("/", "-").split()))
    return HttpResponse(content, content_type=media_type, headers={"Content-Disposition": disposition or "attachment"})
