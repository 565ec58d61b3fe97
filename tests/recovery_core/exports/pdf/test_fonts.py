import re

import pytest

from recovery_core.exports.pdf import fonts
from tests.recovery_core.exports.plans import SCRIPTS


@pytest.fixture(autouse=True)
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_system", tuple)
    fonts._face_for.cache_clear()
    yield
    fonts._face_for.cache_clear()


def glyphs(text):
    """The outlines, from left to right."""
    return re.findall(r"cm (.*) f Q", fonts.shape(text, False, fonts.is_right_to_left(text)).operators)


@pytest.mark.parametrize("name", [*SCRIPTS, "Hà Nội", "தமிழ்", "বাংলা", "አዲስ", "თბილისი", "ខ្មែរ", "🚚"])
def test_every_script_has_a_packaged_font(name):
    assert fonts.printable(name) == name
    assert len(set(glyphs(name))) >= len(set(name)) // 2
    assert not set(glyphs(name)) & set(glyphs("\U00013000"))


def test_hebrew_runs_right_to_left_and_its_numbers_do_not():
    assert glyphs("אב 12") == [*glyphs("1"), *glyphs("2"), *glyphs("ב"), *glyphs("א")]
    assert glyphs("x אב") == [*glyphs("x"), *glyphs("ב"), *glyphs("א")]


def test_arabic_letters_join():
    assert not set(glyphs("ععع")) & set(glyphs("ع"))
    assert len(set(glyphs("ععع"))) == 3


def test_a_devanagari_vowel_goes_before_its_consonant():
    assert glyphs("दि")[1:] == glyphs("द")


def test_kana_choose_the_japanese_form_of_a_shared_character():
    assert glyphs("骨の")[0] != glyphs("骨")[0]


def test_a_character_that_no_font_has_is_spelled_out():
    assert fonts.printable("a\U00013000b") == "a[U+13000]b"


def test_system_fonts_fill_in_for_the_packaged_ones(monkeypatch):
    every = fonts._packaged()
    monkeypatch.setattr(fonts, "_packaged", lambda han=0: every[:1])
    assert fonts.printable("א") == "[U+05D0]"
    monkeypatch.setattr(fonts, "_system", lambda: every)
    fonts._face_for.cache_clear()
    assert fonts.printable("א") == "א"
