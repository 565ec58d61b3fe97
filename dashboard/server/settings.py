"""What the command's flags mean for every page."""

from __future__ import annotations

from dataclasses import dataclass

from dashboard.server.tiles import TileFile


@dataclass(frozen=True)
class Settings:
    """`shared` says that other computers can reach the server."""

    shared: bool = False
    tiles: TileFile | None = None


# Streamlit runs the page as a script, so the launcher has no way to pass it arguments but through a module.
current = Settings()
