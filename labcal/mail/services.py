import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import STAFF, Customer, Laboratory, User
from labcal.audit.services import log, save, service
from labcal.jobs.models import Job
from labcal.jobs.services import enqueue
from labcal.mail.delivery import deliver
from labcal.mail.models import Message

SEND = "send-mail"
LONGEST_SUBJECT = 250


@dataclass(frozen=True)
class Recipient:
    name: str
    address: str
    language: str

    @classmethod
    def of(cls, person: User) -> "Recipient":
        return cls(person.name, person.email, person.language or (person.customer or Laboratory.get()).language)


@dataclass(frozen=True)
class Letter:
    """Plain text. The greeting and the laboratory's signature are added to it."""

    subject: str
    paragraphs: Sequence[str]


def queue_mail(to: Recipient, write: Callable[[], Letter], *, by: User | None) -> Message:
    """Call it inside a service: the message exists only if that commits. `write` runs in the recipient's language."""
    laboratory = Laboratory.get()
    with translation.override(to.language):
        letter = write()
        greeting = _("Hello %(name)s,") % {"name": _one_line(to.name)}
    signature = f"{laboratory.name}\n{laboratory.contact}".strip()
    message = Message.objects.create(
        name=to.name,
        address=to.address,
        subject=_one_line(letter.subject)[:LONGEST_SUBJECT],
        content="\n\n".join([greeting, *letter.paragraphs, signature]) + "\n",
    )
    action = gettext_noop("Queued") if to.address else gettext_noop("Not sent, for want of an address")
    log(message, action, by=by, after={"name": to.name, "address": to.address, "subject": message.subject})
    if to.address:
        _attempt(message, by)
    return message


def mail_customer(customer: Customer, write: Callable[[], Letter], *, by: User | None) -> None:
    """Once to each address: the customer's own, and those of its people who may log in."""
    contact = Recipient(customer.contact or customer.name, customer.email, customer.language)
    people = map(Recipient.of, customer.users.filter(is_active=True))
    by_address = {each.address.casefold(): each for each in (contact, *people) if each.address}
    for recipient in by_address.values() or [Recipient(customer.name, "", customer.language)]:
        queue_mail(recipient, write, by=by)


def _one_line(text: str) -> str:
    """Without control characters, and without the mark that makes a mail program decode what follows."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text).replace("=?", "= ?").strip()


def _attempt(message: Message, by: User | None) -> None:
    message.job = enqueue(SEND, message, by=by)
    message.save(update_fields=["job"])


@service
def send_again(message: Message, *, by: User) -> None:
    require_role(by, *STAFF)
    if not Message.objects.failed().filter(pk=message.pk).exists():
        raise ValidationError(_("Only a message that failed can be tried again. This one has not."))
    log(message, gettext_noop("Sending requested again"), by=by)
    _attempt(message, by)


def send(job: Job) -> None:
    message = Message.objects.get(pk=job.record_id)
    if not message.sent_at:
        _record_sending(message, deliver(message))


@service
def _record_sending(message: Message, file_name: str) -> None:
    message.refresh_from_db()
    message.sent_at, message.file_name, message.content = timezone.now(), file_name, ""
    save(message, gettext_noop("Written to the mail folder") if file_name else gettext_noop("Sent"), by=None)
