"""The boxes above a list. Each makes a form field, and narrows the records by what was put in it."""

import dataclasses
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from django import forms
from django.db.models import Q, QuerySet, TextField
from django.db.models.expressions import RawSQL
from django.db.models.functions import Cast
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from labcal.ui.forms import DateInput
from labcal.ui.keys import LONGEST_KEY, begins, folded, key_of
from labcal.ui.substrings import ids_holding

Records = QuerySet[Any]

FEW = 5000


@dataclass(frozen=True)
class Words:
    """Text in any of `paths`, without regard to case or accents."""

    name: str
    label: StrOrPromise
    paths: Sequence[str]
    by_prefix: bool = True
    """For a large table, whose paths end in a `KeyField`: only their starts are matched, unless the user asks."""
    takes_id: bool = False
    only_where: Mapping[str, Q] = dataclasses.field(default_factory=dict)
    """By path to another table: the records in which this user may search it."""

    def field(self) -> forms.Field:
        return forms.CharField(label=self.label, required=False, max_length=LONGEST_KEY, widget=forms.SearchInput)

    def narrow(self, records: Records, words: str, anywhere: bool) -> Records:
        if not self.by_prefix:
            return _containing(records, self.paths, words)
        if not (key := key_of(words)):
            return records.none()
        # Few matches are best found from their indexes, and many by walking the list in its own order.
        listed = {int(words)} if self.takes_id and words.isdecimal() and len(words) < 16 else set()
        common = Q()
        for path in self.paths:
            allowed = self.only_where.get(path, Q())
            if (found := _few(records.filter(allowed), path, key, anywhere)) is None:
                common |= allowed & Q(**{f"{path}__{'contains' if anywhere else 'startswith'}": key})
            else:
                listed.update(found)
        return records.filter(common | _among("pk", listed))


def _few(records: Records, path: str, key: str, anywhere: bool) -> list[int] | None:
    """The ids of the records that match, or None where there are many.

    The key's own table is asked first. Left to itself, either database may start from the other end of the joins.
    """
    *steps, name = path.split("__")
    model = reduce(lambda near, step: near._meta.get_field(step).related_model, steps, records.model)
    if anywhere:
        found = ids_holding(model._meta.get_field(name), key, FEW + 1)
    else:
        found = _first_ids(model._default_manager.filter(begins(name, key)))
    if steps and len(found) <= FEW:
        found = _first_ids(records.filter(_among("__".join(steps), found)))
    return found if len(found) <= FEW else None


def _first_ids(records: Records) -> list[int]:
    return list(records.order_by().values_list("pk", flat=True)[: FEW + 1])


def _among(path: str, ids: Collection[int]) -> Q:
    """Written out, because preparing thousands of parameters takes longer than the query."""
    return Q(**{f"{path}__in": RawSQL(",".join(f"{pk:d}" for pk in ids), []) if ids else []})


def _containing(records: Records, paths: Sequence[str], words: str) -> Records:
    """It reads every row, so it is for small tables. Neither database ignores accents by itself."""
    key, rows = key_of(words), records.order_by().values_list("pk", *(Cast(path, TextField()) for path in paths))
    return records.filter(
        _among("pk", [pk for pk, *texts in rows if key and any(key in folded(each) for each in texts)])
    )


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
