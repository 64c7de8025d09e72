"""The backup's format: a ZIP file with a manifest, one file of JSON lines for each table, and files of LABCAL_HOME."""

import json
import re
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from labcal import __version__
from labcal.language import Message, message

MANIFEST = "labcal-backup.json"
FORMAT = 1
HOME = "home/"
UNREADABLE = (BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, RuntimeError)
"""What the readers of ZIP and JSON raise on bytes that we did not write."""


class BackupError(Exception):
    def __init__(self, text: Message) -> None:
        super().__init__(text)
        self.text = text


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: int
    last_id: int
    """The highest ever given. An id of a deleted record is not given again, as the audit trail still names it."""


@dataclass(frozen=True)
class Manifest:
    made_at: str
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]
    files: list[str]
    release: str = __version__
    format: int = FORMAT

    def write(self, archive: ZipFile) -> None:
        archive.writestr(MANIFEST, json.dumps(asdict(self), indent=1))


def member_of(table: str) -> str:
    return f"tables/{table}.jsonl"


def is_backup(file: Path) -> bool:
    try:
        with ZipFile(file) as archive:
            return MANIFEST in archive.namelist()
    except (OSError, *UNREADABLE):
        return False


def read_manifest(archive: ZipFile) -> Manifest:
    stated = json.loads(archive.read(MANIFEST))
    if stated["format"] > FORMAT or _numbers(stated["release"]) > _numbers(__version__):
        raise too_new(stated["release"])
    migrations = [(app, name) for app, name in stated["migrations"]]
    tables = {name: Table(**table) for name, table in stated["tables"].items()}
    return Manifest(**stated | {"migrations": migrations, "tables": tables})


def too_new(release: str) -> BackupError:
    text = message(
        "This backup was made by a newer labcal (%(release)s) than this one. Upgrade labcal, then restore it.",
        release=release,
    )
    return BackupError(text)


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]
