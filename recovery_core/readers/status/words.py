"""What operators' words for a station's state mean. A word that is not here is never taken as up."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from recovery_core.readers.cells.durations import split_hours
from recovery_core.readers.columns.names import FILLER, fold, vocabulary


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """A status as folded words, without punctuation."""
    return tuple(re.findall(r"[^\W_]+|[?%]", fold(text[:200])))


def _phrases(text: str) -> frozenset[tuple[str, ...]]:
    return frozenset(tokens(phrase) for phrase in text.split(","))


_UP = _phrases("""
    up, ok, okay, on, on air, onair, online, on line, in service, inservice, operational, operating, operative,
    in operation, working, functional, functioning, running, active, live, normal, healthy, available, restored,
    recovered, back up, no outage, serving, transmitting,
    generator, genset, battery, batteries, backup, backup power, mains, commercial power,
    akku, akkubetrieb, batteriebetrieb, bateria, batteria, accu, noodstroom, baterii, акб,
    en service, fonctionne, en marche, en fonctionnement, opérationnel, opérationnelle,
    actif, disponible, rétabli, fonctionnel, groupe électrogène, batterie, batteries,
    in betrieb, aktiv, betriebsbereit, verfügbar, funktioniert, notstrom, notstrombetrieb,
    en servicio, funciona, operativo, operativa, activo, activa, funcionando, en funcionamiento, en operación, en línea,
    al aire, restablecido, generador, grupo electrógeno, batería, baterías,
    em serviço, em operação, operacional, ativo, ativa, disponível, em funcionamento, gerador,
    in servizio, attivo, attiva, funzionante, in funzione, disponibile, generatore,
    in bedrijf, in dienst, actief, operationeel, werkend, i drift, toiminnassa,
    działa, aktywna, aktywny, czynna, czynny, sprawna, sprawny, v provozu, aktivní, funkční, üzemel, működik,
    în funcțiune, работает, в работе, працює""")
_DOWN = _phrases("""
    down, out, off, off air, offair, offline, off line, out of service, out of order, oos, outage, failed, failure,
    fail, fault, faulty, dead, dark, destroyed, beyond repair, total loss, irreparable,
    damaged, collapsed, burnt, burned, flooded, lost, inactive,
    inoperative, inoperable, nonoperational, unavailable, unreachable, disabled, shut down, shutdown, broken,
    no service, no signal, no power, no backhaul, no transport, ko, nok, depleted, exhausted,
    hs, h s, hors service, en panne, panne, indisponible, détruit, détruite, endommagé, endommagée, coupé, inactif,
    arrêté, à l'arrêt, hors ligne,
    außer betrieb, ausser betrieb, ausgefallen, ausfall, gestört, defekt, zerstört, beschädigt, inaktiv, aus,
    abgeschaltet, stromausfall, störung,
    fuera de servicio, fuera de línea, fuera del aire, sin servicio, sin energía, caído, caída, inactivo, inactiva,
    inoperativo, inoperativa, averiado, averiada, destruido, destruida, dañado, dañada, apagado, apagada,
    fora de serviço, fora do ar, inoperante, inoperacional, inativo, inativa, indisponível, avariado, danificado,
    desligado, fuori servizio, guasto, guasta, inattivo, inattiva, distrutto, danneggiato, spento, spenta,
    buiten bedrijf, buiten dienst, uitgevallen, storing, inactief, defect, ur drift, ute av drift, ude af drift, nede,
    awaria, nieaktywna, nieaktywny, nieczynna, nieczynny, niesprawna, uszkodzona, zniszczona, wyłączona,
    mimo provoz, výpadek, nefunkční, авария""")
DOWN_WORDS = frozenset(word for phrase in _DOWN for word in phrase)
_DESTROYED = vocabulary("""
    destroyed collapsed burnt burned détruit détruite zerstört destruido destruida distrutto zniszczona
    irreparable""")
_NEGATIONS = vocabulary("not non no nicht nao niet nie pas ikke inte nem не")
# Words that add nothing to "up".
_NEUTRAL = vocabulary("""
    back site station cell is now fully still on with via and but power powered service sur auf con em su en mit
    techniquement en a op na на""")
# Words that make "down" less than certain.
_HEDGES = vocabulary("""
    ? % partial partially partly possibly maybe probably if was previously until risk planned scheduled sector sectors
    intermittent degraded partiel partiellement teilweise parcial parcialmente parziale cleared resolved fixed""")
_POWER_SOURCES = _phrases("generator, genset, battery, batteries, backup, backup power, mains, commercial power")
BACKUP = vocabulary("""
    battery batteries batt generator genset backup fuel diesel batterie électrogène carburant notstrom notstrombetrieb
    akku akkubetrieb batteriebetrieb kraftstoff generador electrógeno batería baterías combustible gerador generatore
    batteria accu noodstroom baterii акб""")
_LONGEST_PHRASE = 4

YES = vocabulary("1 1.0 true t yes y x oui ja si sim tak ano vrai wahr verdadero vero ✓ ✔ ✅ да evet ya 是 はい 예")
NO = vocabulary("0 0.0 false f no n non nein nee nej nao nie faux falsch falso ✗ ✘ ❌ нет hayır tidak 否 いいえ 아니오")
# What a register says of a licence, as the start of a word. It tells nothing of an outage.
_OF_LICENCE = re.compile(
    "grant|licen[cs]|lizenz|issued|aut[h]?ori[sz]|approv|aprob|aprov|valid|current|expir|cancel|termina|revo[ck]|"
    "surrender|renew|lapsed|accord|genehmig|erteilt|vigente|vencid|caduc|outorg|otorg|conce[sd]|vergun|разреш|лиценз"
)
# Said of an outage, these mean that it goes on or that it is over; said of a station, the reverse.
TWO_FACED = _phrases("""
    active, live, on, off, inactive, actif, inactif, aktiv, inaktiv, activo, activa, inactivo, inactiva, ativo, ativa,
    inativo, inativa, attivo, attiva, inattivo, inattiva, actief, inactief, aktywny, aktywna""")
# What a ticket or an alarm says while its outage goes on, and once it is over.
OPEN = _phrases("""
    open, opened, ongoing, in progress, new, raised, assigned, acknowledged, investigating, unresolved, uncleared,
    outstanding, en cours, ouvert, offen, in bearbeitung, abierto, abierta, en curso, aberto, em andamento, aperto,
    in corso, pending, pendiente, pendente, en proceso""")
OVER = _phrases("""
    clear, done, cancelled, canceled, solucionado, finalizado, finalizada,
    cleared, resolved, closed, completed, complete, restored, recovered, fixed, repaired, ended, finished,
    résolu, rétabli, terminé, clos, clôturé, behoben, erledigt, geschlossen, beendet, resuelto, resuelta, cerrado,
    cerrada, restablecido, resolvido, encerrado, fechado, risolto, chiuso, ripristinato, opgelost, hersteld""")
# In a list of failures, these tell why or how badly a station is down.
_CAUSES = vocabulary("""
    power transport transmission backhaul fibre fiber cut link flood fire storm wind damage hardware battery generator
    degraded partial partially impaired intermittent critical major minor unknown planned unplanned
    under repair awaiting access dispatched""")
# Words that show a column to be a status, though they are neither up nor down.
_UNSURE_WORDS = vocabulary("""
    green amber yellow orange red degraded partial impaired unknown critical alarm maintenance vert rouge grün gelb rot
    verde amarillo rojo vermelho rosso 🟢 🟡 🟠 🔴 🟩 🟨 🟧 🟥""")


@lru_cache(maxsize=4096)
def is_up(text: str) -> bool | None:
    """Whether a status says up or down; None if it is not known, or says both.

    >>> [is_up(word) for word in ("On generator", "OUT - power", "not operational", "amber", "up?")]
    [True, False, False, None, None]
    """
    rest = tokens(text)
    if BACKUP.intersection(rest):
        rest = tokens(split_hours(text)[0])
    ups = []
    downs = 0
    others = []
    while rest:
        negated = rest[0] in _NEGATIONS and not _leading_phrase(rest)
        phrase = _leading_phrase(rest[negated:])
        if negated and phrase in _DOWN:
            return None
        if not phrase or (negated and phrase in _POWER_SOURCES):
            others.append(rest[0])
        elif negated or phrase in _DOWN:
            downs += 1
        else:
            ups.append(phrase)
        rest = rest[negated + len(phrase) if phrase else 1 :]
    if not downs:
        # "On" means up alone, but not in "on site".
        return True if ups and set(others) <= _NEUTRAL and not (others and ups == [("on",)]) else None
    # "Down: generator failed" names a power source but does not run on it; "power out, on generator" does.
    running = any(phrase not in _POWER_SOURCES for phrase in ups)
    bare_source = ups and tokens(text)[0] in ("power", "mains", "grid", "commercial", "ac")
    return None if running or bare_source or set(others) & _HEDGES else False


def _leading_phrase(words: tuple[str, ...]) -> tuple[str, ...]:
    for length in range(_LONGEST_PHRASE, 0, -1):
        if words[:length] in _UP or words[:length] in _DOWN:
            return words[:length]
    return ()


def runs_on_backup(text: str) -> bool:
    """Whether a status speaks of a battery or a generator."""
    return not BACKUP.isdisjoint(tokens(text))


def is_destroyed(text: str) -> bool:
    """Whether a status says that a station is beyond repair."""
    words = set(tokens(text))
    return is_up(text) is False and bool(
        words & _DESTROYED or words >= {"beyond", "repair"} or words >= {"total", "loss"}
    )


def is_flag(text: str) -> bool:
    """Whether a cell is a yes or a no."""
    return fold(text) in YES or fold(text) in NO


def are_flags(values: Sequence[str]) -> bool:
    """Whether every cell is a yes or a no."""
    return all(map(is_flag, values))


def is_unsure(text: str) -> bool:
    """Whether a word is a state, such as a traffic light's colour, that is neither up nor down."""
    return fold(text) in _UNSURE_WORDS


