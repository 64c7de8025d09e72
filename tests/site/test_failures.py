import pytest
from django.db import OperationalError
from django.test import Client

from labcal.site.failures import server_error
from tests.site.tokens import error_of


def test_unknown_host_is_told_the_setting():
    client = Client(headers={"Host": "bench-pc:8000"})
    page = client.get("/login/")
    assert page.status_code == 400 and "LABCAL_ALLOWED_HOSTS" in page.text
    assert error_of(client.get("/api/v1/runs")) == (400, "bad-request", "")


def test_stale_form_says_that_nothing_was_saved(db):
    page = Client(enforce_csrf_checks=True).post("/login/", {"username": "a", "password": "b"})
    assert page.status_code == 403 and "nothing was saved" in page.text


@pytest.mark.parametrize(("fault", "status", "words"), [(OperationalError, 503, "database"), (KeyError, 500, "log")])
def test_page_of_a_fault_needs_no_database(rf, fault, status, words):
    try:
        raise fault
    except fault:
        page = server_error(rf.get("/"))
    assert page.status_code == status and words in page.text
