"""What a heading says that its column is about, as far as outages go. Every word here is folded."""

from __future__ import annotations

import re
from functools import lru_cache

from recovery_core.readers.columns import names
from recovery_core.readers.columns.names import vocabulary
from recovery_core.readers.status.words import OPEN, OVER, TWO_FACED, phrase_is_up

LICENCE = vocabulary("""
    lic licence license licensing licencia licenza lizenz permit authorization authorisation autorisation
    application appl registration decyzji genehmigung lease contract build construction project 免許 许可""")
# A station whose generator is off may well be working.
EQUIPMENT = vocabulary("generator genset battery batteries backup mains light lights lighting fuel door tilt road")
POWER = vocabulary("power grid ac energia energie strom electricity alimentation")
# A station may be down though one of these works.
PARTS = POWER | vocabulary("backhaul transmission transport link fibre fiber microwave access")
# Beside a word for an outage, these make it a matter of planning for one.
PREPARATION = vocabulary("risk contact team crew zone plan")
AVAILABILITY = vocabulary("""
    availability uptime coverage signal comms connectivity disponibilite disponibilidad verfugbarkeit
    radiating broadcasting responding reporting pinging reachable usable serviceable operable""")
# How far the work on an outage has come.
PROGRESS = vocabulary("progress complete completion done avancement fortschritt avance progreso progresso")
OUTAGE = vocabulary("""
    outage outages failure failed fault down offline panne coupure ausfall storung stoerung averia falla falha corte
    interrupcion guasto awaria storing affected impact impacted afectado afectada afetado betroffen touche авария
    障害 停波 故障 退服 中断 장애""")
TICKET = vocabulary("alarm alarms alarme alarma allarme ticket incident incidencia event case job 告警")
DAMAGE = vocabulary("damage damaged destroyed flooded burnt burned degats schaden dano danos")
PAST = vocabulary("last previous prev prior old former before pre yesterday history historic precedent anterior")
START = vocabulary("""
    since start started begin began from raised opened onset occurred reported detected debut depuis seit beginn von
    desde inicio dal inizio sinds od""")
END = vocabulary("""
    end ended until till stop finish clear close restore restoration recovery resolution fin ende bis hasta fim fine
    einde koniec retablissement restablecimiento""")
EXPECTED = vocabulary("""
    etr eta ert etor estimated est estimate expected planned forecast target due prevu prevue previsionnelle prevista
    previsto estimada estimado voraussichtlich""")
HAZARD = vocabulary("""
    fire fires wildfire bushfire burn burning burnt acres hectares perimeter control controlled contained containment
    patrol patrolled flood flooding inundation quake earthquake landslide evacuation warning advice watch hazard
    going safe rising receding mandatory voluntary fixe bonifica
    feu incendie maitrise inondation crue brand waldbrand hochwasser kontrolle incendio fogo controlado estabilizado
    extinguido dominado inundacion alluvione pozar пожар 火災 火灾 浸水 洪水 산불""")
# What else an inventory or a list has columns for. A column of a few repeated words is asked about unless it is one.
_OTHER_SUBJECTS = vocabulary("""
    type types kind class category cat tier level rank priority severity group cluster role use usage mode model
    make vendor supplier manufacturer oem equipment owner ownership landlord tenant company customer agency source
    program programme round phase team crew engineer technician contact manager contractor assigned assignee author
    user by technology tech generation system band bands frequency rat radio standard service services network layer
    backhaul transmission transport link fibre fiber microwave satellite hub shared sharing colocated indoor outdoor
    solar structure building roof cabinet size height depth stage landowner install mounting design colour color
    style symbol sym icon marker stroke fill visibility folder region province state county district municipality
    country area zone market borough parish department prefecture village territory ward urban rural morphology
    environment terrain land access timezone postcode zip cause reason note notes comment comments remark remarks
    description desc detail details summary action accuracy precision method datum crs unit units hemisphere
    direction azimuth polarisation polarization installed commissioned built created updated modified edited changed
    inspected inspection visit visited surveyed verified checked audit maintenance expiry expires launch year
    critical strategic funded urgency certainty typ art tipo tipologia soort rodzaj tur jenis tecnologia technologie
    technik technologia systeme sistema banda hersteller fabricante fournisseur proveedor constructeur eigentumer
    proprietaire propietario proprietario empresa bundesland kreis landkreis gemeinde departement provincia regione
    regiao comune comuna municipio departamento uf gemeente wojewodztwo miejscowosc powiat gmina kota provinsi
    kabupaten il ilce prioridad priorite prioritat ursache grund causa motivo raison oorzaak bemerkung observaciones
    observations commentaire nature categoria тип регион область район город адрес технология стандарт причина
    владелец τυπος περιοχη نوع المنطقة المشغل סוג 種別 種類 区分 方式 都道府県 市町村 住所 地域 備考 原因 周波数
    类型 類型 厂家 厂商 制式 频段 区域 地市 区县 省 地址 备注 유형 종류 지역 주소 원인 비고""")
