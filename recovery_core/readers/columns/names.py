"""What a column's name says about its role, in the main European languages.

Every word here is folded: lower case, and without accents.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache


def vocabulary(text: str) -> frozenset[str]:
    """The words of a list that is written as running text."""
    return frozenset(fold(text).split())


_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe", "đ": "d", "ı": "i", "º": " "})


def fold(text: str) -> str:
    """Lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


LATITUDE = vocabulary("""
    lat lati latit latitude lattitude latitiude latitud latitudine breite breitengrad breedte breedtegraad szer
    szerokosc sirka sirina bredde breddegrad breddgrad leveys leveysaste szelesseg enlem широта ширина πλατος
    noorderbreedte zuiderbreedte lintang 緯度 纬度 北緯 北纬 南緯 南纬 위도 ละติจูด العرض""")
LONGITUDE = vocabulary("""
    lon lng long longi longit longitude longtitude longitud longitudine lange laenge langengrad laengengrad lengte
    lengtegraad dl dlug dlugosc delka dlzka duzina laengde laengdegrad lengdegrad langdgrad pituus pituusaste
    hosszusag boylam долгота довгота дължина μηκος oosterlengte westerlengte bujur
    経度 经度 經度 东经 東経 西经 西経 경도 ลองจิจูด الطول""")
EASTING = vocabulary("x e east easting eastings rechtswert rechts ostwert ost est este leste oost")
NORTHING = vocabulary("y n north northing northings hochwert hoch nordwert nord norte noord")
SOUTH = vocabulary("""
    south southern sur sud sul sued sudliche suedliche zuid zuiderbreedte syd guney poludniowa jizni selatan ls южная ю
    南 남위""")
WEST = vocabulary("""
    west western oeste ouest ovest westliche westerlengte vest vast bati zachodnia zapadni barat bb западная з 西
    서경""")
HEMISPHERE = vocabulary("hem hemi hemis hemisphere hemisferio emisfero halbkugel halfrond полушарие 半球")
POSITION = vocabulary("""
    coordinates coordinate coords coord position pos location gps geo point geopoint geolocation geom geometry wkt
    shape mgrs usng utm grid latlon latlng latlong lonlat lnglat longlat xy coordonnees coordenadas coordinaten
    koordinaten wspolrzedne posicion posizione ubicacion localisation souradnice koordinater координаты""")
DEGREES = vocabulary("d deg dg degree degrees degres grad grados graus gradi stopnie")
MINUTES = vocabulary("m min mn mins minute minutes minuten minutos minuti minuty")
SECONDS = vocabulary("s sec sc secs second seconds secondes sek sekunden seg segundos secondi sekundy")
SITE = vocabulary("""
    site sites station stations tower mast bts base cellsite enodeb enb gnb gnodeb nodeb facility standort
    estacion estacao stazione stacji stacja stanice sito sitio emplazamiento torre support pylone
    locatie rfnsa anfr trailer станции""")
# The parts of a station, which have a row each in some registers.
SECTOR = vocabulary("cell sector antenna antenne antena callsign sign")
# Words that leave the meaning of a name as it is.
FILLER = vocabulary("of the de du des la le del della da do der van di")
# Words that say how a coordinate is written, not whose it is.
NOTATION = vocabulary("""
    dd dec decimal dms ddm dm wgs 84 nad 83 etrs 89 gda 94 2020 epsg 4326 gps geo geogr geografische geographische
    geograficzna geographic zemepisna coord coords coordinate coordinates koord koordinate point utm n s e w""")
IDENTIFIER = vocabulary("""
    id identifier ident identifiant identificador identificativo identyfikator code codigo codice cod kod kennung
    no nr num number numero nummer numer ref reference uid key код номер""")
NAME = vocabulary("""
    name nom nombre nome naam navn namn nazwa nazev nazov naziv nimi nev nume denumire bezeichnung libelle label
    title denominazione isim название назва име ονομα
    nama 名称 名稱 名前 局名 站名 이름 명칭 الاسم שם""")
PLACE = vocabulary("""
    location lokalizacja address adresse direccion indirizzo locadd place locality commune town city suburb ort""")
STATUS = vocabulary("""
    status statut statuts stat etat estatus zustand betriebszustand situacao situacion toestand stav tila allapot
    stare durum durumu статус состояние стан състояние κατασταση statuss busena olek
    状態 状态 狀態 状況 상태 สถานะ الحالة حالة وضعیت מצב סטטוס स्थिति""")
# These mean a status, but also a province or a thing's repair, so the values must agree.
PERHAPS_STATUS = vocabulary("state estado stato stan condition situation availability health service")
RADIUS = vocabulary("radius radii rayon raio raggio straal promien polomer radie sade sugar raza радиус ακτινα")
# These are a radius only with a unit: in OpenCelliD, `range` is a position's error and `radio` a technology.
REACH = vocabulary("range reach radio coverage portee reichweite alcance portata bereik zasieg dosah r")
OPERATOR = vocabulary("""
    operator operators operatora mno carrier licensee provider operateur exploitant betreiber netzbetreiber operador
    operadora prestadora operatore gestore aanbieder оператор 运营商 事業者 통신사""")
TYPE = vocabulary("type types typ tipo kind model modele modelo modell class category soort rodzaj тип")
COUNT = vocabulary("""
    count quantity qty units available number anzahl menge quantite nombre cantidad quantidade quantita aantal liczba
    количество""")
