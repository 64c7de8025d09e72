"""Where the database stands among this release's migrations."""

from collections.abc import Callable, Sequence
from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate, pre_migrate


def pending_migrations() -> list[Migration]:
    executor = MigrationExecutor(connection)
    return [migration for migration, _backwards in executor.migration_plan(executor.loader.graph.leaf_nodes())]


def unknown_migrations() -> list[tuple[str, str]]:
    """Those that a newer release applied."""
    loader = MigrationExecutor(connection).loader
    return sorted(loader.applied_migrations.keys() - loader.disk_migrations.keys())


def around_migrations(app: AppConfig, drop: Callable[[], None], install: Callable[[], None]) -> None:
    """For what is made from today's models, and so fits only a database that has had every migration."""

    def before(plan: Sequence[object] = (), **_: Any) -> None:
        if plan:
            drop()

    def after(**_: Any) -> None:
        if not pending_migrations():
            install()

    pre_migrate.connect(before, app, weak=False)
    post_migrate.connect(after, app, weak=False)
