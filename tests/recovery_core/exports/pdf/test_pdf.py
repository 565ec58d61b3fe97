import re
from dataclasses import replace

import numpy as np
import pypdfium2
import pytest
import zxingcpp

from recovery_core import Site, check
from recovery_core.exports import export_brief, style
from recovery_core.exports.pdf import marks
from recovery_core.wording import positions
from recovery_core.wording.account import account
from tests.recovery_core.exports.plans import HARD, NAMES, around, behind_a_ridge, called, driven, faulty, named, solved
from tests.recovery_core.exports.reading import having, printed, read

pytestmark = pytest.mark.slow


def tinted(pixels, colour, opacity):
    """Which pixels are a colour laid over the land."""
    land, ink = (np.array(list(bytes.fromhex(rgb[1:]))) for rgb in (style.LAND, colour))
    return (np.abs(pixels - (land + opacity * (ink - land))) < 3).all(axis=2)


@pytest.fixture(scope="module")
def named_pages():
    return printed(named(), title="Flood {{ 7*7 }}")


def test_the_account_and_the_map_say_what_they_rest_on(named_pages):
    (_, brief), (_, summary) = named_pages[:2]
    told = account(named())
    for words in "Flood {{ 7*7 }}", told.headline, "GeoNames", "Forbidden zone", "deployed", " km":
        assert words in brief
    for words in told.lead, *told.notes, told.never_covered:
        assert words in summary
    for row in *told.stages.rows, *told.remains.rows:
        assert " ".join(row) in summary
    assert "Datum WGS84" in having(named_pages, "Overview map")[0][1]
    assert having(named_pages, "β") == having(named_pages, "Trailer radius 2 km") == named_pages[-1:]
    assert all("not a radio prediction" in text for _, text in named_pages)


def test_each_crew_sheet_has_its_position_and_a_code_that_scans(named_pages):
    sheets = having(named_pages, "Crew sheet")
    for trailer, (page, text) in zip(named().trailers, sheets, strict=True):
        lonlat = trailer.site.longitude, trailer.site.latitude
        assert f"Trailer {trailer.site.id} " in text
        assert f"Order of deployment {trailer.number} of {len(sheets)}" in text
        for words in positions.mgrs(*lonlat, spaced=True), positions.degrees_minutes(*lonlat), "25 m of the site":
            assert words in text
        [code] = zxingcpp.read_barcodes(page.render(scale=1.5).to_pil(), formats=zxingcpp.BarcodeFormat.QRCode)
        assert code.text == f"geo:{lonlat[1]:.6f},{lonlat[0]:.6f}"


def test_names_can_be_found_as_typed(named_pages):
    [(_, stations)] = having(named_pages, "Stations in or near")
    for name, (_, sheet) in zip(NAMES, having(named_pages, "Crew sheet"), strict=True):
        # PDFium gives right-to-left words in the order of the page.
        for word in name.split():
            assert word in sheet or word[::-1] in sheet
            assert word in stations or word[::-1] in stations


def test_a_line_with_rarer_letters_is_still_text():
    [(_, text)] = read(export_brief(faulty(), title="Łódź, Αθήνα and Zürich"))
    assert "Łódź, Αθήνα and Zürich" in text


def test_sheets_warn_their_crews():
    illegal, close, wet = (text for _, text in having(printed(faulty()), "Crew sheet"))
    assert "Do not deploy here" in illegal
    assert "within the parking tolerance" in close
    assert "Do not deploy" not in close
    assert "in water" in wet


