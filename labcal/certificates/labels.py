"""Labels for calibrated items: one for a label printer, or many on a sheet of the laboratory's paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from labcal.accounts.models import Laboratory
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.typesetting import qr_code
from labcal.ui.pdf import render_pdf


@dataclass(frozen=True)
class Stock:
    """Labels in a grid that is centred on its page. Lengths are in millimetres."""

    page: tuple[float, float]
    width: float
    height: float
    columns: int = 1
    rows: int = 1
    gutter: float = 0

    @property
    def places(self) -> int:
        return self.columns * self.rows

    def corner(self, place: int) -> tuple[float, float]:
        row, column = divmod(place, self.columns)
        left = (self.page[0] - self.columns * (self.width + self.gutter) + self.gutter) / 2
        top = (self.page[1] - self.rows * self.height) / 2
        return left + column * (self.width + self.gutter), top + row * self.height


SINGLE = Stock((62, 29), 62, 29)
SHEETS = {
    CertificateSettings.Paper.A4: Stock((210, 297), 63.5, 33.9, columns=3, rows=8, gutter=2.5),
    CertificateSettings.Paper.LETTER: Stock((215.9, 279.4), 66.675, 25.4, columns=3, rows=10, gutter=3.175),
}


def sheet_stock() -> Stock:
    return SHEETS[CertificateSettings.Paper(CertificateSettings.get().paper)]


def render_labels(certificates: Sequence[Certificate], stock: Stock, *, used: int = 0) -> bytes:
    """`used` labels of the first sheet are gone already."""
    pages: dict[int, list[dict[str, Any]]] = {}
    for count, certificate in enumerate(certificates, start=used):
        page, place = divmod(count, stock.places)
        label = {"certificate": certificate, "corner": stock.corner(place), "qr_code": qr_code(certificate.public_url)}
        pages.setdefault(page, []).append(label)
    context = {"pages": pages.values(), "stock": stock, "laboratory": Laboratory.get()}
    return render_pdf("certificates/labels.html", context)
