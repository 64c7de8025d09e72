"""Finding typed texts in a long list, among the rows that its other filters keep.

No index says whether two large sets of rows meet, so the smaller one is read: the rows that hold the text, from the
index of pieces, or the rows that the other filters keep. Only a list with many matches is then walked.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db import connection
from django.db.models import BooleanField, Exists, ExpressionWrapper, F, OuterRef, Q, QuerySet
from django.db.models.expressions import RawSQL

from labcal.ui.keys import begins
from labcal.ui.lists import matching
from labcal.ui.lists.matching import among, by_walking
from labcal.ui.substrings import MARK, ids_holding

SAMPLED = 61
HOLDER_COST = {"sqlite": 1.0, "postgresql": 1.5}
"""The time to reach a row from the index of pieces, over the time to test a row for the text."""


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

    @property
    def test(self) -> Q:
        tests = (self.held_by(name) & allowed for name, allowed in self.names.items())
        return Q(*tests, among("pk", self.ids), _connector=Q.OR)

    def holders(self, records: QuerySet[Any], limit: int) -> list[int]:
        """Those whose keys hold it."""
        piece = self.key if self.anywhere else MARK + self.key
        return ids_holding(records.filter(by_walking(self.test)), self.names, piece, limit)

    def only_in(self, names: Iterable[str]) -> "Text":
        return replace(self, names={name: self.names[name] for name in names})


def keep_matches(records: QuerySet[Any], texts: Sequence[Text]) -> QuerySet[Any]:
    """The records, which have no annotations, that hold all of the texts. At most one is in their own keys."""
    relations = [text for text in texts if text.relation]
    related = Q(*(_related_test(records, text) for text in relations))
    kept, held = records.filter(by_walking(related)), Q()
    if len(texts) > len(relations):
        (own,) = (text for text in texts if not text.relation)
        own, is_rarer = _sampled(own, kept)
        held = by_walking(own.test)
        if is_rarer:
            # SQLite tests in the order written, so the text comes first.
            walked = records.model._default_manager.filter(held) & kept
            return _listed_if_few(kept, [*own.holders(kept, matching.FEW + 1), *own.ids], walked)
    # Asking in the order of a relation makes either database read its index.
    matches = records.filter(related, held).order_by(*(F(text.relation) for text in relations))
    return _listed_if_few(kept, list(matches.values_list("pk", flat=True)[: matching.FEW + 1]), kept.filter(held))


def _listed_if_few(kept: QuerySet[Any], found: Collection[int], walked: QuerySet[Any]) -> QuerySet[Any]:
    return kept.filter(among("pk", found)) if len(found) <= matching.FEW else walked


def _related_test(records: QuerySet[Any], text: Text) -> Q:
    """The key's own table is asked first. Left to itself, either database may start from the other end of the join."""
    related = records.model._meta.get_field(text.relation).related_model._default_manager.all()
    holders = text.holders(related, matching.FEW + 1)
    if len(holders) > matching.FEW:
        return Q(**{f"{text.relation}__in": related.filter(text.test)})
    return among(text.relation, holders)


def _sampled(text: Text, kept: QuerySet[Any]) -> tuple[Text, bool]:
    """The text without the keys that hold it nowhere, and whether it seems to be in fewer rows than are kept.

    The sample only chooses the way. The index confirms that a key can be left out.
    """
    rows = kept.model._default_manager.order_by()
    tests = [Q(Exists(kept.filter(pk=OuterRef("pk")))), *map(text.held_by, text.names)]
    sample = list(_spaced(rows).values_list(*(ExpressionWrapper(test, BooleanField()) for test in tests)))
    is_rarer = HOLDER_COST[connection.vendor] * sum(any(row[1:]) for row in sample) <= sum(row[0] for row in sample)
    seen = [name for at, name in enumerate(text.names, 1) if any(row[at] for row in sample)] or [*text.names][:1]
    unseen = text.only_in(name for name in text.names if name not in seen)
    return text if unseen.names and unseen.holders(rows, 1) else text.only_in(seen), is_rarer


def _spaced(rows: QuerySet[Any]) -> QuerySet[Any]:
    steps = ",".join(f"({step})" for step in range(1, SAMPLED + 1))
    last = f"(SELECT max(id) FROM {rows.model._meta.db_table})"
    return rows.filter(pk__in=RawSQL(f"SELECT {last} * column1 / {SAMPLED} FROM (VALUES {steps}) steps", []))
