"""Handing a message to the mail server, or to a folder where there is none."""

from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.utils.translation import gettext as _

from labcal.accounts.models import Laboratory
from labcal.mail.models import Message

FOLDER = "mail"
PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
TIMEOUT_SECONDS = 20


def uses_server() -> bool:
    """The demonstration's addresses are invented, so its mail never leaves."""
    return bool(settings.LABCAL_EMAIL_URL) and not Laboratory.get().is_demonstration


def deliver(message: Message) -> str:
    """The name of the file, if it went to the folder."""
    sender = settings.LABCAL_EMAIL_FROM or "labcal@localhost"
    headers = {"Message-ID": f"<{message.key.hex}@labcal>", "Auto-Submitted": "auto-generated"}
    email = EmailMessage(message.subject, message.content, sender, [message.address], headers=headers)
    try:
        if not uses_server():
            return _write(email, f"{message.pk:06}-{message.key.hex[:8]}.eml")
        _server().send_messages([email])
    except (OSError, ValueError) as problem:
        raise ValidationError(_("The message was not delivered: %(cause)s") % {"cause": problem}) from problem
    return ""


def _write(email: EmailMessage, name: str) -> str:
    folder = settings.LABCAL_HOME / FOLDER
    folder.mkdir(mode=0o700, exist_ok=True)
    (folder / name).write_bytes(email.message().as_bytes())
    return name


def _server() -> EmailBackend:
    if not settings.LABCAL_EMAIL_FROM:
        raise ValidationError(_("LABCAL_EMAIL_FROM is not set. Set it to the sender's address, and restart labcal."))
    # The parser's own complaint may quote the password, and the staff reads this one.
    malformed = ValidationError(
        _("LABCAL_EMAIL_URL cannot be read. Write it as smtp+tls://USER:PASSWORD@HOST:PORT, and restart labcal.")
    )
    try:
        url = urlsplit(settings.LABCAL_EMAIL_URL)
        port = url.port
    except ValueError:
        raise malformed from None
    if url.scheme not in PORTS or not url.hostname or url.path.strip("/") or url.query or url.fragment:
        raise malformed
    return EmailBackend(
        host=url.hostname,
        port=port or PORTS[url.scheme],
        username=unquote(url.username or ""),
        password=unquote(url.password or ""),
        use_tls=url.scheme == "smtp+tls",
        use_ssl=url.scheme == "smtps",
        timeout=TIMEOUT_SECONDS,
    )
