"""The system's Chromium under Playwright, which then needs no browser download of its own."""

from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

from tools.programs import find_chromium

# Left to itself, Chromium calls its maker's servers at every start.
_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)


@contextmanager
def chromium() -> Iterator[Browser]:
    """A headless browser. Playwright allows one of these at a time in a thread."""
    program = find_chromium()
    if not program:
        raise FileNotFoundError("Chromium is not on PATH. Run `make test` to install it, or set LABCAL_CHROMIUM.")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=_FLAGS) as browser:
        yield browser