_EXPLAINED = (
    _OTHER_SUBJECTS
    | LICENCE
    | EQUIPMENT
    | PARTS
    | PREPARATION
    | names.OPERATOR
    | names.NAME
    | names.PLACE
    | names.IDENTIFIER
    | names.SECTOR
    | names.POSITION
    | names.RADIUS
    | names.LATITUDE
    | names.LONGITUDE
    | names.POPULATION
)
# Words that leave it the station's own state that is meant.
_OF_SERVICE = names.SITE | vocabulary("""
    operational operating operation op oper current currently service outage cell network on air up down now live
    fonctionnement servicio servizio operativo operacional betriebs is latest today actual actuel aktuell as at""")
_FILLERS = (
    names.SITE
    | names.STATUS
    | START
    | vocabulary("""
    is has cell flag y n yes no currently current now still was went date time at timestamp ts dt utc local am um
    le fecha hora data datum zeit heure""")
) - {"no"}
_TIMES = vocabulary("""
    monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun jan feb mar apr may jun jul aug
    sep oct nov dec am pm h hrs utc day morning evening noon night today yesterday""")
_BAND = re.compile(
    r"[2-6] ?g(?![a-z])|(?<![a-z])(gsm|umts|lte|volte|wcdma|voice|voix|voz|data|sms)(?![a-z])"
    r"|(?<![0-9 ])([789][05]0|1[89]00|2[136]00|3[56]00)(?![0-9])",
    re.IGNORECASE,
)


def is_band(heading: str) -> bool:
    """Whether a column is about one of a station's bands or services."""
    return bool(_BAND.search(heading))


def is_timed(heading: str) -> bool:
    """Whether a heading holds a date or a time, as that of one report among several does."""
    return bool(re.search(r"\d[/:.h-]\d", heading) or _TIMES.intersection(names.words(heading)))


def is_explained(heading: str) -> bool:
    """Whether a heading is known to be about something other than an outage."""
    return names.mentions(heading, _EXPLAINED)


def is_plain(heading: str) -> bool:
    """Whether a heading has no word that would make a status that of something other than the station."""
    words = {word for word in names.words(heading) if not word.isdigit()}
    return not is_band(heading) and words <= names.STATUS | names.PERHAPS_STATUS | _OF_SERVICE | _TIMES


def is_two_faced(heading: str) -> bool:
    """Whether a heading such as "Is active" may be said of a station that works, or of an outage that goes on."""
    return tuple(word for word in names.words(heading) if word not in _FILLERS - names.SITE) in TWO_FACED


def surely_ends(heading: str) -> bool:
    """Whether a date under this heading is one that has come: "Restored at", but not "End", which may be hoped for."""
    return not names.mentions(heading, EXPECTED | PAST) and any((word,) in OVER for word in names.words(heading))


@lru_cache(maxsize=1024)
def polarity(heading: str, *, in_list: bool = False) -> bool | None:
    """Whether "yes" means up under a heading such as "On air" or "Cell Site Down"; None if it does not say.

    `in_list` of failures, "Resolved" and "Ongoing" say it too.
    """
    words = tuple(word for word in names.words(heading) if word not in _FILLERS)
    words = words[:-1] if words[-1:] == ("no",) else words
    if not words or EQUIPMENT.intersection(words):
        return None
    about = tuple(word for word in words if word not in OUTAGE | TICKET | {"service"})
    if about in OVER and (in_list or about != words):
        return True
    if about in OPEN | {("active",)} and (about != words or (in_list and about in OPEN)):
        return False
    said = True if words == ("service",) and "has" in names.words(heading) else phrase_is_up(words)
    return False if said is None and not about and OUTAGE.intersection(words) else said
