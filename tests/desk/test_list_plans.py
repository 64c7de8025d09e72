"""However a long list is sorted and filtered, many matches are read from one index, in its order."""

import re
from itertools import product

import pytest
from django.db import connection

from labcal.ui.paging import COUNTED
from tests.laboratory import days_ago

pytestmark = [
    pytest.mark.usefixtures("blank_documents"),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL plans by the size of its tables"),
]

PERIOD = {"since": days_ago(9), "until": days_ago(0)}


def plan_of(client, address, query):
    """Of the query that finds the page's ids, without the subqueries that gather customers."""
    asked = []

    def watch(execute, sql, values, *rest):
        asked.append((sql, values))
        return execute(sql, values, *rest)

    with connection.execute_wrapper(watch):
        page = client.get(address, query)
    assert page.context["page"].paginator.count == 1
    ((sql, values),) = (each for each in asked if each[0].endswith(f"LIMIT {COUNTED + 1}"))
    steps = connection.cursor().execute(f"EXPLAIN QUERY PLAN {sql}", values).fetchall()
    return [text for _id, parent, _unused, text in steps if not parent and "SUBQUERY" not in text]


@pytest.mark.parametrize(
    ("address", "query"),
    [
        ("/instruments/", {"q": "a", "owner": "a", "status": "active"}),
        ("/orders/", {"customer": "a", "stage": "ready", **PERIOD}),
        ("/runs/", {"q": "a", "owner": "a", "state": "approved", **PERIOD}),
        ("/certificates/", {"q": "a", "customer": "a", "state": "valid", **PERIOD}),
    ],
)
def test_many_matches_need_no_join_and_no_sorting(lab, monkeypatch, address, query):
    monkeypatch.setattr("labcal.ui.lists.matching.FEW", 0)
    lab.issued(lab.instrument(code="A-1", serial="A2", description="Ammeter"))
    client = lab.client(lab.technician)
    sorts = re.findall(r'href="\?sort=-?(\w+)"', client.get(address).text)
    assert len(sorts) >= 3
    for sign, sort, anywhere in product(("", "-"), sorts, ("", "on")):
        (step,) = plan_of(client, address, {**query, "sort": sign + sort, "anywhere": anywhere})
        assert "COVERING INDEX" in step or re.fullmatch(r"SCAN \w+", step), (sort, step)
