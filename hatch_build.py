"""Put into the wheel what a checkout keeps outside the package or out of version control."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


# The number of type parameters differs between releases of hatchling, and pip does not pin what it builds with.
class ResourcesHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install reads the checkout, and copies of its files would go stale.
        if version == "editable":
            return
        root = Path(self.root)
        # The project is not on the import path while it is being built.
        runpy.run_path(str(root / "tools" / "catalogues.py"))["compile_catalogues"](root)
        build_data["artifacts"].append("*.mo")
        for folder in ("templates", "fixtures"):
            build_data["force_include"][str(root / folder)] = f"labcal/{folder}"