def phrase_is_up(words: tuple[str, ...]) -> bool | None:
    """As `is_up`, for the words of a heading, all of which must belong to one phrase: "Down tilt" is not down."""
    if words in _BARE_PHRASES:
        return _BARE_PHRASES[words]
    return False if words[0] in _NEGATIONS and _BARE_PHRASES.get(words[1:]) else None


_BARE_PHRASES = {tuple(word for word in phrase if word not in FILLER): phrase in _UP for phrase in _UP | _DOWN}


def outage_is_over(text: str) -> bool | None:
    """As `is_up`, for an entry in a list of failures, which may also be a ticket's state or a cause."""
    words = tokens(text)
    if tuple(word for word in words if word not in _NEUTRAL | {"alarm", "outage", "fault"}) in OVER:
        return True
    if words in OPEN or (words and set(words) <= _CAUSES):
        return False
    unfinished = set(words) & (_NEGATIONS | _HEDGES - {"cleared", "resolved", "fixed"} | {"being"})
    if any((word,) in OVER for word in words):
        return False if unfinished else is_up(text)
    # Whatever fails in a list of failures, its station is meant.
    failed = any((word,) in _DOWN for word in words) and not set(words) & _NEGATIONS
    return is_up(text) if is_up(text) is not None or not failed else False


def remarks_on_an_end(text: str) -> bool:
    """Whether a remark starts by saying that an outage is over, as "Restored 09:00" does."""
    words = tuple(word for word in tokens(text) if word not in _NEUTRAL - {"power"})
    # These also start the names of places.
    return words[:1] in OVER - {("clear",), ("clos",)} and outage_is_over(text) is not False


def tell_of_licence(values: Sequence[str], *, in_list: bool) -> bool:
    """Whether these statuses are those of a licence. `in_list` of failures, it may be the outage that is cancelled."""
    if in_list and not any(re.match("grant|li[cz]en|aut", fold(value)) for value in values):
        return False
    licensed = [bool(_OF_LICENCE.match(fold(value))) for value in values]
    beside = {("active",), ("pending",), ("activo",), ("ativa",), ("suspended",), ("suspensa",)}
    return any(licensed) and all(own or tokens(value) in beside for own, value in zip(licensed, values, strict=True))
