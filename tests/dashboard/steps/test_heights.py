"""A mast whose height is changed keeps its radio."""

from dashboard.state import edits
from recovery_core import Incident, TrailerType
from recovery_core.coverage.masts import station_masts, trailer_kinds
from tests.dashboard.page import Page
from tests.hills import hilly
from tests.scenarios import square


def radios(incident):
    masts = [*station_masts(incident.scenario).types, *trailer_kinds(incident.scenario).values()]
    return [(mast.height_m, mast.rated_height_m) for mast in masts]


def test_the_page_shows_the_new_range_and_can_take_the_radius_as_it_stands():
    page = Page.of(Incident(scenario=hilly(area=square(300), trailer_radius_m=3000)))
    page.step(2)
    page.fill("Trailer masts", 20.0, within="Terrain")
    page.fill("Trailer masts", 30.0, within="Terrain")
    page.fill("Station masts", 45.0, within="Terrain")
    assert radios(page.saved) == [(45, 30), (30, 15)]
    assert (
        "Trailers reach 4.2 km over level ground from 30 m, with the radio that reaches 3 km from 15 m" in page.text()
    )
    page.press("The radii are for these heights")
    assert radios(page.saved) == [(45, 45), (30, 30)]
    assert "with the radio that reaches" not in page.text()


def test_each_type_keeps_its_own_radio():
    incident = edits.set_scenario(Incident(scenario=hilly()), trailer_height_m=18)
    incident = edits.set_fleet(incident, [TrailerType("usual", 1, 800), TrailerType("tall", 1, 900, 40)])
    assert radios(incident)[1:] == [(18, 15), (40, 40)]
    incident = edits.change_type(edits.set_scenario(incident, trailer_height_m=9), "tall", height_m=25)
    assert radios(incident)[1:] == [(9, 15), (25, 40)]
