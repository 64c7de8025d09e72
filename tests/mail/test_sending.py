import base64

import pytest
from django.core.exceptions import ValidationError
from django.utils.translation import get_language

from labcal.accounts.models import Laboratory
from labcal.audit.models import Entry
from labcal.audit.services import service
from labcal.jobs.runner import run_until_idle
from labcal.mail.models import Message
from labcal.mail.services import Letter, Recipient, queue_mail, send, send_again
from tests.mail.post import mail_server

ANA = Recipient("Ana", "ana@example.com", "pt-br")


def queue(lab, subject="Hello", to=ANA):
    return service(queue_mail)(to, lambda: Letter(subject, [f"Private, in {get_language()}: 5 µΩ"]), by=lab.admin)


@pytest.fixture
def server(settings):
    with mail_server() as started:
        settings.LABCAL_EMAIL_URL = f"smtp://lab:p%40ss@127.0.0.1:{started.server_address[1]}"
        settings.LABCAL_EMAIL_FROM = "Laboratório <lab@example.com>"
        yield started


def test_without_a_server_it_is_a_file_in_the_recipients_language_and_is_not_kept(lab, post):
    queue(lab)
    (letter,) = post()
    assert letter["To"] == "ana@example.com" and "in pt-br: 5 µΩ" in letter.get_content()
    assert "Private" not in str([*Message.objects.values(), *Entry.objects.values()])


def test_service_that_refuses_sends_nothing(lab, post):
    @service
    def refuse():
        queue(lab)
        raise ValidationError("No.")

    with pytest.raises(ValidationError):
        refuse()
    assert post() == []


@pytest.mark.parametrize("gap", ["\r\n", "\n\n", "\x85", "\u2028", "\x0b", "=?utf-8?q?=0D=0A?="])
def test_users_text_stays_within_its_header(lab, post, gap):
    text = f"Ação{gap}Bcc: other@example.com"
    queue(lab, text + " long" * 100, Recipient(text, ANA.address, "en"))
    (letter,) = post()
    assert letter["Bcc"] is None and letter["To"] == ANA.address
    assert len(letter["Subject"].splitlines()) == 1 and "Bcc: other@example.com long" in letter["Subject"]


def test_refused_message_is_shown_and_goes_once_when_tried_again(lab, server):
    server.replies[b"RCPT"] = b"550 Mailbox full"
    message, client = queue(lab), lab.client(lab.technician)
    run_until_idle()
    assert "1 e-mail could not be sent" in client.get("/").text
    outbox = client.get("/mail/?failed").text
    assert "Mailbox full" in outbox and "Private" not in outbox

    del server.replies[b"RCPT"]
    client.post(f"/mail/{message.pk}/again/")
    run_until_idle()
    send(message.job)
    (letter,) = server.letters
    assert letter["From"] == "Laboratório <lab@example.com>" and "5 µΩ" in letter.get_content()
    assert "AUTH PLAIN " + base64.b64encode(b"\0lab\0p@ss").decode() in server.commands
    assert "could not be sent" not in client.get("/").text
    with pytest.raises(ValidationError, match="Only a message that failed"):
        send_again(message, by=lab.technician)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("smtp:", "smtp+tls:", "STARTTLS"), ("smtp:", "imap:", "LABCAL_EMAIL_URL"), ("%40", "/", "LABCAL_EMAIL_URL")],
)
def test_wrong_setting_fails_plainly_and_gives_no_password_away(lab, server, settings, old, new, cause):
    settings.LABCAL_EMAIL_URL = settings.LABCAL_EMAIL_URL.replace(old, new)
    queue(lab)
    run_until_idle()
    stated = Message.objects.failed().get().job.cause
    assert cause in stated and "ss@" not in stated
    assert not any(each.startswith("AUTH") for each in server.commands)


def test_demonstration_never_uses_the_server(lab, server, post):
    Laboratory.objects.update(is_demonstration=True)
    queue(lab)
    assert len(post()) == 1 and server.commands == []
