"""The printed plan: the commander's brief, the account and maps, a pack for each crew, and what it all rests on.

The paper is A4, or US Letter with `miles`. Either prints on the other's.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from recovery_core.exports.maps.content import MapContent, MappedMast, map_contents
from recovery_core.exports.pdf.account import draw_account, draw_grounds
from recovery_core.exports.pdf.brief import draw_brief
from recovery_core.exports.pdf.crew import draw_pack, draw_withdrawal
from recovery_core.exports.pdf.maps import Painter
from recovery_core.exports.pdf.overview import draw_overview
from recovery_core.exports.pdf.pages import Pages
from recovery_core.plan import Plan
from recovery_core.wording import sites
from recovery_core.wording.account import account
from recovery_core.wording.brief import withdrawn


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """The whole plan."""
    told = account(plan, miles=miles)
    pages = Pages(plan, title, miles=miles)
    contents = map_contents(plan)
    draw_brief(pages, plan, told, contents)
    draw_account(pages, plan, told)
    for number, content in enumerate(contents, 1):
        painter = Painter(pages, plan, content)
        if len(contents) == 1:
            draw_overview(painter, "Overview map", prefix="")
        else:
            draw_overview(painter, f"Overview map, region {number} of {len(contents)}", prefix=f"{number}.")
    for content, placed in _in_order(contents):
        draw_pack(Painter(pages, plan, content), placed)
    draw_grounds(pages, plan, told)
    return pages.finish()


def brief(plan: Plan, title: str, miles: bool) -> bytes:
    """The first page alone."""
    pages = Pages(plan, title, miles=miles)
    draw_brief(pages, plan, account(plan, miles=miles), map_contents(plan))
    return pages.finish()


def packs(plan: Plan, title: str, miles: bool, crews: Collection[str]) -> Iterator[tuple[str, bytes]]:
    """Each of some crews, by its short label, with its own file. A crew that is withdrawn is told so."""
    for content, placed in _in_order(map_contents(plan)):
        if (crew := sites.short_label(placed.mast)) in crews:
            pages = Pages(plan, title, miles=miles)
            draw_pack(Painter(pages, plan, content), placed)
            yield crew, pages.finish()
    for crew, order in withdrawn(plan):
        if crew in crews:
            pages = Pages(plan, title, miles=miles)
            draw_withdrawal(pages, crew, order)
            yield crew, pages.finish()


def _in_order(contents: list[MapContent]) -> list[tuple[MapContent, MappedMast]]:
    found = [(content, placed) for content in contents for placed in content.masts]
    return sorted(found, key=lambda pair: pair[1].mast.number)
