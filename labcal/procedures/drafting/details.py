"""The form for what a revision's functions share: its texts, its environment and its standards."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import count
from typing import Any

from django import forms
from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.instruments.models import Instrument
from labcal.procedures.definition import INSTRUMENT, Condition, Definition, Discipline, Need
from labcal.procedures.models import Revision
from labcal.ui.forms import NumberField, SuggestingInput, WithRows, text_area

MOST_STANDARDS = 30


class DraftForm(forms.Form):
    """It refuses, once, to overwrite what somebody else saved since the page was opened."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def watch(self, revision: Revision) -> None:
        self.fields["seen"].initial = self.current = revision.fingerprint

    def clean_seen(self) -> None:
        if self.cleaned_data["seen"] and self.cleaned_data["seen"] != self.current:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["seen"] = self.current
            self.add_error(
                None, gettext("The draft has changed since you opened this page. Save again to keep what you see here.")
            )


class NeedForm(forms.Form):
    key = forms.CharField(widget=forms.HiddenInput, required=False)
    description = forms.CharField(label=_("Standard"), max_length=200)
    kind = forms.CharField(label=_("Kind"), max_length=60)

    def __init__(self, *args: Any, kinds: list[str], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["kind"].widget = SuggestingInput(kinds)


NeedRows = forms.formset_factory(NeedForm, extra=1, can_delete=True, max_num=MOST_STANDARDS, validate_max=True)


class DetailsForm(DraftForm, WithRows):
    code = forms.CharField(label=_("Code"), max_length=40, help_text=_("It is fixed once a revision is approved."))
    title = forms.CharField(label=_("Title"), max_length=200)
    field = forms.ChoiceField(
        label=_("Field"),
        choices=Discipline.choices,
        initial=Discipline.OTHER,
        help_text=_("It decides which components the assessor's checks expect."),
    )
    method = forms.CharField(
        label=_("Method"),
        max_length=20_000,
        required=False,
        widget=text_area(6),
        help_text=_("Printed on the certificate."),
    )

    def __init__(self, *args: Any, revision: Revision | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.before = revision.definition if revision else None
        self.current = ""
        for condition in Condition:
            names = {"condition": condition.label, "unit": condition.unit}
            for end, label in (
                ("lower", gettext("%(condition)s from (%(unit)s)")),
                ("upper", gettext("%(condition)s to (%(unit)s)")),
            ):
                self.fields[f"{condition}_{end}"] = NumberField(label=label % names, required=False)
        if revision:
            self._start_from(revision)
        needs = self.before.standards.items() if self.before else ()
        kinds = Instrument.objects.exclude(kind="").order_by("kind").values_list("kind", flat=True).distinct()
        self.rows = NeedRows(
            self.data if self.is_bound else None,
            prefix="standards",
            initial=[{"key": key, **need.model_dump()} for key, need in needs],
            form_kwargs={"kinds": list(kinds)},
        )

    def _start_from(self, revision: Revision) -> None:
        self.watch(revision)
        definition = revision.definition
        self.initial = {"code": revision.procedure.code, **definition.model_dump(include={"title", "field", "method"})}
        for condition, limits in definition.environment.items():
            self.initial |= {f"{condition}_{end}": format(limit, "f") for end, limit in limits.model_dump().items()}
        self.fields["code"].disabled = revision.number > 1

    @property
    def limits(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"{condition}_lower"], self[f"{condition}_upper"]) for condition in Condition]

    def clean(self) -> None:
        for pair in self.limits:
            lower, upper = (self.cleaned_data.get(each.name) for each in pair)
            if lower is None or upper is None:
                continue
            if bool(lower) != bool(upper):
                self.add_error(pair[bool(lower)].name, gettext("Give both limits, or neither."))
            elif lower and Decimal(lower) > Decimal(upper):
                self.add_error(pair[1].name, gettext("The upper limit is below the lower one. Swap them."))

    def definition(self) -> Definition:
        data = self.cleaned_data
        return Definition.model_validate(
            {
                "title": data["title"],
                "method": data["method"].replace("\r\n", "\n"),
                "field": data["field"],
                "environment": {
                    each: {"lower": data[f"{each}_lower"], "upper": data[f"{each}_upper"]}
                    for each in Condition
                    if data[f"{each}_lower"]
                },
                "standards": dict(self._standards()),
                "functions": self.before.functions if self.before else (),
            }
        )

    def _standards(self) -> Iterator[tuple[str, Need]]:
        """A new one never gets the key of one that was removed: the inputs that used that one would switch to it."""
        unclaimed = set(self.before.standards if self.before else ())
        sources = (
            [each for function in self.before.functions for each in function.sources.values()] if self.before else []
        )
        taken = {INSTRUMENT, *unclaimed, *(key for source in sources for key in (source.standard, source.display))}
        for row in self.rows:
            if row in self.rows.deleted_forms or not row.cleaned_data:
                continue
            key, kind = row.cleaned_data["key"], row.cleaned_data["kind"]
            if key not in unclaimed:
                stem = slugify(kind)[:60] or "standard"
                key = next(each for n in count(1) if (each := stem if n == 1 else f"{stem}-{n}") not in taken)
            unclaimed.discard(key)
            taken.add(key)
            yield key, Need(kind=kind, description=row.cleaned_data["description"])
