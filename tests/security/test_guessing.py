"""Wrong passwords are counted, and the count never stops somebody else."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db.models import F
from django.test import Client, RequestFactory
from django.urls import reverse

from labcal.accounts import attempts
from labcal.accounts.models import Attempt
from labcal.accounts.reauthentication import require_password
from labcal.accounts.services import recover_login
from labcal.certificates.models import Certificate
from tests.laboratory import PASSWORD

pytestmark = pytest.mark.usefixtures("blank_documents")

LOCKED = "too many failed attempts"


def log_in(login, password=PASSWORD, address="192.0.2.1", client=None):
    return (client or Client()).post("/login/", {"username": login, "password": password}, REMOTE_ADDR=address)


def guess(login, times=5, **where):
    for _ in range(times):
        assert "Please enter a correct" in log_in(login, "wrong", **where).text


@pytest.mark.parametrize("login", ["admin", "nobody"])
def test_sixth_attempt_waits_whether_or_not_the_login_exists(lab, login):
    guess(login)
    assert "Try again in 15 minutes" in log_in(login).text


def test_lock_ends_by_itself_and_knocking_does_not_prolong_it(lab):
    guess("admin")
    Attempt.objects.update(at=F("at") - timedelta(minutes=14))
    for _ in range(6):
        assert "Try again in 1 minute." in log_in("admin").text
    Attempt.objects.update(at=F("at") - timedelta(minutes=1))
    assert log_in("admin").status_code == 302


def test_only_the_right_password_or_a_new_one_clears_the_count(lab):
    guess("admin", 4)
    assert log_in("admin").status_code == 302
    guess("admin", 4)
    log_in("admin", "")
    guess("admin", 1)
    assert LOCKED in log_in("admin").text
    assert log_in("admin", recover_login(lab.admin)).status_code == 302


def test_stranger_stops_neither_another_login_nor_another_address(lab):
    guess("admin")
    assert log_in(lab.technician.username).status_code == 302
    assert log_in("admin", address="192.0.2.2").status_code == 302


def test_ipv6_network_counts_as_one_address(lab):
    guess("admin", address="2001:db8::1")
    assert LOCKED in log_in("admin", address="2001:db8::2").text
    assert log_in("admin", address="2001:db8:1::1").status_code == 302


def test_wide_guessing_is_stopped_and_a_known_browser_still_gets_in(lab, monkeypatch):
    monkeypatch.setattr(attempts, "MOST_BY_STRANGERS", 8)
    own = Client()
    log_in("admin", client=own)
    own.post("/logout/")
    for number in range(8):
        guess("admin", 1, address=f"198.51.100.{number}")
        guess(f"name{number}", 1)
    assert LOCKED in log_in("admin", address="198.51.100.99").text
    assert LOCKED in log_in(lab.technician.username, client=own).text
    assert log_in("admin", client=own).status_code == 302
    guess("admin", client=own)
    assert LOCKED in log_in("admin", client=own).text


def test_approving_needs_the_password_and_keeps_the_choice_of_annex(lab):
    client, address = lab.client(lab.signatory), reverse("approve_run", args=[lab.submitted().pk])
    assert "Enter your password" in client.post(address).text
    page = client.post(address, {"password": "wrong", "annex": ["no", "yes"]}).text
    assert "The password is wrong" in page and 'name="annex" value="yes"' in page
    assert not Certificate.objects.exists()
    client.post(address, {"password": PASSWORD, "annex": "yes"})
    assert Certificate.objects.get().has_annex


def test_withdrawing_needs_the_password_and_keeps_the_reason(lab):
    client, address = lab.client(lab.signatory), reverse("withdraw_certificate", args=[lab.issued().pk])
    assert "Wrong item" in client.post(address, {"reason": "Wrong item", "password": "wrong"}).text
    assert Certificate.objects.get().state == "valid"
    client.post(address, {"reason": "Wrong item", "password": PASSWORD})
    assert Certificate.objects.get().state == "withdrawn"


def test_guesses_in_an_open_session_share_one_count_that_strangers_and_tokens_do_not_touch(lab):
    person, script = lab.signatory, RequestFactory().post("/", headers={"Authorization": "Bearer x"})
    guess(person.username)
    for _ in range(5):
        with pytest.raises(ValidationError, match="is wrong"):
            require_password(person, "\ud800", script)
    with pytest.raises(ValidationError, match=LOCKED):
        require_password(person, PASSWORD, script)
    require_password(person, PASSWORD)

    client = lab.client(person)
    for _ in range(5):
        assert "The password is wrong" in client.post("/password/", {"old_password": "wrong"}).text
    assert LOCKED in client.post(reverse("approve_run", args=[lab.submitted().pk]), {"password": PASSWORD}).text
    assert not Certificate.objects.exists()
