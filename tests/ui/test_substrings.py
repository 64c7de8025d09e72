"""The index finds what Python's `in` finds."""

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from labcal.instruments.models import Instrument
from labcal.ui.keys import key_of
from labcal.ui.substrings import MARK, any_holds, drop_index, ids_holding

pytestmark = pytest.mark.django_db

# What LIKE, FTS5 or an array's text would read as their own, and characters of two, three and four bytes.
TEXTS = st.text("aaabb0 -%_\\\"'*{,ÉΩ計😀", min_size=1, max_size=9)


def holding(text, limit=99):
    records = Instrument.objects.all()
    if connection.vendor == "postgresql":  # on SQLite the index alone is exact
        records = records.filter(**{f"code_key__{'startswith' if MARK in text else 'contains'}": text.lstrip(MARK)})
    return sorted(ids_holding(records, text, limit))


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(TEXTS, min_size=3, max_size=6, unique=True), TEXTS)
def test_every_piece_is_found_after_inserts_changes_and_deletions(codes, other):
    with transaction.atomic():
        changed, deleted, *_ = Instrument.objects.bulk_create(Instrument(code=code) for code in codes[1:])
        changed.code = codes[0]
        changed.save()
        deleted.delete()
        keys = dict(Instrument.objects.values_list("pk", "code_key"))
        texts = [key_of(text) for text in (*codes, other)]
        for piece in {text[at : at + size] for text in texts for at in range(len(text)) for size in (1, 2, 3, 4, 9)}:
            assert holding(piece) == sorted(pk for pk, key in keys.items() if piece in key)
            assert holding(MARK + piece) == sorted(pk for pk, key in keys.items() if key.startswith(piece))
        transaction.set_rollback(True)


@pytest.mark.parametrize("piece", ["a", "aaaa"])
def test_limit_counts_rows_and_not_the_places_in_them(piece):
    Instrument.objects.bulk_create(Instrument(code=f"aaaaaa{n}") for n in range(5))
    assert len(set(holding(piece, 3))) == 3


def test_index_that_was_lost_is_built_from_the_rows_that_are_there():
    drop_index()
    made = Instrument.objects.create(code="TAG-77")
    connection.check_constraints()  # PostgreSQL indexes no table whose foreign keys are yet to be checked
    call_command("migrate", verbosity=0)
    assert holding("g-7") == [made.pk]


@pytest.mark.parametrize("text", ["7", "g-7", f"{MARK}t"])
def test_keys_are_told_apart(text):
    Instrument.objects.create(code="A", serial="TAG-77")
    asked = (["serial_key"], ["description_key", "serial_key"], ["code_key", "description_key"])
    assert [Instrument.objects.filter(any_holds(Instrument, names, text)).count() for names in asked] == [1, 1, 0]
