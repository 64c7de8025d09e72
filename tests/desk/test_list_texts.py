"""Whichever way a list takes to its texts, it keeps what Python would keep."""

from itertools import product

import pytest
from django.db import connection, transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from labcal.accounts.models import Customer
from labcal.instruments.lists import INSTRUMENTS
from labcal.instruments.models import Instrument
from labcal.ui.lists.filters import narrow
from tests.laboratory import days_ago

pytestmark = pytest.mark.django_db

NOTHING_WANTED = {each.name: "" for each in INSTRUMENTS.filters} | {"anywhere": False}
OWNERS = ("ab", "abb", "ba", None)
TEXTS = st.text("aab", min_size=1, max_size=4)
STATUSES = st.sampled_from(["active", "retired"])
ROWS = st.fixed_dictionaries(
    {
        "code": TEXTS,
        "serial": st.just("") | TEXTS,
        "description": st.just("c") | TEXTS,
        "owner": st.sampled_from(OWNERS),
        "status": STATUSES,
    }
)
WANTED = st.fixed_dictionaries(
    {"q": TEXTS, "anywhere": st.booleans()}, optional={"owner": st.sampled_from(["a", "b", "bb"]), "status": STATUSES}
)


def found(**wanted):
    return list(narrow(Instrument.objects.all(), INSTRUMENTS.filters, NOTHING_WANTED | wanted).order_by("pk"))


def is_wanted(instrument, q, anywhere, owner="", status=""):
    holds = str.__contains__ if anywhere else str.startswith
    return (
        any(holds(text, q) for text in (instrument.code, instrument.serial, instrument.description))
        and holds(instrument.owner.name if instrument.owner else "", owner)
        and status in ("", instrument.status)
    )


@settings(derandomize=True, deadline=None, max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(ROWS, min_size=2, max_size=8), st.lists(WANTED, min_size=2, max_size=2), st.sampled_from([1, 2, 61]))
def test_rows_do_not_depend_on_the_sample_or_on_what_counts_as_few(monkeypatch, rows, requests, sampled):
    monkeypatch.setattr("labcal.ui.lists.texts.SAMPLED", sampled)
    with transaction.atomic():
        owners = {name: Customer.objects.create(name=name) for name in OWNERS if name}
        made = Instrument.objects.bulk_create(
            Instrument(**row | {"pk": pk, "code": f"{row['code']}{pk}", "owner": owners.get(row["owner"])})
            for pk, row in enumerate(rows, 1)
        )
        for few in (0, 2, 99):
            monkeypatch.setattr("labcal.ui.lists.matching.FEW", few)
            for wanted in requests:
                assert found(**wanted) == [each for each in made if is_wanted(each, **wanted)]
        transaction.set_rollback(True)


def test_key_that_holds_the_text_only_outside_the_sample_is_searched(monkeypatch):
    monkeypatch.setattr("labcal.ui.lists.texts.SAMPLED", 1)
    made = [Instrument.objects.create(code="B", serial="A-1"), Instrument.objects.create(code="A-2")]
    assert found(q="a-") == made


def steps_to_find_nothing(**wanted):
    """Of SQLite's virtual machine."""
    tens = []
    connection.connection.set_progress_handler(lambda: tens.append(10), 10)
    rows = found(**wanted)
    connection.connection.set_progress_handler(None, 0)
    assert rows == []
    return sum(tens)


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL does not count its steps")
@pytest.mark.parametrize("larger", ["X-1", "B"])
def test_two_broad_filters_that_leave_nothing_read_only_the_smaller_set(monkeypatch, larger):
    monkeypatch.setattr("labcal.ui.lists.matching.FEW", 10)
    kept = {"owner": Customer.objects.create(name="Acme"), "due_on": days_ago(0)}
    requests = [
        {"q": text, "anywhere": anywhere, **other}
        for text, anywhere, other in product(("x", "x-1"), (False, True), ({"due": 30}, {"owner": "acme"}))
    ]

    def add(text, numbers):
        fields = {"serial": text, "description": text, **(kept if text == "B" else {})}
        Instrument.objects.bulk_create(Instrument(code=f"{text}{n}", **fields) for n in numbers)

    add("X-1", range(100))
    add("B", range(100))
    before = [steps_to_find_nothing(**each) for each in requests]
    add(larger, range(100, 2100))
    for wanted, steps in zip(requests, before, strict=True):
        assert steps_to_find_nothing(**wanted) - steps < 2000, wanted


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite's plans have their own tests")
def test_postgresql_never_cuts_keys_while_it_searches(monkeypatch):
    """Even where its statistics say that half the rows hold the text, and new rows make the index look dear."""
    Instrument.objects.bulk_create(Instrument(code=f"{'AB'[n // 1500]}-{n}", serial=f"{n:09}") for n in range(3000))
    connection.cursor().execute("ANALYZE instruments_instrument; SET LOCAL random_page_cost = 4")
    monkeypatch.setattr("labcal.ui.lists.matching.FEW", 1000)
    plans = []

    def explain(execute, sql, values, many, context):
        if "labcal_pieces(" in sql:
            plans.extend(line.strip() for (line,) in connection.connection.execute(f"EXPLAIN {sql}", values))
        return execute(sql, values, many, context)

    with connection.execute_wrapper(explain):
        assert len(found(q="a", status="active")) == 1500
    assert {line.split(":")[0] for line in plans if "labcal_pieces(" in line} == {"Recheck Cond", "Index Cond"}
