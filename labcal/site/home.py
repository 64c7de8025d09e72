"""LABCAL_HOME: the folder with this installation's keys and, in embedded mode, its database."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

SECRET_KEY_FILE = "secret.key"
DATABASE_FILE = "labcal.sqlite3"


def home_folder() -> Path:
    return Path(os.environ.get("LABCAL_HOME") or "~/.labcal").expanduser().resolve()


def prepare_home() -> None:
    """Make the folder, the secret key and the database's file where they are missing, private to their owner."""
    home = home_folder()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    # The folder may have been there before, open to all. SQLite gives its other files the mode of this one.
    if not os.environ.get("LABCAL_DATABASE_URL"):
        with suppress(FileExistsError):
            (home / DATABASE_FILE).touch(mode=0o600, exist_ok=False)
    if (home / SECRET_KEY_FILE).exists():
        return
    # Linked into place, so a server and a worker that start together end up with one whole key.
    with tempfile.NamedTemporaryFile("w", dir=home) as draft, suppress(FileExistsError):
        draft.write(secrets.token_urlsafe(50))
        draft.flush()
        os.link(draft.name, home / SECRET_KEY_FILE)


def secret_key() -> str:
    """The stored key, or a throwaway one for commands that work without a laboratory."""
    file = home_folder() / SECRET_KEY_FILE
    return file.read_text().strip() if file.exists() else secrets.token_urlsafe(50)
