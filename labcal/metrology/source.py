"""A budget file as people save it, read into a plain mapping."""

import codecs
import re
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from labcal.language import message
from labcal.metrology.refusal import Code, Refusal, quoted

MAX_BYTES = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Signs that the Western Windows code page would garble a file: ° and µ as old Mac and DOS code pages have them,
# UTF-8 with a stray byte in it, and words of another alphabet.
_NOT_WESTERN = re.compile(rb"[\xa1\xf8][CF]\b|[\s\d\"]\xe6[a-zA-Z]\b|[\xc2\xc3\xce\xe2][\x80-\xbf]|[\xc0-\xff]{4}")
# tomllib takes quadratic time over a dotted key, so one of absurd depth is stopped before it gets there.
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]{0,200}+"|'[^'\n]{0,200}+')[ \t]*+){200}""")


def read_budget(path: str | PathLike[str]) -> dict[str, Any]:
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as problem:
        cause = getattr(problem, "strerror", None) or problem
        text = message("The budget %(path)s cannot be read: %(cause)s. Check the path.", path=path, cause=cause)
        raise Refusal(Code.INVALID_BUDGET, text, "") from None
    check_size(len(data), "")
    return _parse(decode_budget(data))


def parse_budget(toml_text: str) -> dict[str, Any]:
    check_size(len(toml_text.encode(errors="replace")), "")
    return _parse(toml_text)


def check_size(size: int, where: str) -> None:
    if size > MAX_BYTES:
        text = message("The budget is larger than 1 MB. Split it, or move its readings to a readings file.")
        raise Refusal(Code.TOO_LARGE, text, where)


def decode_budget(data: bytes) -> str:
    """Text in the encoding that the file marks; failing that UTF-8, then the Western Windows code page."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and 0 in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding != "cp1252" or not _NOT_WESTERN.search(data):
            return text
    refusal = message("The budget is not text in a known encoding. Save it as UTF-8.")
    raise Refusal(Code.INVALID_BUDGET, refusal, "")


def plain_lines(text: str) -> str:
    """Without the marks and line ends that other systems add."""
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _parse(text: str) -> dict[str, Any]:
    text = plain_lines(text)
    too_deep = Refusal(Code.TOO_LARGE, message("The budget nests its tables or lists too deeply. Flatten them."), "")
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as problem:
        place = re.search(r"at line (\d+)", str(problem))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        refusal = message(
            "The budget is not valid TOML: %(cause)s. Mend the line %(line)s; "
            "numbers take a decimal point, and text takes straight quotes.",
            cause=problem,
            line=quoted(line.strip()),
        )
        raise Refusal(Code.INVALID_BUDGET, refusal, "") from None
