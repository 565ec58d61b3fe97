import copy
from dataclasses import MISSING, dataclass, field, replace

import numpy as np
import pytest
import shapely

from recovery_core.incident import content_digest, scenario_digest
from recovery_core.incident.digests import inputs_digest
from recovery_core.plan import Options
from recovery_core.scenario import Roads, Scenario, Stations
from tests.recovery_core.incident.samples import full_incident, leaves

FULL = full_incident()
INPUTS = [path for path, _, _ in leaves(FULL) if path[0] in ("scenario", "options")]


def is_label(path):
    if path[1] == "stations":
        return path[2] in ("ids", "names", "other_ids", "other_rows", "operators")
    if "roads" in path and len(path) > 3:
        return "facilities" in path
    if path[1:] == ("people", "names") or (path[1] == "priorities" and path[-1] == "kind"):
        return True
    return path[-1] == "name" and path[1] != "fleet"


def altered(value, path):
    """A copy with another value at the end of a path. It is not validated, so that any one field can change."""
    if path and isinstance(value, tuple):
        return tuple(altered(item, path[1:]) if index == path[0] else item for index, item in enumerate(value))
    if path:
        changed = copy.copy(value)
        object.__setattr__(changed, path[0], altered(getattr(value, path[0]), path[1:]))
        return changed
    if isinstance(value, np.ndarray):
        return np.roll(value, 1)
    if isinstance(value, shapely.Geometry):
        return value.centroid
    if isinstance(value, frozenset):
        return value ^ {0}
    return 9 if value is None else value + value if value else type(value)(1)


def test_the_sample_sets_every_field():
    """When this fails, give the new field a value in `full_incident`. The other tests then cover it."""
    unset = set()
    given = set()
    for _, owner, spec in leaves(FULL):
        value = getattr(owner, spec.name)
        default = spec.default if spec.default_factory is MISSING else spec.default_factory()
        blank = not np.nan_to_num(value).any() if isinstance(value, np.ndarray) else value == default
        (unset if blank else given).add(f"{type(owner).__name__}.{spec.name}")
    # An order's alternates are orders, and the innermost has none.
    assert unset - given == {"Order.alternates"}


@pytest.mark.parametrize("path", INPUTS, ids=lambda path: ".".join(map(str, path)))
def test_every_field_but_a_label_changes_the_digest(path):
    other = altered(FULL, path)
    assert (inputs_digest(other.scenario, other.options) == FULL.planned_for) == is_label(path)
    assert (scenario_digest(other.scenario) == scenario_digest(FULL.scenario)) == (is_label(path) or "options" in path)
    assert content_digest(other) != content_digest(FULL)


def test_a_new_field_changes_nothing_until_it_is_set():
    @dataclass(frozen=True, kw_only=True)
    class LaterOptions(Options):
        spares: int = 0

    @dataclass(frozen=True, eq=False)
    class LaterStations(Stations):
        tilt: np.ndarray = field(default_factory=lambda: np.empty(0), kw_only=True)
        owners: tuple = field(default=(), kw_only=True)

    columns = ("a",), ("",), [[8, 50]], [True], [900]

    def digest(stations, options):
        return inputs_digest(Scenario(stations=stations, trailer_radius_m=900), options)

    today = digest(Stations(*columns), Options(seed=1))
    assert digest(LaterStations(*columns, tilt=np.array([np.nan])), LaterOptions(seed=1)) == today
    for blank in "", (), frozenset():
        assert digest(LaterStations(*columns, owners=(blank,)), Options(seed=1)) == today
    assert digest(LaterStations(*columns, owners=(frozenset("a"),)), Options(seed=1)) != today
    assert digest(Stations(*columns), LaterOptions(seed=1, spares=1)) != today
    assert digest(LaterStations(*columns, tilt=np.array([0.0])), Options(seed=1)) != today


def test_the_same_zone_in_another_role_is_another_job():
    scenario = replace(FULL.scenario, closures=(), no_parking=())
    zones = FULL.scenario.closures
    assert scenario_digest(replace(scenario, closures=zones)) != scenario_digest(replace(scenario, no_parking=zones))


def test_a_record_that_takes_a_dead_ones_address_has_its_own_digest():
    assert len({content_digest(Options(seed=seed)) for seed in range(50)}) == 50


def test_blank_columns_are_digested_as_format_2_did():
    """Stored parts are named by these digests, and would be taken for damaged if they changed."""
    stations = Stations(("a",), ("",), [[8, 50]], [True], [900], operators=("",))
    columns = {"names": ("",), "classes": ("",), "one_way": [False], "parkable": [True]}
    roads = Roads(lonlat=[[8, 50], [9, 50]], segments=[[0, 1]], way=[0], **columns)
    assert content_digest((stations, roads)) == "c319552120b57524ef3f7fe9522e3e8a"


def test_every_nan_is_one_value():
    assert content_digest(np.array([1, np.nan])) == content_digest(np.array([1, np.copysign(np.nan, -1)]))
