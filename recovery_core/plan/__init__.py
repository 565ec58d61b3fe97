"""What planning is asked for, and what comes back, as frozen types. Shapes are in longitude and latitude."""

from recovery_core.plan.backhaul import Feeder, Link, LinkProfile, Moment, Outlook, Returning, RunOut, Uplink
from recovery_core.plan.complex import Complex, Hole
from recovery_core.plan.coverage import Cause, Coverage, Model, Prediction, Remainder, Unreachable
from recovery_core.plan.model import DISC_CAVEAT, Traits, model_of, traits_of
from recovery_core.plan.options import EFFORTS, METHODS, TERRAIN_TARGET, Effort, Method, Options, Progress
from recovery_core.plan.orders import Change, Issue, Order
from recovery_core.plan.result import REQUIRED_REACH, Plan
from recovery_core.plan.routes import Leg, Route
from recovery_core.plan.service import Darkness, PlaceLeft, Priority, Shortage
from recovery_core.plan.sites import Alternate, Backhaul, Feed, Repair, Site, Trailer

__all__ = [
    "DISC_CAVEAT",
    "EFFORTS",
    "METHODS",
    "REQUIRED_REACH",
    "TERRAIN_TARGET",
    "Alternate",
    "Backhaul",
    "Cause",
    "Change",
    "Complex",
    "Coverage",
    "Darkness",
    "Effort",
    "Feed",
    "Feeder",
    "Hole",
    "Issue",
    "Leg",
    "Link",
    "LinkProfile",
    "Method",
    "Model",
    "Moment",
    "Options",
    "Order",
    "Outlook",
    "PlaceLeft",
    "Plan",
    "Prediction",
    "Priority",
    "Progress",
    "Remainder",
    "Repair",
    "Returning",
    "Route",
    "RunOut",
    "Shortage",
    "Site",
    "Trailer",
    "Traits",
    "Unreachable",
    "Uplink",
    "model_of",
    "traits_of",
]
