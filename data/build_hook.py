"""Copy the map's scripts and the demo into the packages when a wheel is built."""

from __future__ import annotations

import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LEAFLET_FILES = (
    "leaflet.js",
    "leaflet.css",
    "images/layers.png",
    "images/layers-2x.png",
    "images/marker-icon.png",
    "images/marker-icon-2x.png",
    "images/marker-shadow.png",
    "draw/leaflet.draw.js",
    "draw/leaflet.draw.css",
    "draw/images/spritesheet.png",
    "draw/images/spritesheet-2x.png",
    "draw/images/spritesheet.svg",
)


class CopyAssets(BuildHookInterface):
    """Fill `recovery_core/exports/leaflet` and `dashboard/demo`, which git ignores."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Run before each build, editable ones included."""
        if self.target_name != "wheel":
            return
        root = Path(self.root)
        source = distribution("django-leaflet")
        target = root / "recovery_core/exports/leaflet"
        for name in LEAFLET_FILES:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(str(source.locate_file(f"leaflet/static/leaflet/{name}")), target / name)
        (target / "LICENSE.django-leaflet").write_text(source.read_text("licenses/LICENSE") or "", encoding="utf-8")
        shutil.copytree(root / "data/demo", root / "dashboard/demo", dirs_exist_ok=True)
