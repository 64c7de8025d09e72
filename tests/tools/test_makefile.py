"""The real Makefile in a folder whose virtual environment only records how it is called."""

import os
import shutil
import subprocess
import sys

import pytest

from tools.translations import ROOT

RECORDER = """#!/bin/sh
echo "${0##*/} $* [$LABCAL_HOME$LABCAL_DATABASE_URL$LABCAL_BROKER_URL]" >> calls
case "$*" in *benchmarks.broken) exit 1;; esac
"""


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "my lab"
    for folder in (".venv/bin", "tools", "tests/benchmarks"):
        (root / folder).mkdir(parents=True)
    for name in ("Makefile", "tools/find-python", "pyproject.toml", "constraints.txt"):
        shutil.copy2(ROOT / name, root / name)
    for name in ("python", "pip", "labcal"):
        (root / ".venv/bin" / name).write_text(RECORDER)
        (root / ".venv/bin" / name).chmod(0o755)
    return root


def make(project, *words, **environment):
    (project / "calls").write_text("")
    environment |= {"PATH": os.environ["PATH"], "PYTHON": ".venv/bin/python"}
    subprocess.run(["make", *words], cwd=project, env=environment, check=True)
    return (project / "calls").read_text()


def test_demonstration_ignores_a_real_laboratorys_settings(project):
    calls = make(project, "run", LABCAL_HOME="real", LABCAL_DATABASE_URL="real", LABCAL_BROKER_URL="real")
    assert calls.endswith(f"labcal demo --if-empty [{project}/.demo]\nlabcal serve [{project}/.demo]\n")
    assert "test" not in calls.replace(str(project), "")


def test_demonstrations_folder_and_port_can_be_chosen(project):
    calls = make(project, "run", f"DEMO_HOME={project}/other demo", "PORT=8123")
    assert calls.endswith(f"labcal serve --port 8123 [{project}/other demo]\n")


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_packages_are_installed_again_only_after_a_change(project, name):
    assert "pip install" in make(project, "setup")
    assert "pip install" not in make(project, "setup")
    later = (project / ".venv/installed").stat().st_mtime + 1
    os.utime(project / name, (later, later))
    assert "pip install" in make(project, "setup")


def test_bench_runs_the_scripts_and_fails_with_any_of_them(project):
    script = 'if __name__ == "__main__":\n    main()\n'
    (project / "tests/benchmarks/speed.py").write_text(script)
    (project / "tests/benchmarks/cases.py").write_text("CASES = []\n")
    calls = make(project, "bench")
    assert "-m tests.benchmarks.speed" in calls
    assert "cases" not in calls
    (project / "tests/benchmarks/broken.py").write_text(script)
    with pytest.raises(subprocess.CalledProcessError):
        make(project, "bench")


def test_unsuitable_pythons_are_passed_over_or_reported():
    find = ["sh", ROOT / "tools/find-python", "false", "no-such-python"]
    assert subprocess.check_output([*find, sys.executable], text=True) == f"{sys.executable}\n"
    refusal = subprocess.run(find, capture_output=True, text=True)
    assert refusal.returncode == 1
    assert "Python 3.11 or newer" in refusal.stderr
