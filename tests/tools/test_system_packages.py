"""Set-up on other systems, played by a PATH that holds only made-up programs."""

import os
import shutil

import pytest

from tools.programs import find_postgres, find_program
from tools.system_packages import Need, provide

NEEDS = [
    Need("Present", lambda: True, "present", "present", "present"),
    Need("Viewer", lambda: find_program("viewer"), "viewer-deb", "viewer-rpm", "viewer-keg"),
]
CP, ENV = shutil.which("cp"), shutil.which("env")
APT_GET = f'case "$*" in install*" viewer-deb") {CP} "$0" "$PATH/viewer";; esac'


def program(path, script=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    (tmp_path / "env").symlink_to(ENV)
    return tmp_path


@pytest.mark.parametrize(
    ("manager", "advice"),
    [
        ("apt-get", "sudo apt-get install viewer-deb\n"),
        ("dnf", "sudo dnf install viewer-rpm\n"),
        ("brew", "  brew install viewer-keg\n"),
        ("pacman", "Missing: Viewer. Install with"),
    ],
)
def test_user_whose_sudo_wants_a_password_is_told_what_to_run(path, manager, advice):
    program(path / manager, APT_GET)
    program(path / "sudo", "exit 1")
    with pytest.raises(SystemExit, match=advice):
        provide(NEEDS)


def test_root_installs_only_what_is_missing(path, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    program(path / "apt-get", f'echo "$*" >> "$PATH/calls"; {APT_GET}')
    provide(NEEDS)
    provide(NEEDS)
    _update, install = (path / "calls").read_text().splitlines()
    assert "viewer-deb" in install
    assert "present" not in install


def test_passwordless_sudo_installs(path):
    program(path / "sudo", 'shift; [ "$1" = true ] || ELEVATED=yes "$@"')
    program(path / "apt-get", f'[ "$ELEVATED" ] && {APT_GET}')
    provide(NEEDS)
    assert (path / "viewer").exists()


def test_failed_installation_stops_the_set_up(path, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    program(path / "apt-get", "exit 100")
    with pytest.raises(SystemExit, match=r"did not succeed\. Missing: Viewer"):
        provide(NEEDS)


@pytest.mark.parametrize("layout", ["usr/lib/postgresql/{}", "usr/pgsql-{}", "opt/homebrew/opt/postgresql@{}"])
def test_newest_postgres_is_found_off_the_path(path, layout):
    for version in ("9.6", "17", "15"):
        program(path / layout.format(version) / "bin/postgres")
    assert find_postgres(path) == path / layout.format("17") / "bin/postgres"
