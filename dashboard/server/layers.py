"""Large map layers, which the browser fetches once each rather than with every run of the page."""

from __future__ import annotations

import json
import secrets
import threading
from collections.abc import Callable
from typing import Any
from weakref import WeakValueDictionary

_published: WeakValueDictionary[str, Layer] = WeakValueDictionary()


class Layer:
    """JSON at an unguessable address, for as long as a page holds on to it.

    It is built from `source` when the browser asks, so a large layer never holds up the page.
    A `live` one is built anew each time.
    """

    def __init__(self, source: Any, build: Callable[[Any], Any], *, live: bool = False) -> None:
        self.source = source
        self._build = build
        self._live = live
        self._content: bytes | None = None
        self._building = threading.Lock()
        token = secrets.token_hex(16)
        self.url = f"/map/layers/{token}"
        _published[token] = self

    def content(self) -> bytes:
        """The layer as it is sent."""
        with self._building:
            if self._content is None or self._live:
                self._content = json.dumps(self._build(self.source), separators=(",", ":")).encode()
            return self._content


def find(token: str) -> Layer | None:
    """The layer at an address, if a page still shows it."""
    return _published.get(token)
