"""Enough of a browser to log in over real HTTP."""

import re
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, HTTPSHandler, ProxyHandler, Request, build_opener


class Caller:
    def __init__(self, address, *, tls=None, headers=None):
        self.address, self.headers, self.cookies = address, headers or {}, HTTPCookieProcessor()
        self.opener = build_opener(ProxyHandler({}), self.cookies, HTTPSHandler(context=tls))

    def open(self, path, form=None):
        request = Request(self.address + path, form and urlencode(form).encode(), self.headers)
        try:
            return self.opener.open(request, timeout=60)
        except HTTPError as refusal:
            return refusal

    def text(self, path, form=None):
        with self.open(path, form) as response:
            assert response.status == 200, path
            return response.read().decode()

    def log_in(self, login, password):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.text("/login/"))[1]
        return self.text("/login/", {"csrfmiddlewaretoken": token, "username": login, "password": password})
