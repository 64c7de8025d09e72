"""Install the system packages that are missing: `python3 -m tools.system_packages run|test`.

Standard library only, because it runs before the virtual environment exists.
"""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from ctypes.util import find_library
from dataclasses import dataclass
from importlib.util import find_spec

from tools.programs import find_chromium, find_libreoffice, find_postgres, find_program, find_redis


@dataclass(frozen=True)
class Need:
    """Something that pip cannot install, how to find it, and its package under each manager."""

    name: str
    find: Callable[[], object]
    apt: str
    dnf: str
    brew: str


_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_RUN = (
    Need("Python's venv", lambda: find_spec("ensurepip"), f"python{_PYTHON}-venv", "python3-libs", f"python@{_PYTHON}"),
    Need("Pango", lambda: find_library("pangoft2-1.0"), "libpangoft2-1.0-0", "pango", "pango"),
    Need("HarfBuzz subset", lambda: find_library("harfbuzz-subset"), "libharfbuzz-subset0", "harfbuzz", "harfbuzz"),
)
_TEST = (
    Need("PostgreSQL", find_postgres, "postgresql", "postgresql-server", "postgresql@17"),
    Need("Redis", find_redis, "redis-server", "redis", "redis"),
    Need("Chromium", find_chromium, "chromium", "chromium", "google-chrome"),
    Need("Poppler", lambda: find_program("pdftotext"), "poppler-utils", "poppler-utils", "poppler"),
    Need("LibreOffice Calc", find_libreoffice, "libreoffice-calc", "libreoffice-calc", "libreoffice"),
)
NEEDS = {"run": _RUN, "test": _RUN + _TEST}


def provide(needs: Sequence[Need]) -> None:
    """Return once every need is met, or exit saying what to do."""
    missing = [need for need in needs if not need.find()]
    if not missing:
        return
    if not (shutil.which("apt-get") and (_is_root() or _has_passwordless_sudo())):
        sys.exit(_advice(missing))
    print(f"Installing {_names(missing)}.", flush=True)
    apt_get = [*([] if _is_root() else ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
    # One unreachable third-party source fails the update, though the packages wanted may still install.
    subprocess.run([*apt_get, "update", "-qq"], check=False)
    packages = [need.apt for need in missing]
    subprocess.run([*apt_get, "install", "-qq", "--yes", "--no-install-recommends", *packages], check=False)
    if missing := [need for need in missing if not need.find()]:
        sys.exit(f"The installation did not succeed. {_advice(missing)}")


def _is_root() -> bool:
    return os.geteuid() == 0


def _has_passwordless_sudo() -> bool:
    return bool(shutil.which("sudo")) and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0


def _names(needs: Sequence[Need]) -> str:
    return ", ".join(need.name for need in needs)


def _advice(missing: Sequence[Need]) -> str:
    sudo = "" if _is_root() else "sudo "
    if shutil.which("apt-get"):
        command = f"{sudo}apt-get update && {sudo}apt-get install {shlex.join(need.apt for need in missing)}"
    elif shutil.which("dnf"):
        command = f"{sudo}dnf install {shlex.join(need.dnf for need in missing)}"
    elif shutil.which("brew"):
        command = f"brew install {shlex.join(need.brew for need in missing)}"
    else:
        return f"Missing: {_names(missing)}. Install with this system's package manager, then run make again."
    return f"Missing: {_names(missing)}. Run this, then run make again:\n\n    {command}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description="Install the system packages that are missing.")
    parser.add_argument("purpose", choices=NEEDS)
    try:
        provide(NEEDS[parser.parse_args().purpose])
    except FileNotFoundError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
