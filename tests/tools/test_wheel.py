import datetime
import gettext
import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from tools.translations import CATALOGUE, ROOT


@pytest.fixture
def project(tmp_path):
    """The real build files around a made-up source."""
    for name in ("pyproject.toml", "hatch_build.py", ".gitignore", "tools/catalogues.py", "labcal/__init__.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for name in ("README.md", "templates/runs/run.html", "fixtures/demo/budget.toml", CATALOGUE):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / CATALOGUE).write_text('msgid "Weight"\nmsgstr "Peso"\n')
    return tmp_path


def build(project, target):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "--target", target], cwd=project, check=True)
    return ZipFile(next(Path(project, "dist").glob("*.whl")))


def test_wheel_holds_templates_fixtures_and_a_compiled_catalogue(project):
    with build(project, "wheel:standard") as wheel:
        assert {"labcal/templates/runs/run.html", "labcal/fixtures/demo/budget.toml"} <= set(wheel.namelist())
        with wheel.open(CATALOGUE.with_suffix(".mo").as_posix()) as compiled:
            catalogue = gettext.GNUTranslations(compiled)
    assert catalogue.gettext("Weight") == "Peso"
    assert str(datetime.date.today().year) not in str(catalogue.info())


def test_editable_install_copies_nothing(project):
    with build(project, "wheel:editable") as wheel:
        assert [name for name in wheel.namelist() if name.startswith("labcal/")] == []
