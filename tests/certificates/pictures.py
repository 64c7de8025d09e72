"""Pictures for letterheads, and finding them again in a PDF."""

import io

from PIL import Image
from pypdf import PdfReader


def png(width, height):
    file = io.BytesIO()
    Image.new("RGB", (width, height), "green").save(file, "PNG")
    return file.getvalue()


def reader_of(pdf):
    return PdfReader(io.BytesIO(bytes(pdf)))


def picture_sizes(pdf):
    return {picture.image.size for picture in reader_of(pdf).pages[0].images}


def page_size(pdf):
    """In whole millimetres."""
    box = reader_of(pdf).pages[0].mediabox
    return round(box.width * 25.4 / 72), round(box.height * 25.4 / 72)
