"""The section under a link, by which a crew sees where its path is tightest."""

from __future__ import annotations

import numpy as np

from recovery_core.exports import style
from recovery_core.exports.pdf.canvas import circles, polyline
from recovery_core.exports.pdf.pages import WIDTH, Pages, shortened
from recovery_core.geometry.shapes import Floats
from recovery_core.plan.backhaul import Link
from recovery_core.wording import backhaul, sites
from recovery_core.wording.figures import distance

PROFILE_MM = 35.0
_CHART_MM = 23.0
_AXIS_MM = 14.0
_GROUND = "#D9D2C3"
_TREES = "#B9CFA8"


def draw_profile(pages: Pages, link: Link) -> None:
    """Add the chart, which is `PROFILE_MM` high."""
    profile = link.profile
    heading = f"Link to {link.to_id}: {backhaul.aim(link, miles=pages.miles)}"
    pages.text(pages.left, pages.y + 4, shortened(heading, WIDTH, 9, bold=True)[0], 9, bold=True)
    bottom = pages.y + 6.5 + _CHART_MM
    lowest_m = min(profile.ground_m.min(), profile.fresnel_m.min())
    highest_m = max(profile.treetops_m.max(), profile.sight_m.max())
    x = pages.left + _AXIS_MM + profile.distances_m / max(profile.distances_m[-1], 1) * (WIDTH - _AXIS_MM - 1)

    def line(heights_m: Floats) -> Floats:
        y = bottom - 2 - (heights_m - lowest_m) / max(highest_m - lowest_m, 1) * (_CHART_MM - 2)
        return np.column_stack([x, y])

    for heights_m, colour in (profile.treetops_m, _TREES), (profile.ground_m, _GROUND):
        pages.fill(polyline((x[0], bottom), *line(heights_m), (x[-1], bottom)), colour)
    ground, sight = line(profile.ground_m), line(profile.sight_m)
    pages.stroke(polyline(*ground), style.MUTED, 0.2)
    pages.stroke(polyline(*line(profile.fresnel_m)), style.STATION_UP, 0.2, dashed=True)
    pages.stroke(polyline(*sight), style.STATION_UP, 0.4)
    pages.stroke(polyline(ground[0], sight[0]) + polyline(ground[-1], sight[-1]), style.INK, 0.6)
    pages.stroke(circles(line(profile.treetops_m)[profile.tightest, None], 1.1), style.CLOSURE, 0.4)
    for height_m, y in (lowest_m, bottom - 1), (highest_m, bottom - _CHART_MM + 1):
        pages.text(x[0] - 1.5, y, sites.height(height_m, miles=pages.miles), 7, colour=style.MUTED, align=1)
    tightest = distance(float(profile.distances_m[profile.tightest]), miles=pages.miles)
    tightest = f"{tightest} out" if profile.tightest else "at your mast"
    key = f"Solid: the line of sight. Dashed: nothing may rise above this. Ring: the tightest point, {tightest}."
    pages.text(x[0], bottom + 3.3, "You", 7, bold=True)
    pages.text((x[0] + x[-1]) / 2, bottom + 3.3, key, 7, colour=style.MUTED, align=0.5)
    pages.text(x[-1], bottom + 3.3, shortened(link.to_id, 24, 7, bold=True)[0], 7, bold=True, align=1)
    pages.y += PROFILE_MM
