"""The plots of a run's page, which are served apart from it."""

import re

import pytest

from labcal.runs.services import setup
from tests.laboratory import VOLTMETER_READINGS


def plots_of(client, run):
    return re.findall(r'<img class="plot" src="([^"]+)"', client.get(run.get_absolute_url()).text)


def test_page_draws_nothing_and_each_table_has_its_own_picture(lab, monkeypatch):
    run, client = lab.measured(), lab.client(lab.quality)
    for nominal in ("1", "10"):
        setup.add_point(run, 0, "as-left", nominal, by=lab.technician)
    lab.enter(run, {"V_ind": [*VOLTMETER_READINGS["V_ind"], "1.100 1.100 1.100", "10.900 10.900 10.900"]})
    lab.evaluate(run)
    with monkeypatch.context() as patch:
        patch.setattr("matplotlib.figure.Figure.savefig", lambda *arguments, **options: pytest.fail("It drew."))
        addresses = plots_of(client, run)
    as_found, as_left = map(client.get, addresses)
    # Matplotlib notes each text in a comment. Only the errors as left reach hundreds of mV.
    assert ["<!-- 800 -->" in each.text for each in (as_found, as_left)] == [False, True]
    assert as_found["Content-Type"] == "image/svg+xml"
    assert as_found["Content-Security-Policy"].startswith("default-src 'none'")


def test_stale_point_is_in_no_plot(lab):
    run, client = lab.evaluated(), lab.client(lab.quality)
    (address,) = plots_of(client, run)
    lab.enter(run, {"V_ind": ["1.005", "10.020"]}, reason="Misread")
    assert (plots_of(client, run), client.get(address).status_code) == ([], 404)
