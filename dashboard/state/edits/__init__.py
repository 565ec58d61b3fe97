"""Every change that a planner can make, as a function from one incident to the next.

An edit that would change nothing returns the incident that it was given, and so leaves no step to undo. One that
cannot be made raises `InputError`.
"""

from dashboard.state.edits.backhaul import (
    add_gateways,
    bar_link,
    change_gateway,
    count_backhaul,
    delete_gateway,
    give_terminal,
)
from dashboard.state.edits.depots import add_depot, change_depot, delete_depot, set_roads
from dashboard.state.edits.fleet import change_type, count_as_lost, delete_type, set_fleet
from dashboard.state.edits.inputs import (
    add_notices,
    ask_for_share,
    ask_with_trailers,
    set_notices,
    set_options,
    set_people,
    set_scenario,
    set_terrain,
)
from dashboard.state.edits.inventory import inventory_digest, set_details, set_inventory
from dashboard.state.edits.priorities import add_priorities, remove_priorities, rename_priority
from dashboard.state.edits.repairs import finish_repair
from dashboard.state.edits.starts import STATION_RADIUS_M, TRAILER_RADIUS_M, blank_incident, demo_incident
from dashboard.state.edits.stations import (
    clear_marks,
    mark_destroyed,
    mark_stations,
    overruled,
    set_repair,
    unmark,
)
from dashboard.state.edits.trailers import (
    add_sites,
    add_trailer,
    change_trailer,
    clear_plan,
    delete_trailer,
    lock_trailers,
)
from dashboard.state.edits.zones import (
    ROLES,
    add_zones,
    change_zone,
    delete_zone,
    set_zones,
    zone_id,
    zone_notices,
    zones_of,
)

__all__ = [
    "ROLES",
    "STATION_RADIUS_M",
    "TRAILER_RADIUS_M",
    "add_depot",
    "add_gateways",
    "add_notices",
    "add_priorities",
    "add_sites",
    "add_trailer",
    "add_zones",
    "ask_for_share",
    "ask_with_trailers",
    "bar_link",
    "blank_incident",
    "change_depot",
    "change_gateway",
    "change_trailer",
    "change_type",
    "change_zone",
    "clear_marks",
    "clear_plan",
    "count_as_lost",
    "count_backhaul",
    "delete_depot",
    "delete_gateway",
    "delete_trailer",
    "delete_type",
    "delete_zone",
    "demo_incident",
    "finish_repair",
    "give_terminal",
    "inventory_digest",
    "lock_trailers",
    "mark_destroyed",
    "mark_stations",
    "overruled",
    "remove_priorities",
    "rename_priority",
    "set_details",
    "set_fleet",
    "set_inventory",
    "set_notices",
    "set_options",
    "set_people",
    "set_repair",
    "set_roads",
    "set_scenario",
    "set_terrain",
    "set_zones",
    "unmark",
    "zone_id",
    "zone_notices",
    "zones_of",
]
