"""Tells one page of a server's reply from the whole of it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from recovery_core.errors import InputError
from recovery_core.notices import counted
from recovery_core.readers.files.table import FileTable

# As ArcGIS, WFS, OGC API, CKAN, OData, Opendatasoft and the like spell them, in lower case and without marks.
_TOTALS = {"numbermatched", "totalfeatures", "totalcount", "totalresults", "totalrecords", "totalitems", "nhits"}
_TOTALS |= {"totalelements", "odatacount", "matched", "recordstotal"}
# Beside features, these may as well be a total of people.
_BARE_TOTALS = {"total", "count"}
_PAGED = {"limit", "offset", "page", "perpage", "pagesize", "next", "previous", "startindex"}
_MORE = {"exceededtransferlimit", "hasmore", "hasnext", "hasnextpage", "truncated", "next", "nextpage", "nexturl"}
_MORE |= {"nextlink", "odatanextlink", "nextpagetoken", "nextcursor", "nexttoken"}


def stated_size(reply: dict[str, Any]) -> float:
    """How many records a reply says that there are in all: 0 if it does not say, and infinity for just "more"."""
    levels = [reply, *(inner for inner in reply.values() if isinstance(inner, dict))]
    levels += [inner for level in levels[1:] for inner in level.values() if isinstance(inner, dict)]
    said = {"".join(filter(str.isalpha, key.lower())): value for level in levels for key, value in level.items()}
    totals = _TOTALS | (_BARE_TOTALS if "features" not in reply or _PAGED & said.keys() else set())
    links = said.get("links")
    more = any(said.get(key) not in (None, False, "") for key in _MORE)
    more |= isinstance(links, list) and any(isinstance(link, dict) and link.get("rel") == "next" for link in links)
    more |= type(pages := said.get("totalpages")) is int and pages > 1
    # Some servers link to a next page from the last one too, so a total has the last word. A count may be the page's.
    sizes = [said[key] for key in (totals - {"count"} if more else totals) if type(said.get(key)) is int]
    if said.get("exceededtransferlimit") is True or (more and not sizes):
        return math.inf
    return min(max(sizes, default=0), 1e15)


def check_whole(tables: Sequence[FileTable]) -> None:
    """Refuse tables that are only some pages of a reply, unless they add up to it.

    Raises:
        InputError: Pages are missing.
    """
    rows = sum(map(len, tables))
    for table in tables:
        has_last_page = table.stated_size == math.inf and any(other.stated_size < math.inf for other in tables)
        if table.stated_size > rows and not has_last_page:
            size = "more" if table.stated_size == math.inf else f"{table.stated_size:,.0f}"
            raise InputError(
                f"{table.label} is only a page of a server's answer: it holds {counted(rows, table.noun)}, and says "
                f"that there are {size}. Download the whole layer, or zip all its pages and read them together "
                "(--layer for each)."
            )
