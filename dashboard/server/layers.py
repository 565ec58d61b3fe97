"""Large map layers, which the browser fetches once each rather than with every run of the page."""

from __future__ import annotations

import json
import secrets
from collections.abc import Callable
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

_published: WeakValueDictionary[str, Layer] = WeakValueDictionary()


class Layer:
    """JSON at an unguessable address, for as long as a page holds on to it.

    It is built from `source` when the browser asks, so a large layer never holds up the page.
    """

    def __init__(self, source: Any, build: Callable[[Any], Any]) -> None:
        self.source = source
        self._build = build
        token = secrets.token_hex(16)
        self.url = f"/map/layers/{token}"
        _published[token] = self

    @cached_property
    def content(self) -> bytes:
        """The layer as it is sent."""
        return self._encode()

    def _encode(self) -> bytes:
        return json.dumps(self._build(self.source), separators=(",", ":")).encode()


class LiveLayer(Layer):
    """A layer that is built anew for each request."""

    @property
    def content(self) -> bytes:
        """The layer as it is now."""
        return self._encode()


def find(token: str) -> Layer | None:
    """The layer at an address, if a page still shows it."""
    return _published.get(token)
