import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from labcal.accounts.services import save_customer
from labcal.site.history import KINDS, PAGE

pytestmark = pytest.mark.usefixtures("blank_documents")


def words(response):
    assert response.status_code == 200
    return " ".join(strip_tags(response.text).split())


def test_run_shows_who_before_after_and_why_and_its_parts(lab):
    run = lab.measured()
    reading = run.points.first().readings.first()
    lab.enter(run, {reading.input: ["1.0007", *[""] * (run.points.count() - 1)]}, reason="Misread <b>")
    shown = words(lab.client(lab.quality).get(f"/history/runs.run/{run.pk}/"))
    assert f"{lab.technician.username} Readings corrected 1 V · {reading.input} · 1: " in shown
    assert re.search(r"1: 1\.0[\d ]* → 1\.000 ?7 Misread &lt;b&gt;", shown)
    assert f"Instrument: {run.instrument}" in shown and "Status: Draft" in shown
    assert f"Item: {run.item}" in shown and f"Source: {lab.calibrator.code}" in shown


def test_pages_read_no_entry_and_each_offers_a_history_that_opens(lab):
    certificate = lab.issued()
    run, client = certificate.run, lab.client(lab.person("administrator", "quality"))
    records = (certificate, certificate.calibration, run, run.instrument, run.revision, run.item.order, lab.customer)
    for address in (*(each.get_absolute_url() for each in records), f"/people/{lab.quality.pk}/", "/laboratory/"):
        with CaptureQueriesContext(connection) as queries:
            page = client.get(address).text
        assert not any("audit_entry" in query["sql"] for query in queries), address
        history = re.search(r'hx-get="(/history/[^"]+)"', page)[1]
        for language in ("en", "pt-br"):
            assert "<ins>" in client.get(history, headers={"accept-language": language}).text, address


def test_every_kind_that_a_page_shows_is_refused_to_the_wrong_people(lab):
    technician, customer = lab.client(lab.technician), lab.client(lab.person("customer", customer=lab.customer))
    assert {customer.get(f"/history/{kind}/{lab.customer.pk}/").status_code for kind in KINDS} == {403}
    assert technician.get(f"/history/accounts.user/{lab.quality.pk}/").status_code == 403
    for address in ("mail.message/1/", f"runs.run/{10**30}/", f"accounts.customer/{lab.customer.pk}/?before=x"):
        assert technician.get(f"/history/{address}").status_code == 404


def test_long_history_comes_in_pages(lab):
    for number in range(PAGE):
        lab.customer.phone = f"555-{number}"
        save_customer(lab.customer, by=lab.quality)
    client = lab.client(lab.quality)
    first = client.get(f"/history/accounts.customer/{lab.customer.pk}/")
    rest = words(client.get(re.search(r'hx-get="([^"]+before=\d+)"', first.text)[1]))
    assert "555-48 → 555-49" in words(first) and "Created" not in words(first)
    assert "Created" in rest and "555" not in rest and "Earlier changes" not in rest
