"""Large map layers, which the browser fetches once each rather than with every run of the page."""

from __future__ import annotations

import json
import operator
import secrets
import threading
from collections.abc import Callable, Mapping
from typing import Any
from weakref import WeakValueDictionary

_published: WeakValueDictionary[str, MapLayer] = WeakValueDictionary()


class MapLayer:
    """Data at an unguessable address, for as long as a page holds on to it.

    It is built when the browser asks, so a large layer never holds up the page.

    Args:
        build: Takes the sources, and gives an image's bytes or anything that JSON holds.
        sources: What it is built from.
        live: Build it anew for each request, passing the numbers of its query, or what it posts, as keywords. So one
            address can give each tile of a map, or what lies at any place.

    Attributes:
        url: Its address.
    """

    def __init__(self, build: Callable[..., Any], *sources: Any, live: bool = False) -> None:
        self.sources = sources
        self._build = build
        self._live = live
        self._content: bytes | None = None
        self._building = threading.Lock()
        self.url = f"/map/layers/{secrets.token_hex(16)}"
        _published[self.url] = self

    def is_built_from(self, *sources: Any) -> bool:
        """Whether these very objects are its sources."""
        return len(sources) == len(self.sources) and all(map(operator.is_, self.sources, sources))

    def content(self, question: Mapping[str, Any]) -> bytes:
        """The layer as it is sent. Only a live one heeds the `question`."""
        with self._building:
            if self._live:
                return _encoded(self._build(*self.sources, **question))
            if self._content is None:
                self._content = _encoded(self._build(*self.sources))
            return self._content


class Shelf:
    """The layers that one map shows, by name. It keeps them from being forgotten."""

    def __init__(self) -> None:
        self._layers: dict[str, MapLayer] = {}

    def publish(
        self, name: str, build: Callable[..., Any], *sources: Any, live: bool = False, always: bool = False
    ) -> str | None:
        """The address of a `MapLayer`, which stays the same as long as its sources do.

        If the first source is None there is no layer, and so no address, unless it is `always` wanted.
        """
        if sources[0] is None and not always:
            self._layers.pop(name, None)
            return None
        if name not in self._layers or not self._layers[name].is_built_from(*sources):
            self._layers[name] = MapLayer(build, *sources, live=live)
        return self._layers[name].url


def _encoded(content: Any) -> bytes:
    return content if isinstance(content, bytes) else json.dumps(content, separators=(",", ":")).encode()


def find(url: str) -> MapLayer | None:
    """The layer at an address, if a page still shows it."""
    return _published.get(url)
