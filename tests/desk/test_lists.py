import csv
import io
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from labcal.instruments.models import Instrument
from tests.laboratory import days_ago, voltmeter_definition

pytestmark = pytest.mark.usefixtures("blank_documents")

LISTS = ("instruments", "standards", "customers", "orders", "runs", "certificates", "procedures", "recalls", "people")
TABLE = [("1", "1.0001", "0.2 mV"), ("10", "10.0010", "1.0 mV")]


@pytest.fixture
def client(lab):
    return lab.client(lab.person("administrator", "technician"))


def exported(client, address, **query):
    return list(csv.reader(io.StringIO(client.get(address, {"export": "csv", **query}).content.decode("utf-8-sig"))))[
        1:
    ]


def codes(client, **query):
    return [row[0] for row in exported(client, "/instruments/", **query)]


def test_every_list_sorts_filters_and_exports_and_survives_bad_addresses(lab, client):
    lab.issued()
    lab.recall(lab.calibrator)
    for address in (f"/{name}/" for name in LISTS):
        page = client.get(address)
        rows = len(exported(client, address))
        assert rows == page.context["page"].paginator.count > 0, address
        sorts = re.findall(r'href="\?sort=-?(\w+)"', page.text)
        assert sorts and all(len(exported(client, address, sort=f"-{each}")) == rows for each in sorts), address
        assert "Nothing matches" in client.get(address, {"q": "zzzz"}).text, address
        for field in page.context["filters"]:
            offered = [value for value, _label in getattr(field.field, "choices", [])]
            for value in ("\0", "9" * 30, "²", days_ago(0), *offered):
                assert client.get(address, {field.name: value, "page": value, "sort": value}).status_code == 200


def test_queries_do_not_grow_with_the_rows(lab, client):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            for address in ("/", "/search/?q=i", *(f"/{name}/" for name in LISTS)):
                client.get(address)
        return len(captured)

    lab.issued()
    before = queries()
    lab.issued(lab.instrument(owner=lab.new_customer("Second")))
    lab.calibrate(lab.standard("CAL-9"), TABLE)
    assert queries() == before


def test_instruments_sort_and_filter_without_case_or_accents(lab, client):
    lab.calibrate(lab.instrument(code="b", description="Balança"), TABLE, ago=400)
    lab.calibrate(lab.instrument(code="C", description="Micro-balança"), TABLE, ago=350)
    lab.instrument(code="Á", owner=lab.new_customer("Ótica"))
    assert codes(client) == ["Á", "b", "C"]
    assert codes(client, sort="due") == codes(client, sort="-due")[::-1] == ["b", "C", "Á"]
    assert (codes(client, q="BALANC"), codes(client, q="BALANC", anywhere="on")) == (["b"], ["b", "C"])
    assert (codes(client, due=-1), codes(client, due=30), codes(client, owner="oti")) == (["b"], ["b", "C"], ["Á"])
    assert codes(client, q="%") == codes(client, q="\u00b4") == []
    assert all(mark in client.get("/instruments/?q=b").text for mark in ("badge-expired", "Acme Works"))


@pytest.mark.parametrize("few", [0, 1, 2, 5000])
def test_words_find_the_same_rows_whether_they_count_as_few_or_as_many(lab, client, monkeypatch, few):
    monkeypatch.setattr("labcal.ui.lists.matching.FEW", few)
    for code in ("AB-0", "AB-00"):
        lab.instrument(code=code)  # it matches first, and has no run
    other = lab.new_customer("Ótica Acme")
    first, _second, _third = (
        lab.start(lab.instrument(code=code, serial=serial, owner=owner))
        for code, serial, owner in (("AB-1", "x", other), ("CAB-2", "y", other), ("D", "ab", lab.customer))
    )
    lab.start(first.instrument)

    def found(**query):
        return sorted(row[1].split()[0] for row in exported(client, "/runs/", **query))

    assert found(q="ab") == ["AB-1", "AB-1", "D"]
    assert found(q="ab", anywhere="on") == ["AB-1", "AB-1", "CAB-2", "D"]
    assert found(q="ab", owner="acme") == ["D"]
    assert found(q="b-2", owner="a acm", anywhere="on") == ["CAB-2"]
    assert found(q=first.pk) == ["AB-1"]
    assert found(q="ab", owner="nobody") == found(q="nothing", owner="acme") == []
    assert found(owner="otica", state="draft", since=days_ago(1)) == ["AB-1", "AB-1", "CAB-2"]
    assert found(q="%", anywhere="on") == found(q="\u0301", anywhere="on") == []


