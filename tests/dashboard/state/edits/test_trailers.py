import pytest

from dashboard.state import edits
from recovery_core import InputError, Site, check
from recovery_core.incident.updating import take_plan
from recovery_core.scenario import TrailerType
from tests.browser.files import LAT, LON, STATIONS
from tests.dashboard import samples


def test_a_tab_that_is_behind_changes_the_trailer_it_meant():
    incident = edits.add_sites(samples.incident(), [Site(1, 1), Site(2, 2), Site(3, 3)])
    incident = edits.delete_trailer(incident, "T1")
    assert edits.change_trailer(incident, "T2", locked=True).sites == (Site(2, 2, locked=True), Site(3, 3))
    with pytest.raises(InputError, match="changed or deleted meanwhile"):
        edits.delete_trailer(incident, "T1")


def test_reading_a_plan_back_does_not_double_its_trailers():
    incident = edits.add_sites(samples.incident(), [Site(1, 1, name="A"), Site(2, 2)])
    assert edits.add_sites(incident, [Site(1, 1, locked=True)]).sites == (Site(1, 1, True, "A"), Site(2, 2))


def test_clearing_a_plan_keeps_deployed_trailers():
    incident = edits.add_sites(samples.incident(), [Site(1, 1), Site(2, 2)])
    assert edits.clear_plan(edits.lock_trailers(incident, ["T2"], locked=True)).sites == (Site(2, 2, True),)


def test_an_id_is_never_given_twice():
    incident = edits.add_sites(samples.incident(), [Site(1, 1), Site(2, 2)])
    incident = edits.add_trailer(edits.delete_trailer(incident, "T2"), 3, 3)
    assert [site.id for site in incident.sites] == ["T1", "T3"]
    assert [site.id for site in edits.add_trailer(edits.clear_plan(incident), 4, 4).sites] == ["T4"]


def test_a_file_moves_the_trailer_that_it_names_but_not_one_that_is_deployed():
    incident = edits.add_sites(samples.incident(), [Site(1, 1, name="Ana"), Site(2, 2, locked=True)])
    moved = edits.add_sites(incident, [Site(1.5, 1, locked=True, id="T1")])
    assert moved.sites == (Site(1.5, 1, True, "Ana"), Site(2, 2, True))
    with pytest.raises(InputError, match="T2 is deployed"):
        edits.add_sites(incident, [Site(2.5, 2, id="T2")])
    with pytest.raises(InputError, match="2 of the trailers have the id X"):
        edits.add_sites(incident, [Site(5, 5, id="X"), Site(6, 6, id="X")])


@pytest.mark.parametrize(
    ("meanwhile", "reason"),
    [
        (lambda now: edits.add_sites(now, [Site(LON, LAT, locked=True)]), "was deployed after"),
        (
            lambda now: edits.set_inventory(now, samples.stations(STATIONS[::-1]), "new.csv", ()),
            "inventory was replaced",
        ),
        (lambda now: edits.set_fleet(now, [TrailerType("large", 1, 4000)]), "types of trailer were changed"),
    ],
)
def test_a_plan_that_no_longer_fits_the_incident_is_refused(meanwhile, reason):
    planned = samples.incident()
    plan = check(planned.scenario, [Site(LON, LAT + 0.05)], repairs=[2])
    assert take_plan(planned, plan, planned).repairs == (2,)
    with pytest.raises(InputError, match=reason):
        take_plan(meanwhile(planned), plan, planned)
