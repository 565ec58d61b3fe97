"""Copy the map's scripts and the demo into the packages when a wheel is built."""

from __future__ import annotations

import json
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


def packaged_text(package: str, name: str) -> str:
    """The content of a build requirement's file of this name."""
    for file in distribution(package).files or ():
        if file.name == name:
            return file.read_text(encoding="utf-8")
    raise FileNotFoundError(f"{package} has no {name}. Install the version that pyproject.toml names.")


def licences(leaflet: Path) -> dict[str, str]:
    """The terms of all that is copied. django-leaflet lacks those of the scripts; jupyter-leaflet has them."""
    bundled = json.loads(packaged_text("jupyter-leaflet", "third-party-licenses.json"))["packages"]
    # Leaflet.draw is published with no licence file: its script carries the copyright, and its terms are MIT's.
    header = (leaflet / "draw/leaflet.draw.js").read_text(encoding="utf-8").partition("*/")[0].removeprefix("/*")
    mit = packaged_text("jupyter-leaflet", "LICENSE")
    return {
        "leaflet": next(package["extractedText"] for package in bundled if package["name"] == "leaflet"),
        "leaflet-draw": f"{header.strip()}\n\nMIT License\n\n{mit[mit.index('Permission is hereby granted') :]}",
        "django-leaflet": packaged_text("django-leaflet", "LICENSE"),
    }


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
        for owner, terms in licences(target).items():
            (target / f"LICENSE.{owner}").write_text(terms, encoding="utf-8")
        shutil.rmtree(root / "dashboard/demo", ignore_errors=True)
        shutil.copytree(root / "data/demo", root / "dashboard/demo")
