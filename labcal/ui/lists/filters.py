"""The boxes above a list. Each makes a form field, and narrows the records by what was put in it."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from labcal.ui.forms import DateInput
from labcal.ui.keys import LONGEST_KEY, folded, key_of
from labcal.ui.lists.matching import among, having
from labcal.ui.lists.texts import Text, keep_matches

Records = QuerySet[Any]


@dataclass(frozen=True)
class Words:
    """Text in any of `paths`, without regard to case or accents."""

    name: str
    label: StrOrPromise
    paths: Sequence[str]
    by_prefix: bool = True
    """For a large table, whose paths end in a `Key`: only their starts are matched, unless the user asks."""
    takes_id: bool = False
    only_where: Mapping[str, Q] = dataclasses.field(default_factory=dict)
    """By path: the records in which this user may search it."""

    def field(self) -> forms.Field:
        return forms.CharField(label=self.label, required=False, max_length=LONGEST_KEY, widget=forms.SearchInput)

    def narrow(self, records: Records, words: str) -> Records:
        """It reads every row, so it is for small tables. Neither database ignores accents by itself."""
        key = key_of(words)
        rows = records.order_by().values_list("pk", *(Cast(path, TextField()) for path in self.paths))
        return records.filter(among("pk", [pk for pk, *texts in rows if any(key in folded(each) for each in texts)]))

    def text(self, words: str, anywhere: bool) -> Text:
        names = {path.rpartition("__")[2]: self.only_where.get(path, Q()) for path in self.paths}
        ids = [int(words)] if self.takes_id and words.isdecimal() and len(words) < 16 else []
        return Text(key_of(words), anywhere, names, self.paths[0].rpartition("__")[0], ids)


@dataclass(frozen=True)
class Choice:
    name: str
    label: StrOrPromise
    choices: Callable[[], Iterable[tuple[Any, Any]]]
    keep: Callable[[Any, str], Records] | None = None
    """Without it, the choice is a value of the field `name`."""

    def field(self) -> forms.Field:
        return forms.ChoiceField(label=self.label, required=False, choices=[("", _("All")), *self.choices()])

    def narrow(self, records: Records, chosen: str) -> Records:
        return self.keep(records, chosen) if self.keep else records.filter(having(records.model, **{self.name: chosen}))


@dataclass(frozen=True)
class Day:
    name: str
    label: StrOrPromise
    lookup: str

    def field(self) -> forms.Field:
        return forms.DateField(label=self.label, required=False, widget=DateInput, input_formats=["%Y-%m-%d"])

    def narrow(self, records: Records, day: Any) -> Records:
        return records.filter(having(records.model, **{self.lookup: day}))


Filter = Words | Choice | Day


def narrow(records: Records, filters: Iterable[Filter], wanted: Mapping[str, Any]) -> Records:
    """By what was put in each box. Texts in a large table come last, and together."""
    texts = []
    for each in filters:
        if not (value := wanted[each.name]):
            continue
        if isinstance(each, Words) and not key_of(value):
            return records.none()
        if isinstance(each, Words) and each.by_prefix:
            texts.append(each.text(value, wanted["anywhere"]))
        else:
            records = each.narrow(records, value)
    return keep_matches(records, texts) if texts else records


def period(path: str) -> list[Filter]:
    return [
        Day("since", gettext_lazy("From date"), f"{path}__gte"),
        Day("until", gettext_lazy("To date"), f"{path}__lte"),
    ]
