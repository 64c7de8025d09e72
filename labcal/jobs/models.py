from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import User

BEAT = timedelta(seconds=settings.LABCAL_BEAT_SECONDS)
SILENCE = timedelta(seconds=settings.LABCAL_SILENCE_SECONDS)
"""After this long without a beat, a worker counts as dead."""
MOST_ATTEMPTS = 3

BACKGROUND: set[str] = set()
"""The kinds of job that nobody sits waiting for. They run when no other job waits."""


class JobQuerySet(models.QuerySet["Job"]):
    def latest_for(self, kind: str, record: models.Model) -> "Job | None":
        return self.filter(kind=kind, record_id=record.pk).last()

    def unfinished(self) -> "JobQuerySet":
        return self.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING])

    def in_turn(self) -> "JobQuerySet":
        """The waiting jobs, in the order in which they should run."""
        is_background = models.Case(models.When(kind__in=BACKGROUND, then=1), default=0)
        return self.filter(state=Job.State.QUEUED).order_by(is_background, "pk")


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    kind = models.CharField(max_length=50)
    record_id = models.PositiveBigIntegerField()
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    """Nobody, for labcal's own work."""
    language = models.CharField(max_length=10)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    cause = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    beat_at = models.DateTimeField(default=timezone.now)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["kind", "record_id"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.record_id}"

    @property
    def requester(self) -> User:
        """For the kinds of job that only a person asks for."""
        assert self.requested_by
        return self.requested_by

    @property
    def is_unfinished(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def has_no_worker(self) -> bool:
        return self.state == self.State.QUEUED and not Worker.objects.alive().exists()

    @property
    def is_silent(self) -> bool:
        return self.state == self.State.RUNNING and self.beat_at < timezone.now() - SILENCE / 3

    @property
    def is_repeated(self) -> bool:
        return self.attempts > (0 if self.state == self.State.QUEUED else 1)

    @property
    def is_background(self) -> bool:
        return self.kind in BACKGROUND

    def should_give_way(self) -> bool:
        """A long job in the background asks between its steps. If so, it queues its remainder and ends."""
        return Job.objects.filter(state=self.State.QUEUED).exclude(kind__in=BACKGROUND).exists()

    def beat(self) -> None:
        self.own_row().update(beat_at=timezone.now())

    def report(self, done: int, total: int) -> None:
        self.own_row().update(done=done, total=total)

    def own_row(self) -> JobQuerySet:
        """This attempt's row. It is empty once the job was given to another worker."""
        return Job.objects.filter(pk=self.pk, state=self.State.RUNNING, attempts=self.attempts)


class Day(models.Model):
    """A date whose daily jobs were started."""

    date = models.DateField(unique=True)

    def __str__(self) -> str:
        return str(self.date)


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> "WorkerQuerySet":
        return self.filter(beat_at__gte=timezone.now() - SILENCE)


class Worker(models.Model):
    """A process that runs jobs, and when it was last heard from."""

    name = models.CharField(max_length=300, primary_key=True)
    beat_at = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name
