"""Starting Django from the `labcal` command."""

import gc
import os
from datetime import UTC, datetime
from pathlib import Path

import django

from labcal.language import message
from labcal.site.backup.archive import BackupError
from labcal.site.database import open_database
from labcal.site.home import home_folder, prepare_home
from labcal.site.terminal import worded

OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""Imports, migrations and page layout make many objects that live long, which Python's default scans in vain."""


def start_django() -> None:
    """Enough for templates and translations. It touches neither LABCAL_HOME nor the database."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "labcal.site.settings"
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    django.setup()


def open_home() -> None:
    try:
        prepare_home()
    except OSError as problem:
        text = message("Cannot write into %(folder)s: %(cause)s.", folder=home_folder(), cause=problem.strerror)
        raise SystemExit(worded(text)) from problem
    start_django()


def back_up(file: Path) -> None:
    from labcal.site.backup.making import make_backup, signing_key_elsewhere

    try:
        make_backup(file)
    except BackupError as refusal:
        raise SystemExit(worded(refusal.text)) from refusal
    print(worded(message("The backup is in %(file)s. It holds the keys: keep it private.", file=file)), flush=True)
    if key := signing_key_elsewhere():
        print(worded(message("The signing key %(file)s is outside LABCAL_HOME. Keep a copy yourself.", file=key)))


def migrate() -> None:
    """Bring the database up to this release. A laboratory is never changed without a backup."""
    from django.core.management import call_command

    from labcal.audit.schema import pending_migrations

    if has_laboratory() and pending_migrations():
        print(worded(message("Upgrading the database, after a backup…")), flush=True)
        folder = home_folder() / "backups"
        folder.mkdir(mode=0o700, exist_ok=True)
        back_up(folder / f"before-upgrade-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.zip")
    call_command("migrate", verbosity=0, interactive=False)


def has_laboratory() -> bool:
    from labcal.accounts.models import Laboratory

    return Laboratory._meta.db_table in open_database() and Laboratory.objects.exists()


def find_laboratory() -> None:
    """Start Django on a laboratory of this release or an earlier one, or stop and say what to do."""
    open_home()

    from labcal.audit.schema import unknown_migrations

    if not has_laboratory():
        text = message(
            "There is no laboratory in %(folder)s. Run `labcal init` to make one, "
            "or set LABCAL_HOME to the folder that holds yours.",
            folder=home_folder(),
        )
        raise SystemExit(worded(text))
    if unknown_migrations():
        text = message("A newer labcal has upgraded this database. Install that release, or restore an earlier backup.")
        raise SystemExit(worded(text))


def open_laboratory() -> None:
    """Start Django on a laboratory whose database is up to date."""
    find_laboratory()

    from labcal.audit.schema import pending_migrations

    if pending_migrations():
        text = message(
            "The database is of an earlier release. Start `labcal serve`, which backs it up and upgrades it."
        )
        raise SystemExit(worded(text))
