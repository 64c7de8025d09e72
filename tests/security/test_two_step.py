"""The codes are those of RFC 6238, appendix B (SHA-1), cut to their last six digits."""

import base64
import re
from datetime import UTC, datetime

import pytest
from django.test import Client
from django.urls import reverse

from labcal.accounts.totp import has_second_factor
from labcal.audit.models import Entry
from labcal.invitations.services import hand_over_link
from tests.laboratory import PASSWORD

SECRET = base64.b32encode(b"12345678901234567890").decode()
NEW_PASSWORD = {"new_password1": "another long phrase", "new_password2": "another long phrase"}


@pytest.fixture
def clock(monkeypatch):
    def set_to(seconds):
        monkeypatch.setattr("django.utils.timezone.now", lambda: datetime.fromtimestamp(seconds, UTC))

    return set_to


@pytest.fixture
def recovery_codes(lab, clock, monkeypatch):
    """The technician switches two-step login on, and the clock goes on to the next step."""
    monkeypatch.setattr("pyotp.random_base32", lambda: SECRET)
    clock(1111111109)
    client = lab.client(lab.technician)
    assert SECRET in client.get("/two-step/").text.replace(" ", "")
    client.post("/two-step/", {"code": "000000", "password": PASSWORD})
    client.post("/two-step/", {"code": "081804", "password": "wrong"})
    assert not has_second_factor(lab.technician)
    codes = client.post("/two-step/", {"code": "081 804", "password": PASSWORD}).context["codes"]
    assert SECRET not in client.get("/two-step/").text.replace(" ", "")
    clock(1111111111)
    return codes


def after_password(person, password=PASSWORD):
    client = Client()
    assert client.post("/login/?next=/runs/", {"username": person.username, "password": password}).url == "/login/code/"
    return client


def is_in(client):
    return client.get("/runs/").status_code == 200


def gets_in(person, code):
    client = after_password(person)
    client.post("/login/code/", {"code": code})
    return is_in(client)


def test_password_alone_opens_nothing_and_the_code_leads_on(lab, recovery_codes):
    client = after_password(lab.technician)
    assert not is_in(client)
    assert client.post("/login/code/", {"code": "050471"}).url == "/runs/"
    assert is_in(client)


def test_code_works_once_and_within_a_step_of_its_time(lab, recovery_codes, clock):
    assert [gets_in(lab.technician, code) for code in ("081804", "é", "050471", "050471")] == [0, 0, 1, 0]
    for drift, is_taken in ((-60, False), (60, False), (30, True)):
        clock(1234567890 + drift)
        assert gets_in(lab.technician, "005924") == is_taken


def test_recovery_code_works_once_and_no_secret_is_in_the_trail(lab, recovery_codes):
    assert len(set(recovery_codes)) == 8
    assert [gets_in(lab.technician, recovery_codes[3].upper()) for _ in range(2)] == [True, False]
    trail = str(list(Entry.objects.values()))
    assert "Recovery code used" in trail and not re.search("|".join([SECRET, *recovery_codes]), trail)


def test_guessing_codes_is_limited_across_logins_and_new_passwords(lab, recovery_codes):
    assert not any(gets_in(lab.technician, "123456") for _ in range(5))
    client = Client()
    lab.technician.refresh_from_db()
    client.post(hand_over_link(lab.technician, by=lab.admin), NEW_PASSWORD)
    assert "too many failed attempts" in client.post("/login/code/", {"code": "050471"}).text


def test_link_that_sets_a_password_still_needs_the_code(lab, recovery_codes):
    earlier, client = after_password(lab.technician), Client()
    lab.technician.refresh_from_db()
    assert client.post(hand_over_link(lab.technician, by=lab.admin), NEW_PASSWORD).url == "/login/code/"
    assert not is_in(client)
    earlier.post("/login/code/", {"code": "050471"})
    assert not is_in(earlier)
    client.post("/login/code/", {"code": "050471"})
    assert is_in(client)


def test_half_finished_login_lapses(lab, recovery_codes, clock):
    client = after_password(lab.technician)
    clock(1111111111 + 301)
    assert "has passed" in client.post("/login/code/", {"code": recovery_codes[0]}, follow=True).text


def test_person_switches_it_off_with_password_and_code(lab, recovery_codes):
    client = lab.client(lab.technician)
    for password, code, stays_on in (("wrong", "050471", True), (PASSWORD, "1", True), (PASSWORD, "050471", False)):
        client.post("/two-step/", {"off": "yes", "password": password, "code": code})
        assert has_second_factor(lab.technician) == stays_on


def test_administrator_switches_it_off_for_a_lost_telephone(lab, recovery_codes):
    client, address = lab.client(lab.admin), reverse("reset_second_factor", args=[lab.technician.pk])
    assert address in client.get(reverse("edit_person", args=[lab.technician.pk])).text
    client.post(address)
    assert not has_second_factor(lab.technician)
    assert Entry.objects.get(action="Two-step login switched off").actor == "admin"
