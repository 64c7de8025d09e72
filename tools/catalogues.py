"""Compile translation catalogues without the gettext tools. Both `make` and the wheel's build hook come here."""

from datetime import UTC, datetime
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po


def compile_catalogues(root: Path) -> None:
    for source in root.glob("labcal/locale/*/LC_MESSAGES/django.po"):
        with source.open("rb") as text:
            catalogue = read_po(text, abort_invalid=True)
        # Babel would write the present minute, and no two builds would be alike.
        catalogue.creation_date = datetime.fromtimestamp(0, UTC)
        with source.with_suffix(".mo").open("wb") as compiled:
            write_mo(compiled, catalogue)


if __name__ == "__main__":
    compile_catalogues(Path(__file__).parent.parent)