WEIGHT = vocabulary("weight weights poids gewicht peso waga vaha priority")
POPULATION = vocabulary("""
    population pop people persons residents inhabitants einwohner einwohnerzahl ewz bevolkerung bevoelkerung
    habitants poblacion habitantes populacao popolazione abitanti inwoners bevolking ludnosc mieszkancy obyvatel
    befolkning personnes personas personen население жителей nufus penduduk populatie vaesto asukkaat lakossag
    πληθυσμος السكان אוכלוסייה 人口 인구 ประชากร जनसंख्या""")

# In many languages latitude is "width" and longitude is "length". Beside these words they are meant so.
_OF_SIZE = vocabulary("""
    hz khz mhz ghz mm cm channel kan kanal kanalu canal canale band pasma pasmo beam wiazki keule strahl haz onda fali
    cable kabel kabla feeder fidera trasy przesla канала полосы луча кабеля""")
_WHOLE = LATITUDE | LONGITUDE | POSITION | SITE | IDENTIFIER | STATUS | RADIUS | POPULATION | NAME | EASTING | NORTHING
# Names are often typed with no break between their words.
_RUN_TOGETHER = (
    re.compile(r"(gps|site|geo|dec|dd|wgs|intpt|tx|x|y)(lat|latitude|lon|lng|long|longitude)"),
    re.compile(r"(lat|lon|lng|long|latitude|longitude)(dd|dec|deg|dms|wgs|min|sec|dir|hem|ns|ew)"),
    re.compile(r"(coord|utm|point|pos)([xyen])"),
    re.compile(r"([xy])(coord|koord|coordinate|utm|pos)"),
    re.compile(r"(site|station|standort|tower|cell|bts|object|mast)s?(id|name|code|no|nr|num|nummer|navn|namn)"),
    re.compile(r"(id)(stacji|site|station)"),
    re.compile(r"(.{2,}?)(status|radius|hohe|hoehe|hoogte|height)"),
    re.compile(r"(radius|range)(km|m|mi|ft)"),
    re.compile(r"(tot|total)(pop|population)"),
)
# A shorter word turns up inside others by chance.
_SHORTEST_PART = 6
# From Devanagari on: the scripts of Asia, in which words cannot be told apart by their letters.
_FIRST_UNSPACED_LETTER = "\u0900"
_ZONE_LETTER = re.compile(r"((?:utm|zone)[ _]?\d\d?)n(?![a-z])", re.IGNORECASE)
# A shapefile cuts names at ten letters.
_CUT_LENGTH = 10
_OFTEN_CUT = vocabulary("""
    status radius latitude longitude population operational metres meters kilometres miles name service version
    northing easting decimal""")


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """The folded words of a column's name.

    >>> words("Dł geogr stacji"), words("siteID"), words("SITE_STATU")
    (('dl', 'geogr', 'stacji'), ('site', 'id'), ('site', 'status'))
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:200])
    found: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+", fold(spaced)):
        matches = (pattern.fullmatch(word) for pattern in _RUN_TOGETHER if word not in _WHOLE)
        found += next((match.groups() for match in matches if match), (word,))
    if len(name) == _CUT_LENGTH and found and len(found[-1]) > 1 and found[-1] not in _WHOLE | {"mi", "de", "no"}:
        found[-1] = min((whole for whole in _OFTEN_CUT if whole.startswith(found[-1])), default=found[-1])
    return tuple(word for word in found if word not in FILLER)


def mentions(text: str, known: frozenset[str]) -> bool:
    """Whether a text has one of these words, alone or as part of a compound, or in a script that has no spaces."""
    if not known.isdisjoint(words(text)):
        return True
    folded = _folded(text[:200])
    return any(part in folded for part in _inside_words(known))


_folded = lru_cache(maxsize=4096)(fold)


@cache
def _inside_words(known: frozenset[str]) -> list[str]:
    return [word for word in known if len(word) >= _SHORTEST_PART or word[0] >= _FIRST_UNSPACED_LETTER]


def axis(name: str) -> str:
    """What one coordinate a name stands for: "latitude", "longitude", "northing", "easting" or ""."""
    # The N of "UTM 30N" is no northing.
    parts = set(words(_ZONE_LETTER.sub(r"\1", name)))
    if parts & _OF_SIZE:
        return ""
    for roles in ({"latitude": LATITUDE, "longitude": LONGITUDE}, {"northing": NORTHING, "easting": EASTING}):
        if found := [role for role, known in roles.items() if parts & known]:
            return found[0] if len(found) == 1 else ""
    return ""


def has_both_axes(cells: Iterable[str]) -> bool:
    """Whether a row names both coordinates."""
    axes = {axis(cell) for cell in cells if len(cell) < 80 and not re.search(r"\d[.,]\d{3}", cell)}
    return axes >= {"latitude", "longitude"} or axes >= {"easting", "northing"}


def names_position(name: str) -> bool:
    """Whether a name may stand for both coordinates at once."""
    parts = set(words(name))
    both = (parts & LATITUDE and parts & LONGITUDE) or {"x", "y"} <= parts
    return bool(both or (parts & POSITION and not axis(name)))


def is_known(name: str) -> bool:
    """Whether a cell reads as the name of a column that the readers use."""
    parts = words(name)
    known = _WHOLE | PERHAPS_STATUS | WEIGHT | COUNT
    return len(parts) <= 6 and not re.match(r"[-+]?\d", name) and any(len(w) > 1 and w in known for w in parts)
