"""The base of every plot: the product's look, as an SVG picture that serves pages and PDFs alike.

    plot = draw(lambda axes: axes.plot(x, y, color=ACCENT), alt=_("Error against time"))

and `{{ plot }}` in a template. Matplotlib is imported by the first drawing, and its global settings are left alone.
"""

import datetime
import io
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from django.http import HttpResponse
from django.utils.formats import date_format
from django.utils.html import format_html

from labcal.ui.figures import figure
from labcal.ui.pdf import data_url, font_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# The colours of labcal.css.
ACCENT, ACCENT_PALE, INK, MUTED, LINE = "#14538a", "#e8f0f8", "#1c2530", "#5a6675", "#d9dee5"
GOOD, WARN, BAD = "#17663a", "#c98a00", "#a82218"

TEXT_SIZE = 10
SVG = "image/svg+xml"
_PIXELS_AN_INCH = 96

Paint = Callable[["Axes"], object]
Size = tuple[float, float]
"""In inches."""

# Matplotlib's font and text caches are shared by all figures.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Plot:
    url: str
    alt: str
    size: Size

    def __str__(self) -> str:
        width, height = (str(round(inches * _PIXELS_AN_INCH)) for inches in self.size)
        return format_html(
            '<img class="plot" src="{}" alt="{}" width="{}" height="{}">', self.url, self.alt, width, height
        )


def draw(paint: Paint, *, alt: str, size: Size = (9, 3.8)) -> Plot:
    """`paint` fills the axes. Every text is drawn as it is written: `$` starts no formula."""
    return Plot(data_url(_svg(paint, size), SVG), alt, size)


def plot_response(paint: Paint, size: Size) -> HttpResponse:
    """For a page that would otherwise wait for several plots. Matplotlib's colours and lines are inline styles."""
    policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox"
    return HttpResponse(_svg(paint, size), content_type=SVG, headers={"Content-Security-Policy": policy})


def _svg(paint: Paint, size: Size) -> bytes:
    from matplotlib.figure import Figure

    svg = io.BytesIO()
    with _one_at_a_time:
        sheet = Figure(figsize=size, layout="constrained")
        axes = sheet.add_subplot()
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[:].set_color(MUTED)
        axes.tick_params(color=MUTED, labelcolor=INK, labelsize=TEXT_SIZE, labelfontfamily=_families())
        axes.set_axisbelow(True)
        paint(axes)
        for each in sheet.axes:
            _write_numbers(each.xaxis)
            _write_numbers(each.yaxis)
        _set_type(sheet)
        sheet.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def legend_below(axes: "Axes", columns: int = 4) -> None:
    """Outside the axes, where it hides no point."""
    axes.figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=TEXT_SIZE)


def days(dates: Sequence[datetime.date]) -> list[int]:
    """Dates as the abscissae of an axis that `date_axis` labels."""
    return [(day - datetime.date(1970, 1, 1)).days for day in dates]


def date_axis(axes: "Axes", first: datetime.date, last: datetime.date) -> None:
    """Label the horizontal axis with the language's dates, from a little before `first` to a little after `last`."""
    from matplotlib.dates import AutoDateLocator, num2date

    start, end = days([first, last])
    # The margin also keeps ticks at least a day apart.
    margin = max((end - start) * 0.03, 4)
    earliest, latest = days([datetime.date.min, datetime.date.max])
    axes.set_xlim(max(start - margin, earliest), min(end + margin, latest))
    axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=8, interval_multiples=end - start > 90))
    axes.xaxis.set_major_formatter(lambda x, _position: date_format(num2date(x).date()))


@cache
def _families() -> list[str]:
    from matplotlib.font_manager import fontManager

    for face in ("Regular", "It", "Semibold"):
        fontManager.addfont(font_file(face))
    return ["Source Sans Pro", "DejaVu Sans"]


def _write_numbers(axis: "Axis") -> None:
    """Whole figures replace the default labels and their offsets, and the logarithmic ones, which are mathtext."""
    from matplotlib.ticker import LogFormatter, NullFormatter, ScalarFormatter

    if isinstance(axis.get_major_formatter(), ScalarFormatter):
        axis.set_major_formatter(partial(_linear_label, axis))
    elif isinstance(axis.get_major_formatter(), LogFormatter):
        axis.set_major_formatter(lambda value, _position: figure(f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def _linear_label(axis: "Axis", value: float, _position: int | None) -> str:
    """Every label of an axis ends at the same decimal place: that of the step between ticks."""
    ticks = axis.get_majorticklocs()
    step = Decimal(f"{ticks[1] - ticks[0] if len(ticks) > 1 else value:.3g}").normalize()
    place = int(step.as_tuple().exponent)
    rounded = round(float(value), -place) + 0.0
    return figure(f"{rounded:.{max(-place, 0)}f}" if -10 <= place <= 9 else f"{rounded:.12g}")


def _set_type(sheet: Any) -> None:
    from matplotlib.text import Text

    for axes in sheet.axes:
        # Tick labels exist only once they are asked for.
        axes.get_xticklabels(which="both")
        axes.get_yticklabels(which="both")
    for text in sheet.findobj(Text):
        text.set(parse_math=False, usetex=False, fontfamily=_families())
        if text.get_color() == "black":
            text.set_color(INK)
