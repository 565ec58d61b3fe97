"""The plan as one HTML page that opens with no network."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import re
from importlib.resources import files

from recovery_core.exports.html.data import page_data
from recovery_core.exports.text import writable
from recovery_core.plan import Plan
from recovery_core.wording import sites
from recovery_core.wording.account import account
from recovery_core.wording.changes import standing


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """Users' text travels as JSON and is shown as text. The page's policy bars every request and any other script."""
    leaflet = re.sub(r"//# sourceMappingURL=\S*", "", _asset("leaflet", "leaflet.js"))
    own = "\n".join(_asset("html", name) for name in ("panel.js", "map.js"))
    script = f'/*\n{_asset("leaflet", "LICENSE.leaflet")}*/\n{leaflet}\n(() => {{\n"use strict";\n{own}}})();'
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    data = json.dumps(page_data(plan, title, miles), separators=(",", ":"), allow_nan=False)
    slots = {
        "policy": f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{digest}'",
        "title": html.escape(writable(title)),
        "style": re.sub(r"url\([^)]*\)", "none", _asset("leaflet", "leaflet.css")) + _asset("html", "map.css"),
        "plain": _without_script(plan, miles),
        # Escaped so that no name can close the element, or look like markup to anything that scans the file.
        "data": data.replace("<", "\\u003c"),
        "script": script,
    }
    # One pass, so that nothing in a filled slot is taken for another slot.
    return re.sub(r"@(\w+)@", lambda slot: slots[slot[1]], _asset("html", "page.html")).encode()


def _asset(*parts: str) -> str:
    return files("recovery_core.exports").joinpath(*parts).read_text(encoding="utf-8")


def _without_script(plan: Plan, miles: bool) -> str:
    """For previews on phones and in mail programs, which run no script."""
    told = account(plan, miles=miles)
    lines = [
        standing(plan),
        *told.alerts,
        f"{told.headline}. {told.lead}",
        told.caveat,
        "Open this file in a browser to see the map.",
    ]
    for mast in plan.masts:
        position = (value for _, value in sites.position_facts(mast))
        words = [sites.label(mast), sites.place(mast, miles=miles), *position, *sites.warnings(plan, mast, miles=miles)]
        lines.append(" · ".join(filter(None, words)))
    return "".join(f"<p>{html.escape(writable(line))}</p>" for line in lines if line)