def test_the_close_up_shows_a_forbidden_zone_on_its_true_side():
    page, _ = having(printed(faulty()), "Crew sheet")[1]
    pixels = np.asarray(page.render(scale=2).to_pil().convert("RGB")).astype(int)
    left = pixels[int(0.35 * len(pixels)) : int(0.7 * len(pixels)), : pixels.shape[1] // 2]

    ring = np.nonzero(tinted(left, style.TRAILER, 1))[0]
    zone = np.nonzero(tinted(left, style.FORBIDDEN_EDGE, 0.12))[0]
    site, metre = (ring.min() + ring.max()) / 2, np.ptp(ring) / 50
    assert (np.percentile(zone, 0.5) - site) / metre == pytest.approx(11, abs=2)


@pytest.mark.parametrize("case", HARD)
def test_hard_plans_print_a_map_a_region_and_a_sheet_a_trailer(case):
    plan = solved(case)
    pages = printed(plan)
    assert len(having(pages, "Overview map")) == (3 if case == "far apart" else 1)
    for site, (_, text) in zip(plan.sites, having(pages, "Crew sheet"), strict=True):
        assert positions.mgrs(site.longitude, site.latitude, spaced=True) in text


def test_ground_out_of_reach_and_notices_are_explained():
    plan = replace(solved("all forbidden"), notices=("Row 7 has no position.",))
    text = " ".join(text for _, text in printed(plan))
    assert plan.out_of_reach[0].reason in text
    assert "Row 7 has no position." in text


def test_every_trailer_has_its_id_on_a_detail_map_when_the_overview_is_too_small():
    centres = [(8.0, 50.0), (10.0, 50.0), (9.0, 48.5)]
    plan = check(
        around(*centres, area_m=5000), [Site(lon + step, lat) for lon, lat in centres for step in (0, 0.001, 0.03)]
    )
    details = having(printed(plan), "Detail map")
    numbers = [set(re.findall(r"T(\d)\b", text)) for _, text in details]
    assert len(details) == 3
    for first, found in zip((1, 4, 7), numbers, strict=True):
        assert {str(first), str(first + 1), str(first + 2)} <= found


def test_a_name_longer_than_a_page_is_printed_whole():
    words = [f"w{number}" for number in range(600)]
    pages = printed(called(" ".join(words)), miles=True)
    assert set(words) <= {word for _, text in pages for word in text.split()}
    assert len(having(pages, "Crew sheet")) == 1
    assert pages[0][0].get_size() == (612, 792)


@pytest.fixture(scope="module")
def driven_pages():
    return printed(driven())


def test_a_route_page_follows_each_sheet_with_the_roads_in_order(driven_pages):
    titles = [
        re.search(r"(Trailer|Repair station|Route to(?: Repair)?) [TS]\d", text) for _, text in driven_pages[-7:-1]
    ]
    assert [title[0] for title in titles] == [
        *("Trailer T7", "Route to T7", "Repair station S0", "Route to Repair S0", "Trailer T2", "Route to T2")
    ]
    [(_, route)] = having(driven_pages, "Route to T7")
    steps = route.partition("Roads to take")[2]
    assert re.search(
        "Head east on Main Road 3 km .* Turn left onto Hill Road .* onto Main Road .* 13 km .*Arrive", steps
    )
    for words in "13 km from Yard", "losed to driving", "This crew's route", "Roads: roads.geojson":
        assert words in route
    assert "within the standoff" not in route
    assert "within the standoff" in having(driven_pages, "Route to T2")[0][1]


def test_a_sheet_says_what_goes_where_and_its_close_up_names_the_road(driven_pages):
    _, sheet = having(driven_pages, "Crew sheet")[0]
    for words in "School", "Type large", f"Place {driven().trailers[0].place}", "moves 1.2 km", "900 people":
        assert words in sheet
    assert "Main Road" in sheet.partition("Close-up")[2].partition("Surroundings")[0]
    [(_, repair)] = having(driven_pages, "Repair sheet")
    assert "300 people" in repair
    assert "Park" not in repair


def test_a_close_up_with_no_road_points_to_the_nearest_town():
    _, sheet = having(printed(check(around((150.09, -35.93)), [Site(150.09, -35.93)])), "Crew sheet")[0]
    assert re.search(r"Moruya \d(\.\d)? km", sheet.partition("Close-up")[2].partition("Surroundings")[0])


@pytest.mark.parametrize(("east", "dotted"), [(0, False), (0.025, True)])
def test_a_towns_dot_is_not_drawn_on_a_trailers_tag(monkeypatch, east, dotted):
    dots = []
    monkeypatch.setattr(marks, "mark", lambda pages, look, places, scale=1: dots.append((pages.pdf.page, look.label)))
    moruya = (150.0814, -35.9125)
    [(_, overview)] = read(export_brief(check(around(moruya), [Site(moruya[0] + east, moruya[1])])))
    assert "Moruya" in overview
    assert ((1, "Town or village") in dots) == dotted


def test_the_overview_and_the_lists_tell_a_commander_the_rest(driven_pages):
    [(_, overview)] = having(driven_pages, "Overview map")
    [(_, lists)] = having(driven_pages, "Deployment list")
    for words in "T7", "Repair S0", "Yard", "closed to driving", "No parking", "Station: down / destroyed":
        assert words in overview
    assert re.search("T4 withdrawn .* T7: School moves 1.2 km .* T2 new .*Deployment list", lists)


def test_over_terrain_the_pages_predict_and_show_the_hills():
    pages = printed(behind_a_ridge())
    assert "With 6 dB less signal" in pages[1][1]
    assert not re.search("[Pp]roven|ills are ignored", " ".join(text for _, text in pages))
    page, overview = pages[0]
    assert "Marginal" not in overview
    assert [item.type for item in page.get_objects()].count(pypdfium2.raw.FPDF_PAGEOBJ_IMAGE) == 1
    [(_, sheet)] = having(pages, "Crew sheet")
    assert "Elevation 200 m" in sheet
    assert "Mast height 12 m" in sheet
