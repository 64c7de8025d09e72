"""Restoring a backup into an empty installation: all of it, or nothing."""

from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from labcal.language import message
from labcal.site.backup.archive import (
    HOME,
    UNREADABLE,
    BackupError,
    Manifest,
    is_backup,
    member_of,
    read_manifest,
    too_new,
)
from labcal.site.backup.tables import load, models_after
from labcal.site.home import SECRET_KEY_FILE

FILLED_BY_MIGRATING = {"django_migrations", "django_content_type", "auth_permission"}


def restore_backup(file: Path) -> Manifest:
    try:
        file.open("rb").close()
        if not is_backup(file):
            raise BackupError(message("%(file)s is not a backup of labcal, or only a part of one.", file=file))
        with ZipFile(file) as archive:
            return _restore(archive)
    except (OSError, DatabaseError) as problem:
        cause = getattr(problem, "strerror", None) or problem
        raise BackupError(message("%(file)s was not restored: %(cause)s.", file=file, cause=cause)) from problem
    except (*UNREADABLE, ValidationError) as problem:
        text = message("%(file)s is damaged (%(cause)s). Restore another backup.", file=file, cause=problem)
        raise BackupError(text) from problem


def _restore(archive: ZipFile) -> Manifest:
    manifest = read_manifest(archive)
    if set(manifest.migrations) - MigrationLoader(None).disk_migrations.keys():
        raise too_new(manifest.release)
    if damaged := archive.testzip():
        raise BadZipFile(damaged)
    # SQLite changes its schema inside a transaction only if foreign keys were switched off before it.
    with ExitStack() as undo, connection.constraint_checks_disabled():
        with transaction.atomic():
            _drop_empty_tables()
            files = _files_to_write(archive, manifest)
            _migrate(manifest.migrations)
            for name, model in models_after(manifest.migrations).items():
                with archive.open(member_of(name)) as stream:
                    load(model, manifest.tables[name], stream)
            connection.check_constraints()
            _migrate(MigrationLoader(None).graph.nodes)
            call_command("migrate", verbosity=0, interactive=False)  # for the guards and the index of keys
            for path, content in files.items():
                _write(path, content, undo)
        undo.pop_all()
    return manifest


def _drop_empty_tables() -> None:
    """An interrupted `labcal init` leaves tables, and they may be of a later schema than the backup's."""
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)} | FILLED_BY_MIGRATING
    tables = ours.intersection(connection.introspection.table_names())
    with connection.cursor() as cursor:
        for table in tables - FILLED_BY_MIGRATING:
            cursor.execute(f'SELECT 1 FROM "{table}" LIMIT 1')
            if cursor.fetchone():
                text = message(
                    "This installation already holds a laboratory, and nothing was changed. "
                    "Restore into an empty LABCAL_HOME and, with PostgreSQL, an empty database."
                )
                raise BackupError(text)
        for table in tables:
            cursor.execute(connection.SchemaEditorClass.sql_delete_table % {"table": f'"{table}"'})


def _migrate(wanted: Collection[tuple[str, str]]) -> None:
    def settle(action: str, *_: object) -> None:
        # PostgreSQL alters no table whose foreign keys are yet to be checked.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    leaves = executor.loader.graph.leaf_nodes()
    plan = [step for step in executor.migration_plan(leaves) if (step[0].app_label, step[0].name) in wanted]
    executor.migrate(leaves, plan)


def _files_to_write(archive: ZipFile, manifest: Manifest) -> dict[Path, bytes]:
    home: Path = settings.LABCAL_HOME
    files = {}
    for name in manifest.files:
        path, content = home / name, archive.read(HOME + name)
        if ".." in path.parts or not path.is_relative_to(home):
            raise ValueError(name)
        if path.exists() and path.read_bytes() == content:
            continue
        # Any command, this one too, makes a secret key where there is none.
        if path.exists() and name != SECRET_KEY_FILE:
            text = message("%(file)s differs from the backup's. Move it away, or use an empty LABCAL_HOME.", file=path)
            raise BackupError(text)
        files[path] = content
    return files


def _write(path: Path, content: bytes, undo: ExitStack) -> None:
    if path.exists():
        undo.callback(path.write_bytes, path.read_bytes())
    else:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
        undo.callback(path.unlink)
    path.write_bytes(content)
