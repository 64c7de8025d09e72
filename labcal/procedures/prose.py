"""The words of a shipped procedure, as opposed to its symbols and figures. The catalogue translates them."""

import re
from collections.abc import Callable

CONTEXT = "library"

# The files are labcal's own and plainly written, so a pattern finds their texts and leaves the layout alone.
_PROSE = re.compile(
    r'\b(?:title|source|description|name|kind) = "(?P<value>[^"\n]+)"'
    r'|^method = """\n(?P<method>[^"]+)"""'
    r"|# (?P<comment>.+)",
    re.MULTILINE,
)


def _text(found: re.Match[str]) -> str:
    return (found["value"] or found["method"] or found["comment"]).replace("\\\n", "")


def prose_of(toml: str) -> list[str]:
    return [_text(found) for found in _PROSE.finditer(toml)]


def reworded(toml: str, reword: Callable[[str], str]) -> str:
    def replace(found: re.Match[str]) -> str:
        return found[0].replace(found[found.lastgroup or 0], reword(_text(found)))

    return _PROSE.sub(replace, toml)
