"""What users send is limited, and never comes back as a page."""

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from labcal.audit.services import service, store_file
from labcal.traceability.models import Calibration
from labcal.ui.uploads import UploadField

PAGE = b"<html><script>alert(1)</script>%PDF-1.7</html>"


class Unreadable:
    def read(self, *_):
        raise AssertionError("The body was read.")

    readline = read


def policy_of(response):
    return {name: sources for name, *sources in map(str.split, response["Content-Security-Policy"].split(";"))}


@pytest.mark.parametrize(("address", "kind"), [("/login/", "text/html"), ("/api/v1/certificates", "application/json")])
def test_large_request_is_refused_unread_under_any_server(lab, address, kind):
    stated = {"CONTENT_LENGTH": str(46 * 2**20), "wsgi.input": Unreadable()}
    response = Client(enforce_csrf_checks=True).post(address, {"file": "x"}, **stated)
    assert response.status_code == 413 and response["Content-Type"].startswith(kind)
    assert "at most 20 MB" in response.text


def test_file_may_have_twenty_megabytes_and_no_more():
    assert UploadField().clean(SimpleUploadedFile("a.csv", bytes(20 * 2**20))).name == "a.csv"
    with pytest.raises(ValidationError, match=r"a\.csv is larger"):
        UploadField().clean(SimpleUploadedFile("a.csv", bytes(20 * 2**20 + 1)))


@pytest.mark.parametrize("name", ["page.html", 'a.svg"\r\nContent-Type: text/html'])
def test_stored_file_is_a_download_that_can_run_nothing(lab, name):
    run, file = lab.measured(), service(store_file)(name, PAGE, by=lab.technician)
    calibration = Calibration.objects.get()
    Calibration.objects.update(file=file)
    calibration.originals.add(file)
    run.files.add(file)
    for address in (
        reverse("run_file", args=[run.pk, file.pk]),
        reverse("calibration_file", args=[calibration.pk]),
        reverse("calibration_original", args=[calibration.pk, file.pk]),
    ):
        response = lab.client(lab.technician).get(address)
        assert response.content == PAGE
        assert response["Content-Type"] in ("application/octet-stream", "application/pdf")
        assert response["Content-Disposition"].startswith("attachment;")
        assert response["X-Content-Type-Options"] == "nosniff"
        assert set(map(tuple, policy_of(response).values())) == {("'none'",)}


@pytest.mark.parametrize("address", ["/login/", "/nowhere/", "/static/icon.svg"])
def test_policy_allows_nothing_inline_and_nothing_from_elsewhere(lab, address):
    policy = policy_of(Client().get(address))
    assert policy["default-src"] == policy["frame-ancestors"] == policy["base-uri"] == ["'none'"]
    assert policy["script-src"] == policy["style-src"] == policy["form-action"] == ["'self'"]
