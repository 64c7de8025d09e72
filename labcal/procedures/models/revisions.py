from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import RestrictedQuerySet, User
from labcal.audit.models import digest
from labcal.procedures.definition import Definition
from labcal.ui.fields import DocumentField


class Procedure(models.Model):
    code = models.CharField(_("code"), max_length=40, unique=True)

    class Meta:
        ordering = ["code"]
        verbose_name = _("procedure")

    def __str__(self) -> str:
        return self.code


class Revision(models.Model):
    """Frozen once approved. A run keeps the revision that it started with."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        IN_REVIEW = "in-review", _("In review")
        APPROVED = "approved", _("Approved")
        RETIRED = "retired", _("Retired")

    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    document = DocumentField()
    authors = models.ManyToManyField(User, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_on = models.DateField(null=True, blank=True)

    objects = RestrictedQuerySet["Revision"].as_manager()

    class Meta:
        ordering = ["procedure__code", "-number"]
        constraints = [models.UniqueConstraint(fields=["procedure", "number"], name="one_revision_a_number")]

    def __str__(self) -> str:
        return f"{self.reference} · {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.pk])

    @property
    def reference(self) -> str:
        return gettext("%(code)s rev. %(number)s") % {"code": self.procedure.code, "number": self.number}

    @property
    def title(self) -> str:
        return str(self.document["title"])

    @cached_property
    def definition(self) -> Definition:
        return Definition.model_validate(self.document)

    @property
    def is_open(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.IN_REVIEW)

    @property
    def fingerprint(self) -> str:
        """A page sends it back, so that nobody approves or overwrites what they have not seen."""
        return digest(self.document)

    @cached_property
    def previous(self) -> "Revision | None":
        """The last one approved before it. A discarded draft leaves no revision behind."""
        return self.procedure.revisions.filter(number__lt=self.number).order_by("number").last()

    def reload(self) -> None:
        self.refresh_from_db()
        vars(self).pop("definition", None)
