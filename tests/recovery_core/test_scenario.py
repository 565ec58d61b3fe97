import pytest
import shapely

from recovery_core import InputError, Options, Site, Zone
from tests.scenarios import HERE


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: HERE.scenario(trailer_radius_m=0), "trailer radius is 0 m"),
        (lambda: HERE.scenario(trailer_radius_m=float("nan")), "trailer radius is nan"),
        (lambda: HERE.scenario(station_radius_m=None), "1 of 1 stations have no radius"),
        (lambda: HERE.scenario(trailer_radius_m=3, tolerance_m=25), "m typed for km"),
        (lambda: HERE.scenario(radii=[-1]), "radius of station S0"),
        (lambda: HERE.scenario(marked_up=frozenset({1})), "not in the inventory"),
        (lambda: HERE.people([shapely.Point(0, 0)], [-1]), "zero or more"),
        (lambda: Zone(shapely.Point(0, 0), "Fire", -1), "buffer of Fire"),
        (lambda: Site(0, 91), "latitude 91"),
        (lambda: Options(method="fast"), "Choose one of best"),
        (lambda: Options(max_trailers=-1), "zero or more"),
    ],
)
def test_impossible_values_are_refused_with_a_remedy(make, words):
    with pytest.raises(InputError, match=words):
        make()
