"""Puts the translations, templates, static files, demo and manual into the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Bundle(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        catalogues = runpy.run_path(str(Path(self.root) / "scripts" / "catalogues.py"))
        catalogues["compile_all"]()
        if version == "editable":
            return
        build_data["artifacts"] += catalogues["COMPILED"]
        for folder in ("templates", "static", "fixtures", "docs"):
            build_data["force_include"][folder] = f"apps/site/bundled/{folder}"
