import pytest
from playwright.sync_api import expect

from tests.browser.chromium import chromium
from tests.browser.visitor import Visitor

expect.set_options(timeout=60_000)


@pytest.fixture
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture
def visitor(browser, demo):
    """Somebody at a browser, in front of the demonstration in embedded mode."""
    with demo.serving() as address, Visitor(browser, address, demo.passwords) as somebody:
        yield somebody
