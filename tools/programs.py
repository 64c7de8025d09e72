"""Where the programs that the tests drive are installed. Standard library only: set-up uses it before the venv."""

import os
import re
import shutil
from pathlib import Path

# Debian, the PostgreSQL project's RPMs and Homebrew keep the server off PATH, in a folder for each version.
_POSTGRES_FOLDERS = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "opt/homebrew/opt/postgresql*/bin",
    "usr/local/opt/postgresql*/bin",
)
_CHROMIUM_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)


def find_program(*names: str) -> Path | None:
    return next((Path(found) for name in names if (found := shutil.which(name))), None)


def find_postgres(root: Path = Path("/")) -> Path | None:
    """The `postgres` server on PATH, or else the newest one installed. `initdb` lies beside it."""
    installed = [server for folder in _POSTGRES_FOLDERS for server in root.glob(f"{folder}/postgres")]
    installed.sort(key=lambda server: [int(part) for part in re.findall(r"\d+", server.parts[-3])], reverse=True)
    server = find_program("postgres", *map(str, installed))
    return server.resolve() if server else None


def find_redis() -> Path | None:
    # Fedora ships Valkey in Redis's place.
    return find_program("redis-server", "valkey-server")


def find_libreoffice() -> Path | None:
    return find_program("soffice", "libreoffice", "/Applications/LibreOffice.app/Contents/MacOS/soffice")


def find_chromium() -> Path | None:
    chosen = os.environ.get("LABCAL_CHROMIUM")
    if not chosen:
        return find_program(*_CHROMIUM_NAMES)
    if browser := find_program(chosen):
        return browser
    raise FileNotFoundError(f"LABCAL_CHROMIUM is {chosen}, which is not a program. Correct it, or unset it.")
