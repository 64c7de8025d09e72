import base64
import datetime
import re
from concurrent.futures import ThreadPoolExecutor

from django.template import Context, Template
from django.utils import translation

from labcal.ui.plots import date_axis, days, draw, legend_below


def texts(plot):
    """Matplotlib notes each text in a comment beside its outlines."""
    return re.findall(r"<!-- (.*?) -->", base64.b64decode(plot.url.split(",")[1]).decode())


def test_users_text_is_never_a_formula():
    name = r"$\frac{$ and $x^$"

    def paint(axes):
        axes.barh([name, name + "2"], [1, 2], label=name)
        axes.set(xlabel=name, title=name)
        legend_below(axes)

    assert texts(draw(paint, alt="")).count(name) == 4


def test_each_thread_writes_whole_figures_with_its_own_decimal_mark():
    def labels(language):
        with translation.override(language):
            return texts(draw(lambda axes: axes.plot([-1, 1], [10.0001, 10.0009]), alt=""))

    with ThreadPoolExecutor(2) as threads:
        english, portuguese = threads.map(labels, ["en", "pt-br"])
    assert {"10.0004", "−0.50", "0.00"} <= set(english)
    assert {"10,0004", "−0,50", "0,00"} <= set(portuguese)


def test_single_day_has_distinct_dates_around_it():
    day = datetime.date(2024, 3, 10)

    def paint(axes):
        axes.plot(days([day]), [1])
        date_axis(axes, day, day)

    dates = [text for text in texts(draw(paint, alt="")) if text.startswith("2024-03")]
    assert len(dates) == len(set(dates)) >= 3


def test_plot_is_a_picture_with_its_alternative_text_escaped():
    page = Template("{{ plot }}").render(Context({"plot": draw(lambda axes: None, alt='"><b>')}))
    assert page.startswith('<img class="plot" src="data:image/svg+xml;base64,')
    assert 'alt="&quot;&gt;&lt;b&gt;"' in page
