"""The map's own line to the server.

A run of the page takes over half a second, most of it in the browser. So the map posts what the planner did, and gets
the new scene and figures in reply. Only then does it have the page run, for the steps to catch up.
"""

from __future__ import annotations

from typing import Any

from dashboard.map import events, scene
from dashboard.server.layers import MapLayer, Shelf
from dashboard.state.session import Session
from recovery_core.plan import Complex
from recovery_core.plan.calibration import Calibration


class MapFeed:
    """The map's side of one tab.

    Attributes:
        received: The map's page, and the number of the last event taken from it.
        complex: The complex that the page's last run asked to have drawn.
        calibration: Likewise, the drive test.
        service: Where the map reaches `exchange`.
    """

    def __init__(self, session: Session) -> None:
        self.received = ("", 0)
        self.complex: Complex | None = None
        self.calibration: Calibration | None = None
        self.service = MapLayer(self.exchange, live=True)
        self._session = session
        self._shelf = Shelf()

    def exchange(self, *, page: str, done: list[events.Event]) -> dict[str, Any]:
        """Apply the map's events, and give the scene as it then stands.

        The map numbers its events and repeats them until a scene acknowledges them, so none is lost or applied twice.
        """
        for event in done:
            last_page, last_number = self.received
            if page != last_page or event["number"] > last_number:
                self.received = page, event["number"]
                events.apply(self._session, event)
        workspace = self._session.workspace
        if done:
            workspace.findings.give_a_moment(workspace.incident)
        own = {"feed": self.service.url, "received": self.received}
        return scene.describe(self._session, self._shelf, self.complex, self.calibration) | own