def test_small_lists_also_ignore_case_and_accents(lab, client):
    lab.draft(voltmeter_definition())
    lab.draft(voltmeter_definition(name="Tensão contínua"))
    assert [len(exported(client, "/procedures/", q=each)) for each in ("continua", "TENSÃO", "voltmeter")] == [1, 1, 2]


def test_count_is_capped_but_every_row_can_be_reached(lab, client):
    Instrument.objects.bulk_create(Instrument(code=f"N-{n:04}", owner=lab.customer) for n in range(1120))
    assert re.search(r"More than 1\W?000 rows", client.get("/instruments/").text)
    assert "N-1119" in client.get("/instruments/?q=n-&page=23").text
    assert len(codes(client, q="n")) == 1120
    for asked, number, count, first in (
        (3, 3, 1101, 100),
        (4, 4, 1120, 150),
        (24, 23, 1120, 1100),
        (99, 23, 1120, 1100),
    ):
        page = client.get("/instruments/", {"page": asked}).context["page"]
        assert (page.number, page.paginator.count) == (number, count)
        assert [each.code for each in page] == [f"N-{n:04}" for n in range(first, min(first + 50, 1120))]


def test_export_keeps_a_formula_as_text(lab, client):
    lab.instrument(code="=1+1")
    assert codes(client) == ["'=1+1"]
    cell = load_workbook(io.BytesIO(client.get("/instruments/?export=xlsx").content)).active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_standards_say_why_they_are_blocked(lab, client):
    lab.standard("NEW")
    lab.calibrate(lab.standard("OLD"), TABLE, ago=366)
    lab.calibrate(lab.standard("TODAY"), TABLE, ago=365)
    lab.issued(lab.standard("WORKING"))
    lab.recall(lab.calibrator)
    assert {row[0]: row[-1] for row in exported(client, "/standards/")} == {
        "CAL-1": "Withdrawn",
        "NEW": "Blocked: no calibration",
        "OLD": "Blocked: expired",
        "TODAY": "In service",
        "WORKING": "Blocked: recall",
    }


def test_search_jumps_on_one_exact_hit_and_lists_the_rest(lab, client):
    instrument, other = lab.instrument(code="Pé-1", serial="X9"), lab.new_customer("Ótica Sul")
    certificate = lab.issued(instrument)
    lab.instrument(code="PE-10", owner=other)
    jumps = {" pe-1 ": instrument, "x9": instrument, "otica  sul": other, certificate.number: certificate}
    for words, record in (jumps | {certificate.public_url: certificate}).items():
        assert client.get("/search/", {"q": words}).url == record.get_absolute_url()
    assert all(code in client.get("/search/?q=pe").text for code in ("Pé-1", "PE-10"))
    lab.instrument(code="PE-1", owner=other)
    assert client.get("/search/?q=pe-1").status_code == 200
    assert "No certificate here has this label" in client.get("/search/?q=https://x.example/c/abc/").text
    assert {client.get("/search/", {"q": words}).status_code for words in ("", "\0", "́", "x" * 5000)} == {200}


def test_customers_search_only_their_own(lab):
    certificate = lab.issued(lab.instrument(code="TAG-1"))
    owner = lab.client(lab.person("customer", customer=lab.customer))
    stranger = lab.client(lab.person("customer", customer=lab.new_customer("Other")))
    assert owner.get("/search/?q=tag-1").url == f"/portal/instruments/{certificate.run.instrument_id}/"
    assert "/portal/instruments/" in owner.get("/search/?q=tag").text
    for words in ("tag", "TAG-1", "acme", "CAL-1", certificate.number, certificate.public_url):
        assert stranger.get("/search/", {"q": words}).context["found"] == []
    assert [len(exported(each, "/certificates/", q="tag")) for each in (owner, stranger)] == [1, 0]
    assert exported(stranger, "/certificates/") == []
