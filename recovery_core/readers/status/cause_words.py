"""What operators' words for why a station is down mean. A word that is not here is never guessed at."""

from __future__ import annotations

import re
from enum import IntFlag
from functools import lru_cache

from recovery_core.readers.cells.numbers import NO_VALUE
from recovery_core.readers.columns.names import fold, vocabulary
from recovery_core.readers.status.words import DOWN_WORDS, tokens


class Why(IntFlag):
    """The causes that a text gives. Each but the last two is named as in `scenario.CAUSES`."""

    POWER = 1
    BACKHAUL = 2
    DAMAGE = 4
    UNKNOWN = 8  # It says that nobody knows yet.
    UNREAD = 16  # It has words that are not understood.


NOTHING = Why(0)
_POWER = vocabulary("""
    power powercut mains grid ac electricity electric electrical energy utility blackout brownout psps loadshedding
    shedding battery batteries generator generators genset backup fuel diesel
    énergie électricité électrique alimentation courant secteur edf enedis batterie électrogène carburant délestage
    strom stromausfall stromversorgung netzstrom energie energieversorgung akku notstrom kraftstoff
    energía eléctrica eléctrico electricidad luz apagón batería baterías generador combustible
    elétrica eletricidade apagão gerador combustível elettrica corrente alimentazione batteria generatore
    stroom stroomstoring stroomuitval elektriciteit accu zasilanie zasilania prąd prądu napájení proudu
    ström strömavbrott elavbrott strømbrudd strømsvigt sähkö sähkökatko áramszünet curent elektrik enerji listrik pln
    питание питания электропитание электропитания электроэнергии электричества живлення ρεύματος
    停電 停电 電源 电源 断电 市电 정전 전원 كهرباء الكهرباء""")
_BACKHAUL = vocabulary("""
    backhaul transport transmission tx txn fibre fiber fibrecut fibercut optic optical microwave mw link links uplink
    vsat satellite hub upstream backbone trunk circuit leased isolated telco misaligned
    misalignment glasfaserschaden
    optique faisceau hertzien fh liaison collecte glasfaser lwl richtfunk übertragung anbindung zuführung
    fibra óptica transmisión transporte enlace microondas radioenlace transmissão trasmissione trasporto ottica
    glasvezel transmissie straalverbinding transmisja transmisji światłowód światłowodu radiolinia přenos
    fiberbrott fiberbrudd transmisi iletim транспорт транспорта волс ррл
    伝送路 伝送 回線 传输 傳輸 光缆 光纜 전송로 광케이블""")
# Said alone, these are of the station. Beside a word for power or backhaul, they say what became of that.
_HARM = vocabulary("""
    damage damaged damages destroyed destruction burnt burned fire flood flooded flooding collapse collapsed lightning
    bushfire wildfire vandalism vandalised vandalized theft stolen irreparable
    dégâts dommage dommages endommagé endommagée détruit détruite incendie inondation inondé foudre vandalisme vol
    schaden schäden sturmschaden beschädigt beschädigung zerstört brand hochwasser blitzschlag vandalismus diebstahl
    daño daños dañado dañada destruido destruida incendio inundación rayo vandalismo robo
    dano danos danificado danificada inundação furto danni danneggiato distrutto allagamento
    schade beschadigd uszkodzenie uszkodzona zniszczona pożar poškození skada skade hasar rusak kerusakan
    повреждение разрушена пожар 損壊 損傷 倒壊 水没 损坏 損壞 倒塌 파손""")
_STRUCTURE = vocabulary("""
    tower mast antenna antennas structure structural hardware equipment cabinet shelter rru bbu feeder physical
    pylône antenne matériel équipement turm torre antena equipo equipamento estructura apparato sprzęt""")
_UNKNOWN = vocabulary("""
    unknown undetermined unclear tbd tbc other investigating investigation pending inconnu inconnue indéterminée autre
    unbekannt sonstige desconocido desconocida otro otra desconhecido desconhecida sconosciuto sconosciuta altro
    onbekend nieznana неизвестно 不明 未知""")
# These say that something failed, or in what weather, and not what.
_WEATHER = vocabulary("""
    storm hurricane cyclone typhoon wind winds weather ice snow tree trees water tempête intempéries sturm unwetter
    tormenta huracán tempestade""")
_FILLING = DOWN_WORDS | vocabulary("""
    no loss lack low cut cuts break severed issue issues problem problems due to by because caused of the a at since
    site station cell commercial supply line lines cable load external only related under both flat drained empty
    interruption interrupted disruption network
    coupure perte défaut manque absence rupture pas plus de d du des la le l cause groupe incident réseau sans
    kein keine ohne wegen durch der unterbrechung unterbrochen leer leitung
    falla fallo falta corte pérdida avería por del el sin suministro agotada agotadas rotura
    falha queda sem da do rompimento rompida mancanza assenza interruzione di per taglio
    geen uitval breuk brak przerwa отключение нет обрыв отсутствие putus mati kesintisi διακοπή انقطاع""")
_LINES = vocabulary("""
    line lines cable fibre fiber fibra glasfaser glasvezel leitung grid mains utility battery batteries generator genset
    fuel diesel""")
_DENIALS = vocabulary("no pas sans kein keine ohne sin sem geen brak нет")
_BETWEEN_CAUSES = re.compile(r"[,;/|&+\n、，；]| [-–] |\b(?:and|plus|also|et|und|y|e|en|i|oraz|och|og|dan|ve|и)\b")
# In scripts without spaces: "failed", "cut" and "broken", as they follow the thing that did.
_UNSPACED_FILLING = re.compile("故障|中断|中斷|障害|断$|장애")


@lru_cache(maxsize=4096)
def causes_in(text: str) -> Why:
    """The causes in a cell, which may be a status.

    >>> [causes_in(text).name for text in ("Down - mains failure", "fibre damaged", "power/transport", "storm")]
    ['POWER', 'BACKHAUL', 'POWER|BACKHAUL', 'UNREAD']
    """
    if text.lower() in NO_VALUE:
        return NOTHING
    found = NOTHING
    for clause in _BETWEEN_CAUSES.split(fold(text[:200])):
        found |= _cause_of(_UNSPACED_FILLING.sub(" ", clause))
    return found


def _cause_of(clause: str) -> Why:
    words = {word for word in tokens(clause) if not word.isdigit()}
    power, backhaul, harm, structure = (bool(words & known) for known in (_POWER, _BACKHAUL, _HARM, _STRUCTURE))
    if words - _POWER - _BACKHAUL - _HARM - _STRUCTURE - _UNKNOWN - _WEATHER - _FILLING:
        return Why.UNREAD
    # "Power transmission" is one thing or two, and "no damage" is none.
    if power + backhaul + structure > 1 or (harm and words & _DENIALS):
        return Why.UNREAD
    if words & _UNKNOWN:
        return Why.UNREAD if power or backhaul else Why.UNKNOWN
    if power or backhaul:
        # A damaged line or generator leaves the station whole. "Power damage" may not.
        if harm and not words & _LINES:
            return Why.UNREAD
        return Why.POWER if power else Why.BACKHAUL
    # A cable may be of either kind. "Off line" is none.
    if words & _LINES and "off" not in words:
        return Why.UNREAD
    # "Tower down" may say no more than "site down".
    if harm or (structure and not words <= DOWN_WORDS | {"tower", "mast"}):
        return Why.DAMAGE
    return Why.UNREAD if words & _WEATHER else NOTHING
