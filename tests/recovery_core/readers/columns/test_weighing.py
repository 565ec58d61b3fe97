"""Which column is taken as an inventory's status, and when the planner is asked."""

import pytest

from recovery_core.readers import DoubtError, read_stations
from tests.recovery_core.readers.samples import lines, read, said, with_column, write

SECOND_AND_THIRD_DOWN = [True, False, False, True]
ALL_UP = [True] * 4


def table(title, values):
    return with_column(title, values.split("|"))


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Is the tower offline?", "N|Y|Y|N"),
        ("Standort ausgefallen", "nein|ja|ja|nein"),
        ("Fuera de servicio", "no|sí|sí|no"),
        ("Site hors service", "|x|x|"),
        ("Not operational", "0|1|1|0"),
        ("Betroffen", "nein|ja|ja|nein"),
        ("Ausgefallen seit", "|03.01.2026 04:10|03.01.2026 06:00|"),
        ("Off air from", "-|3 Jan 2026|4 Jan 2026|-"),
        ("Outage start,Restored", "2026-01-02 01:00,2026-01-02 05:00|2026-01-02 02:00,|2026-01-03 02:00,|,"),
        ("Down at,Restored at", ",|2026-01-05 02:00,2026-01-01 09:00|2026-01-03 02:00,|,"),
        ("Status,Operational state", "up,online|down,offline|down,offline|up,online"),
        ("Outage,Status", "no,up|yes,down|no,down|no,up"),
        ("Previous status,Status", "down,up|up,down|up,down|up,up"),
        ("Status,Damaged", "up,yes|down,yes|down,no|up,no"),
        ("Status,Outage cause", "up,|down,Power|down,Fibre|up,"),
        ("Status,4G,5G", "up,OK,Down|down,Down,Down|down,Down,|up,OK,OK"),
        ("Status,Hali", "up,nzuri|down,mbaya|down,nzuri|up,mbaya"),
        ("LTE status,GSM status", "OK,OK|HS,OK|OK,HS|OK,"),
        ("Licence,Etat", "Expired,OK|Valid,HS|Valid,HS|Expired,OK"),
    ],
)
def test_one_plain_reading_is_read(tmp_path, title, values):
    assert read(tmp_path, table(title, values)).stations.up.tolist() == SECOND_AND_THIRD_DOWN


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Vendor", "Alfa|Beta|Beta|Alfa"),
        ("Morphology", "Urban|Suburban|Urban|Rural"),
        ("Betreiber", "Nord|Süd|Süd|Nord"),
        ("制式", "宏站|微站|微站|宏站"),
        ("Down tilt", "0|1|1|0"),
        ("Cooling", "yes|no|no|yes"),
        ("Leased", "yes|no|no|yes"),
        ("On air date", "2011-03-01||2019-07-21|2004-01-30"),
        ("Last outage", "|2025-10-11 04:10|2025-10-12 04:10|"),
        ("Inspected", "|2025-10-11|2025-10-12|"),
        ("Inbetriebnahme", "01.03.2011||21.07.2019|30.01.2004"),
        ("Situación", "Autorizada|Cancelada|Vencida|Autorizada"),
        ("Statut", "Accordé|Accordé|Expiré|Accordé"),
        ("NR3500,LTE700", "Y,|,Y|Y,Y|,"),
        ("Status,Hali", "up,nzuri|up,mbaya|up,nzuri|up,mbaya"),
        ("Status,Power", "up,on|up,off|up,off|up,on"),
    ],
)
def test_other_columns_raise_no_question(tmp_path, title, values):
    assert read(tmp_path, table(title, values)).stations.up.tolist() == ALL_UP


