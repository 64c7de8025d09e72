import hashlib

from django.test import Client

from labcal.accounts.models import Token
from labcal.audit.models import Entry
from tests.laboratory import PASSWORD


def make(client, name):
    return client.post("/tokens/", {"name": name, "password": PASSWORD}).context["secret"]


def status_with(secret):
    return Client().get("/api/v1/certificates", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_token_needs_the_password_is_shown_once_and_is_kept_as_a_hash(lab):
    client = lab.client(lab.technician)
    assert "The password is wrong" in client.post("/tokens/", {"name": "Bench", "password": "wrong"}).text
    secret = make(client, "<b>Bench</b>")
    page = client.get("/tokens/")
    assert "&lt;b&gt;Bench" in page.text and "no-store" in page["Cache-Control"]
    assert Token.objects.get().sha256 == hashlib.sha256(secret.encode()).hexdigest()
    assert secret not in page.text + str([*Token.objects.values(), *Entry.objects.values(), *client.session.values()])


def test_only_its_holder_revokes_a_token_and_the_others_stay(lab):
    client = lab.client(lab.technician)
    first, second = make(client, "First"), make(client, "Second")
    revoke = {"revoke": Token.objects.get(name="First").pk}
    assert "First" not in lab.client(lab.quality).post("/tokens/", revoke, follow=True).text
    assert status_with(first) == 200
    client.post("/tokens/", revoke)
    assert (status_with(first), status_with(second)) == (401, 200)
    assert Entry.objects.get(action="API tokens revoked").actor == lab.technician.username
