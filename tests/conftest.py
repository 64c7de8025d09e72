import fcntl
import gc
import os
import shutil

import pytest
from django.utils import translation

from labcal.site.bootstrap import OBJECTS_BETWEEN_COLLECTIONS
from tests.documents import blank_seal
from tests.services.installation import Installation

gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)

SLOWEST_FIRST = (
    *("services/test_faults", "deploy/test_install", "backup", "services", "certificates"),
    *("browser", "site", "deploy", "procedures"),
)


def pytest_collection_modifyitems(items):
    """No process is left alone with a slow file at the end, and few have to wait for the demonstration."""

    def turn(item):
        matches = (at for at, start in enumerate(SLOWEST_FIRST) if item.nodeid.startswith(f"tests/{start}"))
        return next(matches, len(SLOWEST_FIRST))

    items.sort(key=turn)


@pytest.fixture(autouse=True)
def _english():
    """A request in Portuguese leaves its language active in the test's thread."""
    yield
    translation.deactivate()


@pytest.fixture
def lab(db):
    from tests.laboratory import Lab

    return Lab()


@pytest.fixture
def blank_documents(monkeypatch):
    """A real certificate takes a second to render, and a plot a fifth of one."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *arguments, **options: None)
    monkeypatch.setattr("labcal.certificates.proof.sealing.seal", blank_seal)


@pytest.fixture(scope="session")
def _loaded_demo(tmp_path_factory):
    """Loaded once, by whichever test process asks first."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    installation = Installation(shared / "demo")
    with (shared / "demo.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not installation.home.exists():
            installation.labcal("demo", "--out", installation.home / "certificates")
    return installation


@pytest.fixture
def demo(_loaded_demo, tmp_path):
    """A private copy of what `labcal demo` made."""
    return Installation(shutil.copytree(_loaded_demo.home, tmp_path / "home"))


@pytest.fixture
def post(settings, tmp_path):
    """A function that gives the e-mails written since it was last called."""
    from tests.mail.post import collect

    settings.LABCAL_HOME = tmp_path
    return collect
