"""Who feeds whom, among masts that are only numbers here.

Masts are numbered from 0, and the roots, which have backhaul whatever the plan does, go on from the last of them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

NOBODY = -1


class Hookup(NamedTuple):
    """How a mast gets its backhaul.

    Attributes:
        source: The mast or root at the other end of its link, or its hub.
        hops: The links between it and backhaul.
    """

    kind: Literal["own", "terminal", "hub", "link"]
    source: int = NOBODY
    hops: int = 0


@dataclass(frozen=True, kw_only=True)
class Need:
    """What one mast needs to be on air, and the ways in which it could get backhaul.

    Attributes:
        own: It has backhaul of its own.
        hub: The mast with which its backhaul comes back.
        links: For each mast or root that it could link to, the height to spare.
        terminal: It could use a loose terminal.
        generator: It needs a generator.
        crew: It takes a crew in any case.
        link_crew: It takes a crew if it uses a link.
    """

    own: bool = False
    hub: int = NOBODY
    links: Mapping[int, float] = field(default_factory=dict)
    terminal: bool = False
    generator: bool = False
    crew: bool = False
    link_crew: bool = False

    def held_to(self, way: Hookup) -> Need:
        """With only one way to get backhaul, or none if that one is not possible. Its own backhaul always serves."""
        return replace(
            self,
            hub=self.hub if way.kind == "hub" else NOBODY,
            links={way.source: self.links[way.source]} if way.kind == "link" and way.source in self.links else {},
            terminal=self.terminal and way.kind == "terminal",
        )


@dataclass(frozen=True, kw_only=True)
class Stock:
    """What is at hand. A plan that takes more crews than there are is still counted, so they limit only a choice."""

    terminals: int
    generators: int
    crews: float
    max_hops: int


class Grants(NamedTuple):
    """The masts that get a loose terminal, a generator, and a crew to set up a link."""

    terminals: frozenset[int] = frozenset()
    generators: frozenset[int] = frozenset()
    link_crews: frozenset[int] = frozenset()


def spread(needs: Sequence[Need], grants: Grants, max_hops: int) -> dict[int, Hookup]:
    """Pass backhaul on, one hop at a time.

    Returns:
        The way of each mast that is on air: by the fewest hops, and among those with the most height to spare.
    """
    dark = {row for row, need in enumerate(needs) if not need.generator or row in grants.generators}
    ways: dict[int, Hookup] = {}
    for hops in range(max_hops + 1):
        found = {row: way for row in sorted(dark) if (way := _way_at(needs, grants, ways, row, hops))}
        _follow_hubs(needs, dark, found, hops)
        if hops and not found:
            break
        ways |= found
        dark -= found.keys()
    return ways


def _way_at(needs: Sequence[Need], grants: Grants, ways: Mapping[int, Hookup], row: int, hops: int) -> Hookup | None:
    """A mast's best way of just so many hops, given the `ways` of fewer."""
    need = needs[row]
    if hops == 0:
        if need.own:
            return Hookup("own")
        return Hookup("terminal") if need.terminal and row in grants.terminals else None
    if need.link_crew and row not in grants.link_crews:
        return None
    sources = [source for source in need.links if source in ways or source >= len(needs)]
    return Hookup("link", max(sources, key=need.links.__getitem__), hops) if sources else None


def _follow_hubs(needs: Sequence[Need], powered: set[int], found: dict[int, Hookup], hops: int) -> None:
    """Add the masts whose hubs are among those found. A hub serves in place of a link, which would take a dish."""
    behind: dict[int, list[int]] = {}
    for row in sorted(powered):
        behind.setdefault(needs[row].hub, []).append(row)
    hubs = list(found)
    for hub in hubs:
        for row in behind.pop(hub, ()):
            found[row] = Hookup("hub", hub, hops)
            hubs.append(row)


def dependants(ways: Mapping[int, Hookup]) -> dict[int, list[int]]:
    """For each mast or root that feeds any, the masts whose backhaul passes through it."""
    found: dict[int, list[int]] = {}
    for row, way in ways.items():
        source = way.source
        while source != NOBODY:
            found.setdefault(source, []).append(row)
            source = ways[source].source if source in ways else NOBODY
    return found
