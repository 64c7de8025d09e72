import datetime

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied, ValidationError
from django.test import Client

from labcal.accounts.models import User
from labcal.invitations.services import deactivate, invite, invite_again
from tests.laboratory import PASSWORD
from tests.mail.post import link_in
from tests.site.tokens import api_client

TWICE = {"new_password1": PASSWORD, "new_password2": PASSWORD}


def send_invitation(lab, email="Ana@example.com"):
    fields = {"name": "Ana", "email": email, "language": "pt-br"}
    return lab.client(lab.technician).post(f"/customers/{lab.customer.pk}/invite/", fields)


@pytest.fixture
def link(lab, post):
    send_invitation(lab)
    (letter,) = post()
    assert letter["To"] == "Ana@example.com" and "http://127.0.0.1:8000/invitations/" in letter.get_content()
    return link_in(letter)


def test_link_sets_a_sound_password_once_and_leads_to_the_portal(lab, link):
    client = Client()
    assert '<html lang="pt-br">' in client.get(link).text
    assert client.post(link, dict.fromkeys(TWICE, "short")).context["form"].errors
    landed = client.post(link, TWICE, follow=True)
    assert landed.request["PATH_INFO"] == "/portal/" and lab.customer.name in landed.text
    assert Client().post(link, dict.fromkeys(TWICE, "another long password")).status_code == 404
    assert Client().login(username="ana@example.com", password=PASSWORD)


@pytest.mark.parametrize(("days", "status"), [(6.9, 200), (7.1, 404)])
def test_link_lasts_a_week(link, monkeypatch, days, status):
    monkeypatch.setattr(default_token_generator, "_now", lambda: datetime.datetime.now() + datetime.timedelta(days))
    assert Client().get(link).status_code == status


def test_link_opens_no_other_account_and_a_new_one_ends_it(lab, link, post):
    ana = lab.customer.users.get()
    for other in (lab.admin.pk, 10**30):
        assert Client().post(link.replace(f"/{ana.pk}/", f"/{other}/"), TWICE).status_code == 404
    lab.client(lab.quality).post(f"/people/{ana.pk}/invite/")
    assert (Client().get(link).status_code, Client().get(link_in(*post())).status_code) == (404, 200)


def test_deactivation_ends_every_way_in_for_good(lab, link, post):
    browser = Client()
    browser.post(link, TWICE)
    ana = lab.customer.users.get()
    program = api_client(ana)
    invite_again(ana, by=lab.technician)
    pending = link_in(*post())
    assert browser.get("/portal/").status_code == 200

    lab.client(lab.technician).post(f"/people/{ana.pk}/deactivate/")
    assert Client().get(pending).status_code == 404
    invite_again(ana, by=lab.technician)
    assert browser.get("/portal/").status_code == 302 and program.get("/api/v1/certificates").status_code == 401
    assert Client().get(pending).status_code == 404 and not Client().login(username=ana.username, password=PASSWORD)
    assert Client().post(link_in(*post()), TWICE).status_code == 302


def test_taken_or_malformed_address_is_refused_beside_its_box(lab, link, post):
    for address in ("ANA@example.com", "ana", "a@example.com\nBcc: b@example.com"):
        assert list(send_invitation(lab, address).context["form"].errors) == ["email"]
    assert post() == []
    assert send_invitation(lab, "o'neil@example.com").status_code == 302


def test_only_an_administrator_keeps_the_staffs_logins(lab, post):
    colleague = User(name="Rui", email="rui@example.com", roles=["signatory"])
    for act, person in ((invite, colleague), (invite_again, lab.admin), (deactivate, lab.admin)):
        with pytest.raises(PermissionDenied):
            act(person, by=lab.technician)
    with pytest.raises(ValidationError, match="your own access"):
        deactivate(lab.admin, by=lab.admin)
    invite(colleague, by=lab.admin)
    assert "Runs waiting for approval" in Client().post(link_in(*post()), TWICE, follow=True).text
