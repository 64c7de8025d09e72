from collections.abc import Sequence
from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from labcal.audit.guards import drop_guards, install_guards
from labcal.audit.schema import pending_migrations


def _before_migrating(plan: Sequence[object] = (), **_: Any) -> None:
    if plan:
        drop_guards()


def _after_migrating(**_: Any) -> None:
    # The guards name the columns of today's models.
    if not pending_migrations():
        install_guards()


class AuditConfig(AppConfig):
    name = "labcal.audit"

    def ready(self) -> None:
        pre_migrate.connect(_before_migrating, self)
        post_migrate.connect(_after_migrating, self)
