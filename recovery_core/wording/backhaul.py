"""What a crew is told of its backhaul and its remedy: where to aim, whom to wait for, and what to bring."""

from __future__ import annotations

import math

from recovery_core.notices import worded
from recovery_core.plan import Plan, Repair, Trailer
from recovery_core.plan.backhaul import HIGH_HORIZON_DEG, Link
from recovery_core.units import METRES
from recovery_core.wording.figures import Card, Caution, Facts, Grid, distance, listed

_TO_BRING = {
    "generator": "a generator, with its fuel and cables",
    "satellite": "a satellite terminal",
    "crew": "a repair crew's tools and spares",
}
_CAUSES = {"power": "no power", "backhaul": "no backhaul", "damage": "damage, or not known"}


def aim(link: Link, *, miles: bool) -> str:
    """Such as "6.1 km, bearing 214° true, 1.2° up, 18 m to spare"."""
    length = distance(link.length_km * 1000, miles=miles)
    return f"{length}, {_direction(link.bearing_deg, link.tilt_deg)}, {spare(link, miles=miles)}"


def _direction(bearing_deg: float, tilt_deg: float) -> str:
    tilt = "level"
    if round(tilt_deg, 1):
        tilt = f"{abs(tilt_deg):.1f}° {'up' if tilt_deg > 0 else 'down'}"
    return f"bearing {round(bearing_deg) % 360}° true, {tilt}"


def spare(link: Link, *, miles: bool) -> str:
    """The height that a link has to spare or lacks, rounded so that it never flatters."""
    unit = "ft" if miles else "m"
    amount = math.floor(link.spare_m / METRES[unit])
    if amount < 0:
        return f"blocked by {-amount:,} {unit}"
    return f"{amount or 'under 1'} {unit} to spare"


def link_card(link: Link, *, miles: bool) -> Card:
    """A link, for a map."""
    facts = [
        (f"Aim from {link.id}", aim(link, miles=miles)),
        (f"Aim from {link.to_id}", _direction(link.back_bearing_deg, link.back_tilt_deg)),
    ]
    warnings = [caution.sentence for caution in _link_cautions(link, miles)]
    return Card(f"Radio link from {link.id} to {link.to_id}", facts, warnings)


def facts(plan: Plan, mast: Trailer | Repair, *, miles: bool) -> Facts:
    """A mast's remedy and backhaul, and the links that it must pass on. What does not apply is empty."""
    said = _remedy(mast, len(fed_by(plan, mast))) if isinstance(mast, Repair) else []
    if link := mast.link:
        said.append(("Backhaul", f"Link to {link.to_id}: {aim(link, miles=miles)}"))
        said.append(("On air first", _waits_for(link)))
    elif mast.backhaul == "satellite":
        source = "take one of the loose terminals" if mast.takes_terminal else "the trailer's own terminal"
        said.append(("Backhaul", f"satellite: {source}"))
    if mast.horizon_deg is not None:
        towards = f", highest at {round(mast.horizon_bearing_deg or 0) % 360}° true"
        said.append(("Horizon", f"{math.ceil(mast.horizon_deg)}°{towards}" if mast.horizon_deg > 0 else "open"))
    passed = []
    for link in fed_by(plan, mast):
        length = distance(link.length_km * 1000, miles=miles)
        direction = _direction(link.back_bearing_deg, link.back_tilt_deg)
        passed.append(f"{link.id} ({length}, {direction})")
    return [*said, ("Aim a dish at", f"{'; '.join(passed)}: off air until you are on" if passed else "")]


def fed_by(plan: Plan, mast: Trailer | Repair) -> list[Link]:
    """The links that get their backhaul from a mast."""
    if not plan.scenario.counts_backhaul:
        return []
    end = ("trailer", mast.site.id) if isinstance(mast, Trailer) else ("repair", mast.id)
    links = (each.link for each in (*plan.trailers, *plan.repairs) if each.link)
    return [link for link in links if (link.to_kind, link.to_id) == end]


def _waits_for(link: Link) -> str:
    if link.to_kind == "trailer":
        return f"the crew of {link.to_id}"
    direction = _direction(link.back_bearing_deg, link.back_tilt_deg)
    if link.to_kind == "repair":
        return f"Repair {link.to_id}, with a dish there at {direction}"
    return f"a dish must be put up at {link.to_kind} {link.to_id}, at {direction}"


def _remedy(repair: Repair, feeds: int) -> Facts:
    things = [_TO_BRING[word] for word in repair.remedy.split(" + ") if word in _TO_BRING]
    if dishes := feeds + bool(repair.link):
        things.append("a microwave radio with its dish" if dishes == 1 else f"{dishes} microwave radios with dishes")
    return [
        ("Cause", listed([_CAUSES.get(word, word) for word in repair.cause.split(" + ")])),
        ("Bring", "; ".join(things)),
        ("Comes back with it", listed([station.id for station in repair.brings_back])),
    ]


def job(mast: Trailer | Repair) -> str:
    """A mast's backhaul in two or three words; empty if it has none, or it is not counted."""
    if mast.link:
        return f"link to {mast.link.to_id}"
    return "terminal" if mast.backhaul == "satellite" else ""


def cautions(mast: Trailer | Repair, *, miles: bool) -> list[Caution]:
    """What may keep a mast off air."""
    said = []
    if mast.off_air:
        sentence = f"It will be off air, and serve nobody: {worded(mast.off_air, miles=miles)}."
        said.append(Caution("OFF AIR", sentence))
    if mast.link:
        said += _link_cautions(mast.link, miles)
    if mast.high_horizon:
        sentence = (
            f"The horizon rises over {HIGH_HORIZON_DEG:g}°, so hills may hide the satellites. "
            "Test the terminal before you set up."
        )
        said.append(Caution("high horizon", sentence))
    return said


def _link_cautions(link: Link, miles: bool) -> list[Caution]:
    if not link.thin:
        return []
    sentence = f"The link to {link.to_id} has {spare(link, miles=miles)}. Check the path before you set up."
    return [Caution("tight link", sentence)]


def dish_jobs(plan: Plan, *, miles: bool) -> Grid:
    """The dishes to put up on stations and gateways, which are jobs besides the crews' own."""
    rows = []
    for link in plan.links:
        if link.to_kind != "trailer":
            where = f"{link.to_id}: {link.to_name}" if link.to_name not in ("", link.to_id) else link.to_id
            length = distance(link.length_km * 1000, miles=miles)
            rows.append((where, link.id, f"{length}, {_direction(link.back_bearing_deg, link.back_tilt_deg)}"))
    return Grid(("Put up a dish at", "For", "Aim"), tuple(rows))


def dish_sentence(plan: Plan) -> str:
    """How many dishes must be put up, and where; empty for none."""
    ends = [link.to_id for link in plan.links if link.to_kind != "trailer"]
    if not ends:
        return ""
    dishes = "a dish" if len(ends) == 1 else f"{len(ends):,} dishes"
    return f"Someone must put up {dishes}, at {listed(list(dict.fromkeys(ends)))}."
