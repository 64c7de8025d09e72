"""From bytes to text."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

from labcal.language import message
from labcal.metrology import Refusal
from labcal.tables.faults import invalid

SAMPLE_BYTES = 64 * 1024
START = 100_000

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp437")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_EXPECTED = re.compile(r"[áàâãäçéèêíñóôõöúüßµμ°ºª±²³·×ΩΩ–−’\u00a0]|(?<![a-z])[ÁÀÂÃÄÇÉÈÊÍÑÓÔÕÖÚÜ]")
_FOREIGN_WORD = re.compile(r"[^\x00-\x7f\s]{4,}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}

Decoder = Callable[[bytes], str]


@dataclass(frozen=True)
class Decoding:
    """The header is looked for in the `start`, so that only one reading of a large file is ever made `whole`."""

    start: str
    whole: Callable[[], str]

    @classmethod
    def of(cls, text: str) -> "Decoding":
        return cls(text[:START], lambda: text)


def decodings(data: bytes) -> Iterator[Decoding]:
    """The texts that the bytes may stand for, the likeliest first. Only a legacy code page leaves more than one."""
    wide = _wide_encoding(data)
    data = data if wide else data.removeprefix(codecs.BOM_UTF8)
    try:
        text = _plain(data.decode(wide or "utf-8"))
    except UnicodeDecodeError:
        if wide:
            raise _not_text() from None
        # Every code page agrees on the control characters, so one check serves them all.
        data = _plain(data.decode("latin-1")).encode("latin-1")
        yield from (Decoding(decode(data[:START]), partial(decode, data)) for decode in _legacy(data[:SAMPLE_BYTES]))
    else:
        yield Decoding.of(text)


def reads_well(text: str) -> bool:
    """Whether the text has no sign of a wrong code page."""
    return _plausibility(text) == 1


def _plain(text: str) -> str:
    # Loggers pad their files with NUL, and DOS ends them with Ctrl-Z.
    text = text.rstrip("\x00\x1a")
    if _CONTROL.search(text) or text.startswith("%PDF-"):
        raise _not_text()
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:SAMPLE_BYTES]
    if b"\x00" in sample.rstrip(b"\x00"):
        for encoding in _WIDE_ENCODINGS:
            text = sample.decode(encoding, "replace")
            # A table is mostly digits and separators, whatever its language.
            if 2 * len(_NOT_ASCII.findall(text)) < len(text):
                return encoding
    return None


def _legacy(sample: bytes) -> Iterator[Decoder]:
    """A table has too few letters for statistics, so the Western code pages are ranked by the letters they give."""
    decoders: list[Decoder] = [
        *(partial(bytes.decode, encoding=code_page, errors="replace") for code_page in _WESTERN_CODE_PAGES),
        _patched_utf8,
    ]
    decoders.sort(key=lambda decode: _plausibility(decode(sample)), reverse=True)
    if _plausibility(decoders[0](sample)) > 0.5:
        return chain(decoders, _guessed(sample))
    return chain(_guessed(sample), decoders)


def _patched_utf8(data: bytes) -> str:
    """UTF-8 to which an older program has added lines."""
    return data.decode(errors="surrogateescape").translate(_STRAY_BYTES)


def _plausibility(text: str) -> float:
    unusual = len(_NOT_ASCII.findall(text))
    return len(_EXPECTED.findall(_FOREIGN_WORD.sub("", text))) / unusual if unusual else 1.0


def _guessed(sample: bytes) -> Iterator[Decoder]:
    from charset_normalizer import from_bytes

    for match in list(from_bytes(sample))[:8]:
        if "0,\n".encode(match.encoding) == b"0,\n":
            yield partial(bytes.decode, encoding=match.encoding, errors="replace")


def _not_text() -> Refusal:
    return invalid(message("The file is damaged, or is neither text nor a workbook. Save it again as CSV or XLSX."))
