import json

from django.test import Client

from labcal.accounts.tokens import issue_token


def api_client(person):
    return Client(headers={"Authorization": f"Bearer {issue_token(person)}"}, enforce_csrf_checks=True)


class Caller:
    """Calling it gives the JSON of a success; `send` gives any response."""

    def __init__(self, person):
        self.client = api_client(person)

    def send(self, method, route, body=None, key=None):
        data = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        headers = {} if key is None else {"Idempotency-Key": key}
        return self.client.generic(method, f"/api/v1/{route}", data, "application/json", headers=headers)

    def __call__(self, *request):
        response = self.send(*request)
        assert response.status_code < 300, response.text
        return response.json()

    def error(self, *request):
        return error_of(self.send(*request))


def error_of(response):
    assert set(response.json()) == {"error"} and set(response.json()["error"]) == {"code", "message", "where"}
    return response.status_code, response.json()["error"]["code"], response.json()["error"]["where"]
