import pytest

from recovery_core.errors import InputError
from recovery_core.readers.files.formats.decoding import decode
from tests.recovery_core.readers.samples import lines, read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_notice(encoding):
    assert decode("name\nPeña 東京".encode(encoding), "a.csv", None) == ("name\nPeña 東京", ())


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Peña"),
        ("cp1252", "Côte, Mühle, Añasco, São João, Ærø, Città"),
        ("cp1252", "40°25'03\" 3º42' – l’église, 5 km²"),
        ("cp1252", "Þórshöfn, Ísafjörður"),
        ("cp1252", "Tromsø, Bodø, Ålesund, Værøy"),
        ("cp1250", "Łódź, Wrocław, Kraków, Świętochłowice"),
        ("cp1250", "Plzeň, Třebíč, České Budějovice, Děčín, Přerov"),
        ("iso8859-2", "Łódź, Świnoujście, Dąbrowa, Elbląg"),
        ("cp1254", "Eskişehir, Muğla, Diyarbakır, Şanlıurfa, Çankırı, Gümüşhane"),
        ("cp850", "Côte, Mühle, Peña, Orléans"),
        ("mac-roman", "Côte, Mühle, Peña, Orléans"),
        ("cp1251", "Название, Широта, Долгота, Северная вышка, Центральный район, Москва"),
        ("cp1253", "Όνομα, Αθήνα, Θεσσαλονίκη, Πάτρα, Ηράκλειο, Λάρισα"),
        ("cp932", "名称,緯度,経度,東京タワー,さいたま新都心,横浜みなとみらい"),
    ],
)
def test_code_pages_are_told_apart_with_a_notice(encoding, text):
    decoded, (notice,) = decode(f"name\n{text}\n".encode(encoding), "a.csv", None)
    assert decoded == f"name\n{text}\n"
    assert "a.csv is not UTF-8" in notice


def test_one_windows_byte_does_not_garble_the_rest():
    text, (notice,) = decode("Peña, Côte, Mühle".encode() + b", Caf\xe9", "a.csv", None)
    assert text == "Peña, Côte, Mühle, Café"
    assert "not utf-8" in notice


def test_the_planner_can_choose():
    assert decode(b"Pe\xf1a", "a.csv", "cp1250") == ("Peńa", ())
    with pytest.raises(InputError, match="no encoding 'zip'"):
        decode(b"a", "a.csv", "zip")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("珠洲 能登町 七尾港 志賀", "cp932"),
        ("ひがし タワー 松原 熊本", "cp932"),
        ("仙台駅 石巻 気仙沼 女川", "euc_jp"),
        ("北京 成都 汶川 都江堰", "gbk"),
        ("茂县 理县 宝兴 芦山", "gbk"),
        ("花蓮 台東 玉里 光復鄉", "big5"),
        ("강릉 속초 동해 삼척", "cp949"),
        ("ОРЁЛ ТУЛА ОМСК ЧИТА", "cp1251"),
    ],
)
def test_east_asian_code_pages_are_told_apart(tmp_path, names, encoding):
    text = lines("name,lat,lon", "{own},{lat},{lon}", own=names.split())
    assert read(tmp_path, text.encode(encoding)).stations.names == tuple(names.split())
