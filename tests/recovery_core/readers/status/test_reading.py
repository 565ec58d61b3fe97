import pytest

from recovery_core.readers import DoubtError
from recovery_core.readers.status.words import is_up
from tests.recovery_core.readers.samples import lines, read, said, with_column

UP = (
    "UP; In-Service; on_air; Up (on battery); Running on generator; Restored; En service; in Betrieb; Operativo; Działa"
)
DOWN = (
    "Out - Damage; out due to transport; Out of Service; Not operational; non-operational; Down: generator failed; "
    "battery depleted; No power; Off air; Hors service; H.S.; Außer Betrieb; nicht verfügbar; Fuera de servicio; Awaria"
)
UNKNOWN = (
    "amber; degraded; up?; partially operational; being restored; to be restored; not down; power out, on generator; "
    "up, going down; 2 sectors down; planned; unknown; on hold; on fire; on order; no generator; generator needed; "
    "was up; out of range check pending?; on site; back up soon"
)


@pytest.mark.parametrize(("words", "meaning"), [(UP, True), (DOWN, False), (UNKNOWN, None)])
def test_words(words, meaning):
    assert {word: is_up(word) for word in words.split("; ")} == dict.fromkeys(words.split("; "), meaning)


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Site Status", "up down down up"),
        ("SITE_STATU", "up down down up"),
        ("État", "OK HS HS OK"),
        ("Estado", "operativo caído caído operativo"),
        ("State", "online offline offline online"),
        ("status", "1 0 0 1"),
        ("On air?", "Yes No no Y"),
        ("Operational", "TRUE FALSE FALSE TRUE"),
        ("is_down", "0 1 1 0"),
        ("Damaged", "no yes yes no"),
        ("Out of service", " x x "),
        ("Outage", "N Y Y N"),
        ("Service", "✓ ✗ ✗ ✓"),
        ("Funciona", "Sí No No Sí"),
        ("06:00 report", "up down down up"),
    ],
)
def test_status_columns(tmp_path, title, values):
    assert read(tmp_path, with_column(title, values.split(" "))).stations.up.tolist() == [True, False, False, True]


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("State", "OK TX ON UP"),
        ("Estado", "Sonora Jalisco Puebla Colima"),
        ("Licence status", "Active Inactive Expired Active"),
        ("LICSTATUS", "A C E A"),
        ("Status", "Granted Granted Expired Active"),
        ("Generator", "yes no no yes"),
        ("Generator status", "running off off running"),
        ("5G", "1 0 0 1"),
        ("Flood zone", "out out out out"),
    ],
)
def test_columns_that_are_no_status(tmp_path, title, values):
    inventory = read(tmp_path, with_column(title, values.split()))
    assert inventory.stations.up.all()
    assert ("not used as the status" in said(inventory)) == ("status" in title.lower())


@pytest.mark.parametrize(
    ("title", "values", "unknown"),
    [
        ("status", ["up", "amber", "down", ""], ("amber", "")),
        ("State", ["green", "red", "red", "green"], ("green", "red")),
        ("status", ["0", "1", "2", "1"], ("0", "1", "2")),
        ("Outage status", ["Active", "Restored", "Active", "Restored"], ("Active",)),
        ("Up/Down", ["U", "D", "D", "U"], ("U", "D")),
        ("Outage", ["", "Power", "", "Fibre"], ("", "Power", "Fibre")),
        ("Monday", ["up", "down", "down", "flaky"], ("flaky",)),
    ],
)
def test_an_unknown_word_is_asked_about(tmp_path, title, values, unknown):
    with pytest.raises(DoubtError, match="--status") as refusal:
        read(tmp_path, with_column(title, values))
    assert refusal.value.choices == unknown


def test_a_column_about_outages_is_not_passed_over_in_silence(tmp_path):
    with pytest.raises(DoubtError, match=r'"Outage cause" \("Power"\)'):
        read(tmp_path, with_column("Outage cause", ["", "Power", "", ""]))


def test_the_planner_maps_words(tmp_path):
    text = with_column("status", ["On generator", "Amber", "planned", ""])
    inventory = read(
        tmp_path, text, status_words={"amber": "up", "planned": "skip", "": "down", "on generator": "down"}
    )
    assert inventory.stations.up.tolist() == [False, True, False]
    assert inventory.skipped == 1
    assert "row 4: left out" in said(inventory)


def test_the_sites_status_outranks_that_of_its_power(tmp_path):
    text = with_column("Power status,Status", ["out,up", "on,down", "on,up", "on,up"])
    assert read(tmp_path, text).stations.up.tolist() == [True, False, True, True]


def test_two_status_columns_are_asked_about(tmp_path):
    text = with_column("Status 06:00,Status 12:00", ["up,up", "up,down", "down,up", "up,up"])
    with pytest.raises(DoubtError, match="several columns that differ"):
        read(tmp_path, text)
    assert read(tmp_path, text, columns={"status": "Status 12:00"}).stations.up.tolist() == [True, False, True, True]
    assert read(tmp_path, text, columns={"status": ""}).stations.up.all()


def test_any_failed_service_counts_as_down(tmp_path):
    inventory = read(tmp_path, with_column("voice,data", ["OK,OK", "HS,OK", "OK,HS", "OK,"]))
    assert inventory.stations.up.tolist() == [True, False, False, True]


def test_the_status_of_a_row_with_no_position_does_not_matter(tmp_path):
    text = lines("name,lat,lon,status", "{name},{lat},{lon},up") + "Compiled by the night shift,,,\n"
    assert len(read(tmp_path, text).stations) == 4
