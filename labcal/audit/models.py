import hashlib
import json
from datetime import UTC
from typing import Any

from django.db import models

from labcal.audit.guards import Guard
from labcal.ui.fields import DocumentField


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class Unchangeable(models.Model):
    """A record that is written once."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"A {self._meta.verbose_name} is never edited.")
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> Any:
        raise TypeError(f"A {self._meta.verbose_name} is never deleted.")


class EntryQuerySet(models.QuerySet["Entry"]):
    def about(self, record: models.Model) -> "EntryQuerySet":
        return self.filter(record_type=record._meta.label_lower, record_id=record.pk)


class Entry(Unchangeable):
    """One change. Its hash covers the entry before it, so none can be altered or removed unnoticed."""

    number = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField()
    actor = models.CharField(max_length=150, blank=True)
    action = models.CharField(max_length=100)
    record_type = models.CharField(max_length=100)
    record_id = models.PositiveBigIntegerField()
    before = DocumentField()
    after = DocumentField()
    reason = models.TextField(blank=True)
    hash = models.CharField(max_length=64)

    objects = EntryQuerySet.as_manager()
    guard = Guard("An audit entry is never changed or removed.")

    class Meta:
        ordering = ["number"]
        indexes = [models.Index(fields=["record_type", "record_id"])]

    def __str__(self) -> str:
        return f"{self.number}: {self.action}"

    def hash_after(self, previous: str) -> str:
        content = [previous, self.number, self.at.astimezone(UTC).isoformat(), self.actor, self.action]
        content += [self.record_type, self.record_id, self.before, self.after, self.reason]
        return digest(content)


class Head(models.Model):
    """The one row that names the last entry. Every service locks it first, so changes happen one after another."""

    number = models.PositiveBigIntegerField(default=0)
    hash = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"{self.number}: {self.hash}"


class StoredFile(Unchangeable):
    """Files live in the database, so that one transaction stores them and one backup holds them."""

    name = models.CharField(max_length=255)
    content = models.BinaryField()
    sha256 = models.CharField(max_length=64, db_index=True)

    guard = Guard("A stored file is never changed or removed.")

    def __str__(self) -> str:
        return self.name
