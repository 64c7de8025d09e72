"""Translatable text for the packages that run without Django. It shares Django's catalogue."""

import gettext
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

LOCALE_FOLDER = Path(__file__).parent / "locale"


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    base, _, region = language.replace("-", "_").partition("_")
    name = f"{base.lower()}_{region.upper()}" if region else base.lower()
    return gettext.translation("django", LOCALE_FOLDER, [name], fallback=True)


@dataclass(frozen=True)
class Message:
    """A text whose language is chosen when it is shown, so that one stored result reads in any language."""

    template: str
    parameters: Mapping[str, "str | Message"] = field(default_factory=dict)

    def render(self, language: str = "en") -> str:
        text = _catalogue(language).gettext(self.template)
        values = {
            name: value.render(language) if isinstance(value, Message) else value
            for name, value in self.parameters.items()
        }
        return text % values if values else text

    def __str__(self) -> str:
        return self.render()

    def to_dict(self) -> dict[str, object]:
        parameters = {
            name: value.to_dict() if isinstance(value, Message) else value for name, value in self.parameters.items()
        }
        return {"template": self.template, "parameters": parameters}

    @classmethod
    def from_dict(cls, stored: Mapping[str, object]) -> "Message":
        parameters = stored["parameters"]
        assert isinstance(parameters, Mapping)
        return cls(
            str(stored["template"]),
            {name: cls.from_dict(value) if isinstance(value, Mapping) else value for name, value in parameters.items()},
        )


def message(template: str, /, **parameters: object) -> Message:
    """Mark a literal template for translation: `message("Input %(name)s has no value.", name=name)`."""
    return Message(
        template, {name: value if isinstance(value, Message) else str(value) for name, value in parameters.items()}
    )