@pytest.mark.parametrize(
    ("title", "values", "named"),
    [
        ("Estado,Sin servicio", "Activo,no|Activo,sí|Activo,sí|Activo,no", "Sin servicio"),
        ("Status,Storm status", "Active,fine|Active,hit|Active,hit|Active,fine", "Storm status"),
        ("Status,Tuesday", "Active,up|Active,down|Inactive,down|Active,up", "Tuesday"),
        ("Status,Down since", "Up,|Up,2026-01-03 04:00|Up,|Up,", "Down since"),
        ("Status,Damaged", "In service,no|In service,yes|In service,no|In service,no", "Damaged"),
        ("03/01 am,03/01 pm", "down,up|up,down|up,down|up,up", "03/01 pm"),
        ("基站状态", "正常|退服|退服|正常", "退服"),
        ("운영", "정상|중단|중단|정상", "중단"),
        ("Λειτουργία", "Ναι|Όχι|Όχι|Ναι", "Όχι"),
        ("التشغيل", "يعمل|متوقف|متوقف|يعمل", "متوقف"),
        ("Trạng thái", "Hoạt động|Mất liên lạc|Mất liên lạc|Hoạt động", "Mất liên lạc"),
        ("Mkoa,Hali", "Pwani,Inafanya kazi|Tanga,Imezimwa|Pwani,Imezimwa|Tanga,Inafanya kazi", "Imezimwa"),
        ("RAG", "Green|Red|Red|Green", "Red"),
        ("", "🟢|🔴|🔴|🟢", "🔴"),
        ("Katkennut", "|2026-01-03 04:10|2026-01-04 09:00|", "Katkennut"),
        ("ETR", "|2026-01-09|2026-01-12|", "ETR"),
        ("Radiating", "Y|N|N|Y", "Radiating"),
        ("Status,Reachable", "Active,yes|Active,no|Active,no|Active,yes", "Reachable"),
        ("Knocked out", "no|yes|yes|no", "Knocked out"),
        ("Hours down", "0|14|3.5|0", "Hours down"),
        ("Status,Gangguan", "On air,Tidak|On air,Ya|On air,Ya|On air,Tidak", "Gangguan"),
    ],
)
def test_a_second_reading_is_asked_about(tmp_path, title, values, named):
    with pytest.raises(DoubtError) as doubt:
        read(tmp_path, table(title, values))
    assert named in str(doubt.value)
    assert doubt.value.flag in ("--column status=NAME", "--status WORD=MEANING")
    assert doubt.value.question.answers


def test_one_question_lists_every_column_that_is_not_understood(tmp_path):
    with pytest.raises(DoubtError) as doubt:
        read(tmp_path, table("Forma,Vendor,Darbas", "x,A,Veikia|y,B,Neveikia|x,B,Veikia|x,A,Neveikia"))
    assert doubt.value.choices == ("Forma", "Darbas")


def test_a_wide_register_is_read_and_names_the_columns_that_are_not_understood(tmp_path):
    values = [f"a,b,c,d,{vendor},{word}" for vendor, word in zip("xyxy", ["Veikia", "Neveikia"] * 2, strict=True)]
    inventory = read(tmp_path, with_column("type,region,owner,cluster,vendor,Darbas", values))
    assert '"Darbas" was not used as the status, so every station is up' in said(inventory)


def test_each_answer_leads_to_what_it_says(tmp_path):
    path = write(tmp_path, table("Etat,En panne", "Actif,non|Actif,oui|Actif,oui|Actif,non"))
    with pytest.raises(DoubtError) as doubt:
        read_stations(path)
    answers = doubt.value.question.answers
    assert [(answer.sample, answer.outcome) for answer in answers[:2]] == [
        (("Actif",), "0 of 4 down"),
        (("non", "oui"), "2 of 4 down"),
    ]
    ups = [read_stations(path, answer.options).stations.up.tolist() for answer in answers]
    assert ups == [ALL_UP, SECOND_AND_THIRD_DOWN, ALL_UP]


def test_giving_the_words_is_enough_to_choose_their_column(tmp_path):
    inventory = read(tmp_path, table("운영", "정상|중단|중단|정상"), status_words={"정상": "up", "중단": "down"})
    assert inventory.stations.up.tolist() == SECOND_AND_THIRD_DOWN


def test_one_word_stands_for_every_date(tmp_path):
    text = table("Katkennut", "|2026-01-03 04:10|2026-01-04 09:00|")
    with pytest.raises(DoubtError) as doubt:
        read(tmp_path, text, columns={"status": "Katkennut"})
    assert doubt.value.choices == ("date", "")
    inventory = read(tmp_path, text, columns={"status": "Katkennut"}, status_words={"date": "down", "": "up"})
    assert inventory.stations.up.tolist() == SECOND_AND_THIRD_DOWN


def test_a_reading_by_yes_and_no_gets_a_notice(tmp_path):
    assert '"ja" as down' in said(read(tmp_path, table("Betroffen", "nein|ja|ja|nein")))


@pytest.mark.parametrize("title", ["Leased", "Has power"])
def test_a_yes_and_no_that_is_not_used_gets_a_notice(tmp_path, title):
    assert f'"{title}" was not used as the status' in said(read(tmp_path, table(title, "yes|no|no|yes")))


def test_the_account_says_what_was_used_skipped_and_ignored(tmp_path):
    text = lines("name,lat,lon,status,paint", "{name},{lat},{lon},{word},{name}", word=["up", "down"] * 2)
    assert read(tmp_path, text + "Unsurveyed,,,up,\n").account == (
        'sites.csv: used 4 of 5 rows, and left out 1. Read "lon" as longitude, "lat" as latitude, "status" as status '
        'and "name" as name. Ignored "paint". That gives 4 stations, 2 down.'
    )
