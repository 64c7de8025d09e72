"""Keep the Portuguese catalogue in step with the source: `python -m tools.translations update|missing|fill FILE`."""

import argparse
import json
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from io import BytesIO
from pathlib import Path

from babel.messages.pofile import read_po, write_po

from tools.source_messages import SourceMessage, source_messages

ROOT = Path(__file__).parent.parent
CATALOGUE = Path("labcal/locale/pt_BR/LC_MESSAGES/django.po")

# Babel's header carries dates and its own version. The plural rule is that of Django's pt_BR catalogue.
_HEADER = rb"""msgid ""
msgstr ""
"Project-Id-Version: labcal\n"
"Language: pt_BR\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\n"

"""
# A lone % counts too: in a message that is formatted, it raises an error.
_PLACEHOLDER = re.compile(r"%%|%(?:\(\w+\))?[-+#0-9.]*[a-zA-Z]|%|\{[^{}]*\}")

Forms = tuple[str, ...]
"""A translation: one text, or the singular and the plural."""


def update(root: Path = ROOT) -> None:
    """Rewrite the catalogue to hold exactly the source's messages, keeping their translations."""
    _write(root, _read(root))


def untranslated(root: Path = ROOT) -> list[SourceMessage]:
    """The source's messages that have no complete translation, whether or not the catalogue lists them yet."""
    translations = _read(root)
    return [message for message in source_messages(root) if not all(translations.get(message, ("",)))]


def mismatched(root: Path = ROOT) -> list[SourceMessage]:
    """The messages whose translation has other placeholders than the English."""
    return [message for message, forms in _read(root).items() if not _placeholders_agree(message, forms)]


def fill(translations: Mapping[SourceMessage, Forms], root: Path = ROOT) -> None:
    """Merge translations into the catalogue: all of them, or none if any is wrong."""
    known = source_messages(root)
    problems = []
    for message, forms in translations.items():
        if message not in known:
            problems.append(f"{message.text!r} is not in the source with this context and plural.")
        elif len(forms) != (2 if message.plural else 1):
            problems.append(f"{message.text!r} needs {'a singular and a plural' if message.plural else 'one text'}.")
        elif not _placeholders_agree(message, forms):
            problems.append(f"{message.text!r} and its translation have different placeholders.")
    if problems:
        raise ValueError("\n".join(problems))
    _write(root, {**_read(root), **translations})


def _placeholders(text: str) -> tuple[set[str], list[str]]:
    """Named placeholders may move or repeat; positional ones may not."""
    found = _PLACEHOLDER.findall(text)
    return set(found), [mark for mark in found if re.fullmatch(r"%[^(%]+|\{\}", mark)]


def _placeholders_agree(message: SourceMessage, forms: Forms) -> bool:
    # The Portuguese singular also serves for zero, so it may show a count that the English one spells out.
    english = (message.text, message.plural) if message.plural else (message.text,)
    return all(_placeholders(form) in map(_placeholders, english[index:]) for index, form in enumerate(forms) if form)


def _read(root: Path) -> dict[SourceMessage, Forms]:
    if not (root / CATALOGUE).exists():
        return {}
    with (root / CATALOGUE).open("rb") as file:
        catalogue = read_po(file, abort_invalid=True)
    translations = {}
    for entry in catalogue:
        if entry.id and entry.string and not entry.fuzzy:
            text, plural = (entry.id, "") if isinstance(entry.id, str) else entry.id
            forms = (entry.string,) if isinstance(entry.string, str) else tuple(entry.string)
            translations[SourceMessage(text, entry.context or "", plural)] = forms
    return translations


def _write(root: Path, translations: Mapping[SourceMessage, Forms]) -> None:
    # Left to choose for pt_BR, Babel would write a third plural form that Django's rule does not have.
    catalogue = read_po(BytesIO(_HEADER))
    for message, files in source_messages(root).items():
        forms = translations.get(message, ("", ""))
        catalogue.add(
            (message.text, message.plural) if message.plural else message.text,
            forms if message.plural else forms[0],
            locations=[(file, 0) for file in files],
            context=message.context or None,
        )
    (root / CATALOGUE).parent.mkdir(parents=True, exist_ok=True)
    with (root / CATALOGUE).open("wb") as file:
        file.write(_HEADER)
        write_po(file, catalogue, width=120, omit_header=True, include_lineno=False)


def _to_json(messages: Sequence[SourceMessage]) -> str:
    entries = [
        {name: value for name, value in asdict(message).items() if value}
        | {"translation": ["", ""] if message.plural else ""}
        for message in messages
    ]
    return json.dumps(entries, ensure_ascii=False, indent=2)


def _from_json(text: str) -> dict[SourceMessage, Forms]:
    translations = {}
    for entry in json.loads(text):
        match entry:
            case {"text": str(), "translation": str() | [str(), str()] as translation}:
                forms = (translation,) if isinstance(translation, str) else tuple(translation)
            case _:
                raise ValueError(f'Each entry needs a "text" and a "translation", as `missing` prints them: {entry!r}')
        if any(forms):
            translations[SourceMessage(entry["text"], entry.get("context", ""), entry.get("plural", ""))] = forms
    return translations


def main(argv: Sequence[str] | None = None, root: Path = ROOT) -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.translations")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("update", help="bring the catalogue in step with the source")
    commands.add_parser("missing", help="print the untranslated messages as JSON")
    commands.add_parser("fill", help="merge that JSON, once translated").add_argument("file", type=Path)
    arguments = parser.parse_args(argv)
    if arguments.command == "update":
        update(root)
    elif arguments.command == "missing":
        print(_to_json(untranslated(root)))
    else:
        try:
            fill(_from_json(arguments.file.read_text(encoding="utf-8")), root)
        except (OSError, ValueError) as error:
            sys.exit(f"Nothing was merged from {arguments.file}.\n{error}")


if __name__ == "__main__":
    main()
