"""Finding typed texts in a long list, among the rows that its other filters keep.

No index says whether two large sets of rows meet, so the smaller one is read: the rows that hold the text, from the
index of pieces, or the rows that the other filters keep. Only a list with many matches is then walked.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import connection
from django.db.models import BooleanField, Exists, ExpressionWrapper, F, OuterRef, Q, QuerySet
from django.db.models.expressions import RawSQL

from labcal.ui.keys import begins
from labcal.ui.lists import matching
from labcal.ui.lists.matching import among, by_walking
from labcal.ui.substrings import MARK, any_holds, ids_holding

SAMPLED = 61
HOLDER_COST = {"sqlite": 1.0, "postgresql": 0.5}
"""The time to read a row from the index of pieces, over the time to test a row for the text."""


@dataclass(frozen=True)
class Text:
    key: str
    anywhere: bool
    names: Mapping[str, Q]
    """The keys of which one must hold it, each with the rows in which it may be searched."""
    relation: str = ""
    """The foreign key to the table that has those keys, if it is not the list's own."""
    ids: Collection[int] = ()
    """Rows that match whatever their keys hold."""

    def held_by(self, name: str) -> Q:
        return Q(**{f"{name}__contains": self.key}) if self.anywhere else begins(name, self.key)

    def in_any(self, names: Iterable[str]) -> Q:
        return Q(*(self.held_by(name) & self.names[name] for name in names), _connector=Q.OR)

    @property
    def indexed(self) -> str:
        return self.key if self.anywhere else MARK + self.key


@dataclass(frozen=True)
class Sample:
    """What evenly spaced rows show of a text. It only chooses the way, and never which rows match."""

    kept: int
    holding: int
    seen_in: Sequence[str]

    @classmethod
    def of(cls, text: Text, kept: QuerySet[Any]) -> "Sample":
        steps = ",".join(f"({step})" for step in range(1, SAMPLED + 1))
        last = f"(SELECT max(id) FROM {kept.model._meta.db_table})"
        spaced = RawSQL(f"SELECT {last} * column1 / {SAMPLED} FROM (VALUES {steps}) steps", [])
        tests = [Q(Exists(kept.filter(pk=OuterRef("pk")))), *map(text.held_by, text.names)]
        rows = kept.model._default_manager.filter(pk__in=spaced).order_by()
        answers = list(rows.values_list(*(ExpressionWrapper(test, BooleanField()) for test in tests)))
        seen_in = [name for at, name in enumerate(text.names, 1) if any(row[at] for row in answers)]
        return cls(sum(row[0] for row in answers), sum(any(row[1:]) for row in answers), seen_in)

    @property
    def is_common(self) -> bool:
        """Then the index of pieces costs more than it saves."""
        return self.holding > SAMPLED * 2 / 3


def keep_matches(records: QuerySet[Any], texts: Sequence[Text]) -> QuerySet[Any]:
    """The records, which have no annotations, that hold all of the texts. At most one is in their own keys."""
    relations = [text for text in texts if text.relation]
    related = Q(*(_related_test(records, text) for text in relations))
    kept = walked = records.filter(by_walking(related))
    held = Q()
    if len(texts) > len(relations):
        (own,) = (text for text in texts if not text.relation)
        sample = Sample.of(own, kept)
        held = by_walking(_own_test(records, own, sample) | among("pk", own.ids))
        # SQLite tests in the order written, and a text takes longer than most filters.
        is_first = 2 * sample.holding <= sample.kept
        walked = records.model._default_manager.filter(held) & kept if is_first else kept.filter(held)
        if HOLDER_COST[connection.vendor] * sample.holding <= sample.kept and not sample.is_common:
            matches = records.filter(related, by_walking(own.in_any(own.names)))
            return _listed_if_few(kept, [*ids_holding(matches, own.indexed, matching.FEW + 1), *own.ids], walked)
    # Asking in the order of a relation makes either database read its index.
    matches = records.filter(related, held).order_by(*(F(text.relation) for text in relations))
    return _listed_if_few(kept, _first_ids(matches), walked)


def _listed_if_few(kept: QuerySet[Any], found: Collection[int], walked: QuerySet[Any]) -> QuerySet[Any]:
    return kept.filter(among("pk", found)) if len(found) <= matching.FEW else walked


def _related_test(records: QuerySet[Any], text: Text) -> Q:
    """The key's own table is asked first. Left to itself, either database may start from the other end of the join."""
    related = records.model._meta.get_field(text.relation).related_model
    holders = related._default_manager.filter(text.in_any(text.names))
    found = _first_ids(holders.order_by())
    return among(text.relation, found) if len(found) <= matching.FEW else Q(**{f"{text.relation}__in": holders})


def _first_ids(records: QuerySet[Any]) -> list[int]:
    return list(records.values_list("pk", flat=True)[: matching.FEW + 1])


def _own_test(records: QuerySet[Any], text: Text, sample: Sample) -> Q:
    """It spares each row the keys that hold the text nowhere."""
    unseen = [name for name in text.names if name not in sample.seen_in]
    if sample.is_common or not unseen:
        return text.in_any(text.names)
    return text.in_any(sample.seen_in) | (any_holds(records.model, unseen, text.indexed) & text.in_any(unseen))
