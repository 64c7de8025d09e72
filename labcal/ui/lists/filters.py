"""The boxes above a list. Each makes a form field, and narrows the records by what was put in it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from labcal.ui.forms import DateInput
from labcal.ui.keys import LONGEST_KEY, begins, key_of
from labcal.ui.paging import COUNTED

Records = QuerySet[Any]


@dataclass(frozen=True)
class Words:
    """Text in any of `paths`. A path that ends in `_key` is a `KeyField`."""

    name: str
    label: StrOrPromise
    paths: Sequence[str]
    by_prefix: bool = True
    """For a large table: only the start of each key is matched, unless the user asks for more."""
    takes_id: bool = False

    def field(self) -> forms.Field:
        return forms.CharField(label=self.label, required=False, max_length=LONGEST_KEY, widget=forms.SearchInput)

    def narrow(self, records: Records, words: str, anywhere: bool) -> Records:
        by_id = [Q(pk=int(words))] if self.takes_id and words.isdecimal() and len(words) < 16 else []
        if anywhere or not self.by_prefix:
            return records.filter(reduce(or_, [*by_id, *(_contains(path, words) for path in self.paths)]))
        # Few matches are best found from their indexes, and many by walking the list in its own order.
        first, *others = (
            records.filter(each).order_by().values_list("pk", flat=True)
            for each in [*by_id, *(_begins(records, path, words) for path in self.paths)]
        )
        found = list(first.union(*others, all=True)[: COUNTED + 1])
        if len(found) <= COUNTED:
            return records.filter(pk__in=found)
        starts = (Q(**{f"{path}__startswith": key_of(words)}) for path in self.paths)
        return records.filter(reduce(or_, [*by_id, *starts]))


def _begins(records: Records, path: str, words: str) -> Q:
    """Past two joins SQLite starts from the wrong end, unless the far records are given to it as a list."""
    *steps, key = path.split("__")
    if len(steps) <= 2:
        return begins(path, words)
    model = reduce(lambda near, step: near._meta.get_field(step).related_model, steps, records.model)
    return Q(**{"__".join([*steps, "in"]): model._default_manager.filter(begins(key, words))})


def _contains(path: str, words: str) -> Q:
    return Q(**{f"{path}__contains": key_of(words)}) if path.endswith("_key") else Q(**{f"{path}__icontains": words})


@dataclass(frozen=True)
class Choice:
    name: str
    label: StrOrPromise
    choices: Callable[[], Iterable[tuple[Any, Any]]]
    keep: Callable[[Any, str], Records] | None = None
    """Without it, the choice is a value of the field `name`."""

    def field(self) -> forms.Field:
        return forms.ChoiceField(label=self.label, required=False, choices=[("", _("All")), *self.choices()])

    def narrow(self, records: Records, chosen: str, anywhere: bool) -> Records:
        return self.keep(records, chosen) if self.keep else records.filter(**{self.name: chosen})


@dataclass(frozen=True)
class Day:
    name: str
    label: StrOrPromise
    lookup: str

    def field(self) -> forms.Field:
        return forms.DateField(label=self.label, required=False, widget=DateInput, input_formats=["%Y-%m-%d"])

    def narrow(self, records: Records, day: Any, anywhere: bool) -> Records:
        return records.filter(**{self.lookup: day})


Filter = Words | Choice | Day


def period(path: str) -> list[Filter]:
    return [
        Day("since", gettext_lazy("From date"), f"{path}__gte"),
        Day("until", gettext_lazy("To date"), f"{path}__lte"),
    ]
