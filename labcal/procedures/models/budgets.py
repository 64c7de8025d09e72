"""Budgets that stand alone: the calculator."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from labcal.accounts.models import STAFF, Role, User
from labcal.ui.fields import DocumentField


class SavedBudgetQuerySet(models.QuerySet["SavedBudget"]):
    def restrict(self, user: User) -> "SavedBudgetQuerySet":
        return self if user.has_role(*STAFF) else self.none()


class SavedBudget(models.Model):
    title = models.CharField(max_length=200, blank=True)
    text = models.TextField()
    """TOML with its comments. The budget in it may be unfinished."""
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    changed_at = models.DateTimeField(default=timezone.now)
    result = DocumentField(null=True, blank=True)
    """Of Monte Carlo on this very text."""

    objects = SavedBudgetQuerySet.as_manager()

    class Meta:
        ordering = ["-changed_at", "-pk"]

    def __str__(self) -> str:
        return self.title or gettext("Budget %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.pk])

    def is_kept_by(self, user: User) -> bool:
        """Every colleague may read and copy it; these may also change and delete it."""
        return user.pk == self.owner_id or user.has_role(Role.QUALITY)
