import uuid

from django.db import models
from django.utils import timezone

from labcal.accounts.models import RestrictedQuerySet
from labcal.jobs.models import Job


class MessageQuerySet(RestrictedQuerySet["Message"]):
    def failed(self) -> "MessageQuerySet":
        return self.filter(job__state=Job.State.FAILED, sent_at=None)


class Message(models.Model):
    """One e-mail to one address. Without an address, it records that somebody could not be told."""

    name = models.CharField(max_length=200)
    address = models.EmailField(blank=True)
    subject = models.TextField()
    content = models.TextField(blank=True)
    """Emptied once it is sent, and never shown or logged: it may hold a link that opens an account."""
    key = models.UUIDField(default=uuid.uuid4)
    """Of its Message-ID, so that mail programs know a second copy for what it is."""
    job = models.ForeignKey(Job, models.PROTECT, null=True, blank=True, related_name="+")
    """The latest attempt."""
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True, blank=True)
    file_name = models.CharField(max_length=100, blank=True)
    """Only where it was written to the folder, for want of a mail server."""

    objects = MessageQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.subject
