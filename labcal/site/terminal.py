"""The terminal of the commands, and its language."""

import io
import json
import os
import sys
from collections.abc import Mapping

from labcal.language import Message
from labcal.metrology import Refusal

REFUSED = 2
INTERRUPTED = 130


def prepare_terminal() -> str:
    """Make any text printable, even on a console without µ or Ω, and give the language to print it in."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    return terminal_language()


def terminal_language() -> str:
    return os.environ.get("LABCAL_LANGUAGE") or "en"


def worded(text: Message) -> str:
    return text.render(terminal_language())


def print_json(document: Mapping[str, object]) -> None:
    is_utf8 = (sys.stdout.encoding or "").lower() == "utf-8"
    text = json.dumps(document, allow_nan=False, ensure_ascii=not is_utf8, indent=2 if sys.stdout.isatty() else None)
    try:
        print(text, flush=True)
    except BrokenPipeError:  # the reader, such as `head`, has had enough; Python would flush again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def refuse(refusal: Refusal, language: str, *, as_json: bool) -> int:
    """Say why there is no result, and give the exit status."""
    if as_json:
        print_json({"error": refusal.to_dict(language)})
    else:
        place = f" [{refusal.where}]" if refusal.where else ""
        print(f"{refusal.code}{place}: {refusal.message.render(language)}", file=sys.stderr)
    return REFUSED
