"""The procedures that ship with labcal, a folder each."""

import io
import tomllib
import zipfile
from dataclasses import dataclass
from pathlib import Path

import tomli_w
from django.utils.translation import pgettext

from labcal.procedures.definition import Definition
from labcal.procedures.prose import CONTEXT, reworded
from labcal.resources import FIXTURES


@dataclass(frozen=True)
class Template:
    name: str
    code: str
    definition: Definition


def _read(path: Path) -> str:
    return reworded(path.read_text(encoding="utf-8"), lambda text: pgettext(CONTEXT, text))


def read_folder(folder: Path) -> Template:
    """`procedure.toml` is a definition with a code, whose functions name their budget's file.

    The words of labcal's own procedures come in the active language.
    """
    document = tomllib.loads(_read(folder / "procedure.toml"))
    for function in document["functions"]:
        function["budget"] = _read(folder / function["budget"])
    return Template(folder.name, document.pop("code"), Definition.model_validate(document))


def library() -> dict[str, Template]:
    return {folder.name: read_folder(folder) for folder in sorted((FIXTURES / "procedures").iterdir())}


def as_archive(code: str, definition: Definition) -> bytes:
    """A ZIP of the folder that `read_folder` reads."""
    document = {"code": code, **definition.model_dump(mode="json", exclude_defaults=True)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, function in enumerate(document.setdefault("functions", []), start=1):
            name = f"budget-{number}.toml"
            archive.writestr(name, function["budget"])
            function["budget"] = name
        archive.writestr("procedure.toml", tomli_w.dumps(document, multiline_strings=True))
    return content.getvalue()
