"""Somebody at a running server, through real HTTP with cookies and forms."""

import urllib.error
import urllib.request
from dataclasses import dataclass
from urllib.parse import urlencode

import lxml.html


@dataclass(frozen=True)
class Page:
    status: int
    url: str
    html: str

    @property
    def text(self):
        return " ".join(lxml.html.fromstring(self.html).text_content().split())

    def form_with(self, name):
        """What a browser would send from the form that has this field, empty boxes included."""
        (form,) = (each for each in lxml.html.fromstring(self.html).forms if name in each.fields)
        return dict.fromkeys(form.xpath(".//input[@type='text']/@name"), "") | dict(form.form_values())


class Person:
    def __init__(self, address, username, password):
        self.address = address
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        form = self.open("/login/").form_with("password")
        page = self.open("/login/", form | {"username": username, "password": password})
        assert page.status == 200 and "/login/" not in page.url, page.text

    def open(self, path, form=None):
        """With a form, a POST. Redirects are followed."""
        try:
            response = self._opener.open(self.address + path, form and urlencode(form).encode(), timeout=60)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            return Page(response.status, response.url, response.read().decode())

    def bench_form(self, run_id):
        return self.open(f"/runs/{run_id}/readings/").form_with("performed_on")

    def save_readings(self, run_id, form, **changes):
        return self.open(f"/runs/{run_id}/readings/", form | changes)

    def evaluate(self, run_id):
        return self.save_readings(run_id, self.bench_form(run_id), then="evaluate")
