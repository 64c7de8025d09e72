"""The procedures that ship with labcal, a folder each."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from labcal.procedures.definition import Definition
from labcal.resources import FIXTURES


@dataclass(frozen=True)
class Template:
    name: str
    code: str
    definition: Definition


def read_folder(folder: Path) -> Template:
    """`procedure.toml` is a definition with a code, whose functions name their budget's file."""
    document = tomllib.loads((folder / "procedure.toml").read_text(encoding="utf-8"))
    for function in document["functions"]:
        function["budget"] = (folder / function["budget"]).read_text(encoding="utf-8")
    return Template(folder.name, document.pop("code"), Definition.model_validate(document))


def library() -> dict[str, Template]:
    return {folder.name: read_folder(folder) for folder in sorted((FIXTURES / "procedures").iterdir())}
