from django.test import Client

from labcal.accounts.tokens import issue_token


def api_client(person):
    return Client(headers={"Authorization": f"Bearer {issue_token(person)}"}, enforce_csrf_checks=True)
