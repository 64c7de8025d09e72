from django.db import models
from django.utils.translation import gettext_lazy as _

from labcal.audit.models import StoredFile


class CertificateSettings(models.Model):
    """How this laboratory's certificates look. There is one row, or none until something is changed."""

    class Paper(models.TextChoices):
        A4 = "A4", "A4"
        LETTER = "letter", _("Letter")

    paper = models.CharField(_("Paper"), max_length=10, choices=Paper, default=Paper.A4)
    pattern = models.CharField(_("Numbering pattern"), max_length=60, default="{year}-{number:4}")
    mark = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    sentences = models.JSONField(default=dict, blank=True)
    """The laboratory's own wording, by language and then by the sentence's key."""
    annex = models.BooleanField(_("Add the uncertainty budgets as an annex"), default=False)
    attach_budgets = models.BooleanField(_("Attach the budgets to the PDF"), default=True)

    def __str__(self) -> str:
        return str(_("Certificate settings"))

    @classmethod
    def get(cls) -> "CertificateSettings":
        return cls.objects.first() or cls()
