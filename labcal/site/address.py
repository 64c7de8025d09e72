"""LABCAL_URL: the address at which people reach this installation."""

import os
import re
from urllib.parse import SplitResult, urlsplit

from labcal.language import message
from labcal.site.terminal import worded

_ORIGIN = re.compile(r"https?://([a-z0-9]([a-z0-9.-]*[a-z0-9])?|\[[0-9a-f:]+\])(:\d{1,5})?")


def public_address() -> SplitResult:
    """With empty parts where it is not set. A slip must stop labcal, or it would quietly serve without HTTPS."""
    given = os.environ.get("LABCAL_URL", "").strip()
    origin = given.lower().removesuffix("/")
    if given and not _ORIGIN.fullmatch(origin):
        text = message("LABCAL_URL is “%(given)s”. Write it as https://lab.example.com, with no path.", given=given)
        raise SystemExit(worded(text))
    # Browsers leave the usual port out of the origin that they send.
    return urlsplit(origin.removesuffix(":443" if origin.startswith("https:") else ":80"))
