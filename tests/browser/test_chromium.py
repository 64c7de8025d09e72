from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.browser.chromium import chromium


def test_browser_runs_a_page_and_closes():
    def click():
        with chromium() as browser:
            page = browser.new_page()
            page.set_content("<button onclick='this.textContent = 6 * 7'>Evaluate</button>")
            page.click("button")
            return page.inner_text("button"), browser

    # Another test's browser may still be open in this thread.
    with ThreadPoolExecutor(1) as thread:
        text, browser = thread.submit(click).result()
    assert text == "42"
    assert not browser.is_connected()


def test_mistyped_browser_setting_is_refused(monkeypatch, tmp_path):
    monkeypatch.setenv("LABCAL_CHROMIUM", str(tmp_path / "chromim"))
    with pytest.raises(FileNotFoundError, match=r"LABCAL_CHROMIUM is .*chromim"), chromium():
        pass
