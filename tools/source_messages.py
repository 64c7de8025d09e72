"""Find the translatable messages in the Python source, the templates and the shipped procedures."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from django.utils.translation.template import templatize

from labcal.procedures.prose import CONTEXT, prose_of

# What each marking function's leading arguments are.
_KEYWORDS = {
    **dict.fromkeys(("_", "gettext", "gettext_lazy", "gettext_noop", "message"), ("text",)),
    **dict.fromkeys(("ngettext", "ngettext_lazy"), ("text", "plural")),
    **dict.fromkeys(("pgettext", "pgettext_lazy"), ("context", "text")),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), ("context", "text", "plural")),
}
_STRING = r"""u?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
_TEMPLATE_CALL = re.compile(rf"\b(?:n?p?gettext|_)\((?:{_STRING}|count|[, ])+\)")


@dataclass(frozen=True, order=True)
class SourceMessage:
    text: str
    context: str = ""
    plural: str = ""


def source_messages(root: Path) -> dict[SourceMessage, list[str]]:
    """Every message of the project at `root`, in a stable order, with the files that use it."""
    files: dict[SourceMessage, set[str]] = {}
    for path, code in _code(root):
        for message in _marked(ast.parse(code, path)):
            files.setdefault(message, set()).add(path.relative_to(root).as_posix())
    for path in root.glob("fixtures/**/procedures/*/*.toml"):
        for text in prose_of(path.read_text(encoding="utf-8")):
            files.setdefault(SourceMessage(text, CONTEXT), set()).add(path.relative_to(root).as_posix())
    return {message: sorted(files[message]) for message in sorted(files)}


def _code(root: Path) -> Iterator[tuple[Path, str]]:
    for path in root.glob("labcal/**/*.py"):
        yield path, path.read_text(encoding="utf-8")
    for path in root.glob("templates/**/*"):
        if not path.is_file():
            continue
        try:
            template = path.read_text(encoding="utf-8")
        except UnicodeDecodeError:
            continue  # A picture or a font.
        # templatize writes gettext calls amid filler that is not valid Python.
        yield path, "\n".join(_TEMPLATE_CALL.findall(templatize(template, origin=str(path))))


def _marked(tree: ast.AST) -> Iterator[SourceMessage]:
    """Babel's own extractor reads tokens, and so misses a call inside an f-string or deep in another's arguments."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name), args=arguments) if name in _KEYWORDS:
                literals = {
                    role: argument.value
                    for role, argument in zip(_KEYWORDS[name], arguments, strict=False)
                    if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
                }
                if len(literals) == len(_KEYWORDS[name]) and literals["text"]:
                    yield SourceMessage(**literals)
