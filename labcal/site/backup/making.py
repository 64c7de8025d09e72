"""Writing a backup."""

import os
import tempfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from labcal.audit.reading import one_moment
from labcal.language import message
from labcal.site.backup.archive import HOME, BackupError, Manifest, is_backup, member_of
from labcal.site.backup.tables import dump, models_after

KEPT_OF_HOME = ("*.key", "*.p12", "*.pfx", "*.pem", "demo-logins.txt", "templates/**/*")


def make_backup(file: Path) -> Manifest:
    """`file` is either whole or as it was before. Only an earlier backup is ever replaced."""
    try:
        if file.exists() and not is_backup(file):
            raise BackupError(message("%(file)s exists and is not a backup. Choose another name.", file=file))
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=".labcal-backup-") as folder:
            draft = Path(folder, "draft")
            draft.touch(mode=0o600)
            with draft.open("wb") as stream:
                with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
                    manifest = _fill(archive)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(file)
    except (OSError, DatabaseError, ValueError) as problem:
        cause = getattr(problem, "strerror", None) or problem
        raise BackupError(message("No backup was written to %(file)s: %(cause)s.", file=file, cause=cause)) from problem
    return manifest


def signing_key_elsewhere() -> Path | None:
    """The key that the settings name, where a backup does not hold it."""
    key: Path = (settings.LABCAL_HOME / settings.LABCAL_SIGNING_KEY).resolve()
    return None if key.is_relative_to(settings.LABCAL_HOME) else key


def _fill(archive: ZipFile) -> Manifest:
    tables = {}
    with one_moment():
        made_at = timezone.now().isoformat(timespec="seconds")
        migrations = sorted(MigrationRecorder(connection).applied_migrations())
        for name, model in models_after(migrations).items():
            with archive.open(member_of(name), "w", force_zip64=True) as stream:
                tables[name] = dump(model, stream)
    files = _files_of_home()
    for name in files:
        archive.write(settings.LABCAL_HOME / name, HOME + name)
    manifest = Manifest(made_at, migrations, tables, files)
    manifest.write(archive)
    return manifest


def _files_of_home() -> list[str]:
    home: Path = settings.LABCAL_HOME
    paths = {path for pattern in KEPT_OF_HOME for path in home.glob(pattern)}
    if not signing_key_elsewhere():
        paths.add((home / settings.LABCAL_SIGNING_KEY).resolve())
    return sorted(path.relative_to(home).as_posix() for path in paths if path.is_file())
