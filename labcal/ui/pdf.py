"""Templates to PDF. A document reaches no file and no network: its own fonts and pictures are `data:` URLs."""

import atexit
import base64
import io
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import Any

from django.template.loader import render_to_string
from font_source_sans_pro import font_directory

FACES = {"Regular": (400, "normal"), "It": (400, "italic"), "Semibold": (600, "normal"), "SemiboldIt": (600, "italic")}

PIXELS_A_POINT = 2

# Neither Pango's font map nor PDFium may be used by two threads at once.
_one_at_a_time = threading.Lock()


def font_file(face: str) -> Path:
    return Path(font_directory, f"SourceSansPro-{face}.ttf")


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


@cache
def _fonts() -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    rules = []
    for face, (weight, style) in FACES.items():
        source = font_file(face).as_uri()
        rules.append(
            f'@font-face {{font-family: "labcal"; font-weight: {weight}; font-style: {style}; src: url("{source}")}}'
        )
    configuration = FontConfiguration()
    # It removes its temporary folder when released, which fails once the interpreter has begun to shut down.
    atexit.register(_fonts.cache_clear)
    # The files are read here, once. A document's own fetcher reads none.
    return CSS(string="".join(rules), font_config=configuration, url_fetcher=_fetcher("file")), configuration


def _fetcher(protocol: str = "data") -> Any:
    from weasyprint.urls import URLFetcher

    return URLFetcher(allowed_protocols={protocol})


def render_pdf(template: str, context: Mapping[str, Any], **options: Any) -> bytes:
    """The template should extend `ui/document.html`. `options` go to WeasyPrint's `write_pdf`."""
    return html_to_pdf(render_to_string(template, dict(context)), **options)


def html_to_pdf(html: str, revise: Callable[[Sequence[Any]], str] | None = None, **options: Any) -> bytes:
    """`revise` sees the pages and may answer with more CSS, which is kept only if it saves a page."""
    from weasyprint import DEFAULT_OPTIONS, HTML

    with _one_at_a_time:
        faces, configuration = _fonts()
        layout = {name: value for name, value in options.items() if name in DEFAULT_OPTIONS} | {"stylesheets": [faces]}
        document = HTML(string=html, url_fetcher=_fetcher()).render(configuration, **layout)
        if css := revise and revise(document.pages):
            revised = HTML(string=f"{html}<style>{css}</style>", url_fetcher=_fetcher()).render(configuration, **layout)
            document = min(document, revised, key=lambda each: len(each.pages))
        return bytes(document.write_pdf(**options))


def page_pictures(pdf: bytes) -> list[str]:
    """Each page of one of labcal's own documents as a `data:` URL: a tablet's browser shows no PDF inside a page."""
    from pypdfium2 import PdfDocument

    pictures = []
    with _one_at_a_time, closing(PdfDocument(pdf)) as document:
        for page in document:
            png = io.BytesIO()
            with closing(page.render(scale=PIXELS_A_POINT)) as bitmap:
                bitmap.to_pil().save(png, "PNG")
            pictures.append(data_url(png.getvalue(), "image/png"))
    return pictures
