"""The terminal of the commands that run without a laboratory."""

import io
import os
import sys


def prepare_terminal() -> str:
    """Make any text printable, even on a console without µ or Ω, and give the language to print it in."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    return os.environ.get("LABCAL_LANGUAGE") or "en"
