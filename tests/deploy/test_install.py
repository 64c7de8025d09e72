"""labcal from a wheel and from a git URL, with neither the checkout nor an undeclared package in reach."""

import io
import re
import shutil
import subprocess
import sys
import tomllib
from urllib.parse import urljoin

import pytest
from pypdf import PdfReader

from tests.deploy.environments import install, lend
from tests.deploy.visiting import Caller
from tests.services.installation import Installation
from tools.translations import ROOT


def copy_source(folder):
    """What an image is built from, as a repository."""
    admitted = re.findall(r"^!(.+)", (ROOT / "deploy/Dockerfile.dockerignore").read_text(), re.MULTILINE)
    folder.mkdir()
    for name in [*admitted, ".gitignore"]:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", "*.mo"))
        else:
            shutil.copy(ROOT / name, folder)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Release"]):
        subprocess.run([*git, *step], cwd=folder, check=True)
    return folder


@pytest.fixture(scope="module")
def commands(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    source, project = copy_source(folder / "source"), tomllib.loads((ROOT / "pyproject.toml").read_text())
    subprocess.run([sys.executable, "-m", "hatchling", "build", "--target", "wheel"], cwd=source, check=True)
    lent = {
        "libraries": lend(project["project"]["dependencies"], folder / "libraries"),
        "builders": lend(["pip", *project["build-system"]["requires"]], folder / "builders"),
    }
    origins = {"wheel": next(source.glob("dist/*.whl")), "git": f"git+{source.as_uri()}"}
    installed = {name: install(origin, folder / name, **lent) for name, origin in origins.items()}
    shutil.rmtree(source)
    return installed


def files_of(command):
    package = next(command.parent.parent.glob("lib/*/site-packages/labcal"))
    files = (file for file in package.rglob("*") if file.is_file() and file.suffix != ".pyc")
    return {file.relative_to(package): file.read_bytes() for file in files}


def test_installed_labcal_loads_and_serves_the_demonstration(commands, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    # With the same files in both, one demonstration stands for the two.
    assert files_of(commands["wheel"]) == files_of(commands["git"])
    Installation(tmp_path / "home", command=commands["wheel"]).labcal("demo")
    for command in commands.values():
        labcal = Installation(tmp_path / "home", command=command)
        with labcal.serving() as address:
            check_site(Caller(address, headers={"Accept-Language": "pt-BR"}), labcal.passwords)


def check_site(caller, passwords):
    page = caller.log_in("quality", passwords["quality"])
    assert "Certificados" in page and "Padrões" in page
    fonts = re.findall(r'url\("(fonts/.+?)"\)', caller.text("/static/labcal.css"))
    assets = re.findall(r'"(/static/.+?)"', page)
    assert fonts and any("htmx" in each for each in assets)
    for path in [*assets, *(urljoin("/static/", font) for font in fonts)]:
        with caller.open(path) as response:
            assert response.status == 200 and response.read(), path
    assert "/library/torque-wrench/" in caller.text("/procedures/")
    with caller.open("/certificates/1/pdf/") as response:
        first_page = PdfReader(io.BytesIO(response.read())).pages[0]
    assert any("labcal" in font.get_object()["/BaseFont"] for font in first_page["/Resources"]["/Font"].values())
