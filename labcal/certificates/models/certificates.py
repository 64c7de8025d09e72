import copy
import secrets

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import Laboratory, RestrictedQuerySet, User
from labcal.audit.guards import Guard
from labcal.audit.models import StoredFile
from labcal.instruments.models import Instrument
from labcal.runs.models import Run
from labcal.traceability.dcc.xml import parse, text_at
from labcal.traceability.models import Calibration
from labcal.ui.keys import KeyField

_MARK_IN_DCC = ".//dcc:item//dcc:identification[dcc:issuer='{}']/dcc:value"


class CertificateQuerySet(RestrictedQuerySet["Certificate"]):
    def issued(self) -> "CertificateQuerySet":
        return self.filter(file__isnull=False)

    def of_customer(self, customer_id: int) -> "CertificateQuerySet":
        return self.issued().filter(run__item__order__customer_id=customer_id)


def new_token() -> str:
    return secrets.token_urlsafe(16)


class Certificate(models.Model):
    """It takes its number on approval and its file from a job, once. A failed job leaves it waiting, never a gap."""

    class State(models.TextChoices):
        VALID = "valid", _("Valid")
        REPLACED = "replaced", _("Replaced")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    state = models.CharField(max_length=10, choices=State, default=State.VALID)
    withdrawal_reason = models.TextField(blank=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replacement")
    token = models.CharField(max_length=32, default=new_token, db_index=True)
    """The secret part of its public page's address."""
    run = models.OneToOneField(Run, models.PROTECT, related_name="certificate")
    year = models.PositiveSmallIntegerField()
    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=100, unique=True)
    number_key = KeyField(source="number")
    issued_on = models.DateField()
    language = models.CharField(max_length=10)
    has_annex = models.BooleanField(default=False)
    authorised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    signatory_name = models.CharField(max_length=200)
    signatory_function = models.CharField(max_length=200)
    file = models.OneToOneField(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    dcc = models.OneToOneField(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    calibration = models.OneToOneField(Calibration, models.PROTECT, null=True, blank=True, related_name="certificate")

    objects = CertificateQuerySet.as_manager()
    guard = Guard(
        "An issued certificate is never changed or removed: it is withdrawn or replaced.",
        when="OLD.file_id IS NOT NULL",
        movable=("state", "withdrawal_reason"),
        moves="(OLD.state = 'valid' AND NEW.state = 'withdrawn')"
        " OR (NEW.state IN (OLD.state, 'replaced') AND NEW.withdrawal_reason = OLD.withdrawal_reason)",
    )

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["number_key", "id"], name="certificates_by_number"),
            models.Index(fields=["state", "id"], name="certificates_by_state"),
        ]
        constraints = [models.UniqueConstraint(fields=["year", "sequence"], name="one_certificate_a_number")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.pk])

    @property
    def has_changed_hands(self) -> bool:
        return self.run.instrument.owner_id != self.run.item.order.customer_id

    @property
    def instrument(self) -> Instrument:
        """For reading only. What a later owner entered is not this customer's to see.

        A replacement keeps only the code, since it may be there to correct the rest.
        """
        source = self if self.dcc_id else self.replaces
        if not (source and self.has_changed_hands and source.dcc):
            return self.run.instrument
        known, stated = copy.copy(self.run.instrument), parse(bytes(source.dcc.content))
        known.code = text_at(stated, _MARK_IN_DCC.format("calibrationLaboratory"))
        if source is self:
            known.description = text_at(stated, ".//dcc:item/dcc:name/dcc:content")
            known.serial = text_at(stated, _MARK_IN_DCC.format("manufacturer"))
        return known

    @property
    def file_stem(self) -> str:
        """The number as the name of a file."""
        return self.number.replace("/", "-")

    @property
    def public_url(self) -> str:
        return Laboratory.get().url_of(f"/c/{self.token}/")
