"""What is said and decided about a revision on its way to approval."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import User
from labcal.procedures.models.revisions import Revision
from labcal.ui.fields import DocumentField


class Comment(models.Model):
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    written_at = models.DateTimeField(default=timezone.now)
    text = models.TextField(_("comment"), max_length=2000)
    is_return = models.BooleanField(default=False)
    """The reason for which the revision went back to its author."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class Acceptance(models.Model):
    """A finding of the assessor that the quality manager lets stand. It lapses when its function's budget changes."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="acceptances")
    fingerprint = models.CharField(max_length=64)
    """Of the finding, and of the budget and sources that it was found in."""
    function = models.CharField(max_length=100)
    code = models.CharField(max_length=60)
    message = DocumentField()
    reason = models.TextField(_("reason"), max_length=2000)
    accepted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    accepted_on = models.DateField(default=timezone.localdate)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["revision", "fingerprint"], name="one_acceptance_a_finding")]

    def __str__(self) -> str:
        return f"{self.function}: {self.code}"
