"""Where the database stands among this release's migrations."""

from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor


def pending_migrations() -> list[Migration]:
    executor = MigrationExecutor(connection)
    return [migration for migration, _backwards in executor.migration_plan(executor.loader.graph.leaf_nodes())]


def unknown_migrations() -> list[tuple[str, str]]:
    """Those that a newer release applied."""
    loader = MigrationExecutor(connection).loader
    return sorted(loader.applied_migrations.keys() - loader.disk_migrations.keys())
