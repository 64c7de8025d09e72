"""New Python environments that borrow installed packages, so that a test needs no network."""

import os
import subprocess
import sysconfig
import venv
from importlib.metadata import distribution

from packaging.requirements import Requirement


def lend(requirements, folder):
    """Link into `folder` these packages and all that they need, and no other."""
    folder.mkdir()
    waiting, seen = [Requirement(each) for each in requirements], set()
    while waiting:
        wanted = waiting.pop()
        package = distribution(wanted.name)
        for extra in {"", *wanted.extras}:
            if (package.name, extra) not in seen:
                seen.add((package.name, extra))
                needs = map(Requirement, package.requires or ())
                waiting += [need for need in needs if not need.marker or need.marker.evaluate({"extra": extra})]
        for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
            if not (folder / top).exists():
                (folder / top).symlink_to(package.locate_file(top))
    return folder


def install(source, folder, *, libraries, builders):
    """The `labcal` command of a new environment. `builders` are there for pip alone."""
    venv.create(folder, symlinks=True)
    packages = sysconfig.get_path("purelib", "venv", {"base": str(folder)})
    (folder / packages / "borrowed.pth").write_text(f"{libraries}\n")
    pip = [folder / "bin/python", "-m", "pip", "--isolated", "install", "--no-index", "--no-build-isolation"]
    subprocess.run(
        [*pip, "--no-compile", "--no-cache-dir", source],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(builders)},
        check=True,
    )
    return folder / "bin/labcal"
