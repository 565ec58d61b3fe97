"""A plan as orders for crews, and how those differ from the orders that crews hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from recovery_core.assessment.access import site_access
from recovery_core.assessment.prepared import Prepared
from recovery_core.coverage.masts import positions
from recovery_core.geometry.projection import GEOD
from recovery_core.plan import Change, Issue, Order, Plan, Repair, Route, Site, Trailer
from recovery_core.plan.orders import route_sum

# A download gives positions to a centimetre, and a spreadsheet may round them to a metre.
_SAME_SITE_M = 1.0
# A newer inventory may correct a station's position by this much.
_SAME_STATION_M = 100.0
# A download gives a drive to the metre.
_SAME_DRIVE_KM = 0.002
_SAME_ROUTE_SUM = 0.05


def orders_of(plan: Plan) -> Issue:
    """What a plan tells its crews, as an issue that has no number yet."""
    return Issue(
        trailers=tuple(map(_trailer_order, plan.trailers)),
        repairs=tuple(map(_repair_order, plan.repairs)),
    )


def _trailer_order(trailer: Trailer) -> Order:
    alternates = (_order(Site(other.longitude, other.latitude), other.route) for other in trailer.alternates)
    return replace(_order(trailer.site, trailer.route), alternates=tuple(alternates))


def _repair_order(repair: Repair) -> Order:
    station = Site(repair.longitude, repair.latitude, name=repair.name, id=repair.id)
    if repair.backhaul:
        station = replace(station, backhaul=repair.backhaul, backhaul_from=repair.backhaul_from or "")
    return replace(_order(station, repair.route), remedy=repair.remedy)


def _order(site: Site, route: Route | None) -> Order:
    if route is None:
        return Order(site, route_known=True)
    return Order(site, route.drive_km, route_sum(route), route_known=True)


def trailer_changes(held: Sequence[Order], orders: Sequence[Order]) -> tuple[Change, ...]:
    """What becomes of each trailer, told by its id: those of the new orders in turn, and then the withdrawn."""
    was = {order.site.id: order for order in held}
    found = [_change(was.pop(order.site.id, None), order, _SAME_SITE_M) for order in orders]
    return (*found, *(Change(kind="withdrawn", site=order.site) for order in was.values()))


def with_spoilt_alternates(prepared: Prepared, changes: Sequence[Change], held: Sequence[Order]) -> tuple[Change, ...]:
    """Some trailers' changes, with word for each crew still to set out that holds an alternate it must not follow."""
    waiting = {change.site.id for change in changes if change.kind == "stays" and not change.site.locked}
    offered = [(order.site.id, other) for order in held if order.site.id in waiting for other in order.alternates]
    places = site_access(prepared, positions([other.site for _, other in offered])) if offered else []
    spoilt = {
        trailer_id
        for (trailer_id, other), place in zip(offered, places, strict=True)
        if place.problem or _is_rerouted(other, _order(other.site, place.route))
    }
    return tuple(replace(change, new_alternates=change.site.id in spoilt) for change in changes)


def repair_changes(held: Sequence[Order], orders: Sequence[Order]) -> tuple[Change, ...]:
    """Likewise for repairs."""
    left = list(held)
    found = []
    for order in orders:
        old = next((old for old in left if is_same_station(old.site, order.site)), None)
        left = [other for other in left if other is not old]
        found.append(_change(old, order, _SAME_STATION_M))
    return (*found, *(Change(kind="withdrawn", site=order.site) for order in left))


def is_same_station(one: Site, other: Site) -> bool:
    """Whether two repairs are of one station, though a newer inventory may have given it another id."""
    return _apart_m(one, other) <= (_SAME_STATION_M if one.id == other.id else _SAME_SITE_M)


def _apart_m(one: Site, other: Site) -> float:
    return float(GEOD.inv(one.longitude, one.latitude, other.longitude, other.latitude)[2])


def _change(old: Order | None, new: Order, same_m: float) -> Change:
    if old is None:
        return Change(kind="new", site=new.site)
    was, now = old.site, new.site
    moved_m = _apart_m(was, now)
    moves = moved_m > same_m
    return Change(
        kind="moves" if moves else "stays",
        site=now,
        moved_m=moved_m if moves else 0.0,
        new_route=_is_rerouted(old, new),
        new_type=was.trailer_type not in ("", now.trailer_type),
        new_backhaul=bool(now.backhaul) and (was.backhaul, was.backhaul_from) != (now.backhaul, now.backhaul_from),
        new_remedy=old.remedy not in ("", new.remedy),
    )


def _is_rerouted(old: Order, new: Order) -> bool:
    if old.drive_km is None or new.drive_km is None:
        return old.route_known and old.drive_km != new.drive_km
    if abs(new.drive_km - old.drive_km) > _SAME_DRIVE_KM:
        return True
    if old.route_sum is None or new.route_sum is None:
        return False
    return abs(new.route_sum - old.route_sum) > _SAME_ROUTE_SUM
