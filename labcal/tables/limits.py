"""How large a file may be, and reading one within that size."""

from os import PathLike
from pathlib import Path

from labcal.language import message
from labcal.tables.faults import invalid, too_large

MEGABYTE = 1024 * 1024
MAX_BYTES = 20 * MEGABYTE
MAX_ROWS = 200_000
MAX_COLUMNS = 16_384
# The header is looked for in this many rows.
HEAD_ROWS = 200


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise too_large(
            message("The file is larger than %(limit)s MB. Split it into smaller files.", limit=MAX_BYTES // MEGABYTE)
        )


def check_rows(count: int, *, allowance: int = 0) -> None:
    """`allowance` leaves room for titles and the header while it is not yet known where the data start."""
    if count > MAX_ROWS + allowance:
        raise too_large(message("The file has more than %(limit)s rows. Split it into smaller files.", limit=MAX_ROWS))


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise too_large(
            message("The file has more than %(limit)s columns. Put the readings down the rows.", limit=MAX_COLUMNS)
        )


def read_file(path: str | PathLike[str]) -> bytes:
    file = Path(path)
    try:
        check_size(file.stat().st_size)
        with file.open("rb") as stream:
            # A pipe has no size to ask for beforehand.
            data = stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise invalid(message("There is no file %(path)s. Check its name and folder.", path=file), str(file)) from None
    except OSError as problem:
        cause = message("The file %(path)s cannot be read: %(reason)s.", path=file, reason=problem.strerror)
        raise invalid(cause, str(file)) from None
    check_size(len(data))
    return data
