"""Bytes to text: by byte-order mark, else UTF-8, else cp1252 unless another code page is clearly better."""

from __future__ import annotations

import codecs
import re

from recovery_core.errors import InputError
from recovery_core.notices import Notice
from recovery_core.readers.files.formats.east_asian import ENCODINGS, east_asian_encoding

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("àâæçéèêëîïôœùûüÿ", "äöüß", "áéíñóúüºª", "áâãàçéêíóôõúºª", "àèéìíòóùúïç", "åäöæøé", "áðéíóúýþæö", "äöõüšž")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
# The accented letters of each language that a code page serves. Excel's "CSV (MS-DOS)" is cp850.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp850": _WESTERN[:6],
    "mac-roman": _WESTERN[:6],
    "cp1254": ("çğıöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_OTHER_SCRIPTS = ["cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"]
_ACCENTED_WORD = re.compile(rb"(?<![A-Za-z\x80-\xff])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_SYMBOLS = re.compile(r"[°’‘´“”–—…\xa0«»€]|(?<!\w)[²³µ§±·ºª]|(?<=m)[²³]")
_AS_CP1252 = "recovery_core.cp1252"
_SAMPLE_BYTES = 500_000
_SAMPLE_WORDS = 2000
_SAMPLE_LINES = 200


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Stray bytes in UTF-8 are mostly rows that were added with a Windows program."""
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", errors="replace"), error.end


codecs.register_error(_AS_CP1252, _as_cp1252)


def marked_encoding(data: bytes) -> str | None:
    """The Unicode encoding that a byte-order mark, or UTF-16's pattern of zero bytes, proves."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even = data[0:400:2]
    odd = data[1:400:2]
    for zeros, letters, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if zeros.count(0) > len(zeros) / 2 and 0 not in letters:
            return encoding
    return None


def known_encoding(name: str) -> str | None:
    """Python's name for a text encoding; None if it is not one."""
    try:
        b"test".decode(name, errors="replace")
    except (LookupError, ValueError):
        return None
    encoding = codecs.lookup(name).name
    return None if "escape" in encoding or encoding in ("punycode", "utf-7") else encoding


def decode(data: bytes, label: str, chosen: str | None, declared: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a notice if its encoding was a guess. The planner's `chosen` outranks the file's `declared`."""
    encoding, notices = choose_encoding(data, label, chosen, declared)
    try:
        return data.decode(encoding).lstrip("\ufeff"), notices
    except UnicodeError:
        notice = Notice("encoding", "", f"{label} has bytes that are not {encoding}. Check the names.")
        text = data.decode(encoding, errors=_AS_CP1252 if encoding.startswith("utf-8") else "replace")
        return text.lstrip("\ufeff"), (*notices, notice)


def choose_encoding(data: bytes, label: str, chosen: str | None, declared: str | None) -> tuple[str, tuple[str, ...]]:
    """The encoding, and a notice if it was a guess."""
    if chosen and not known_encoding(chosen):
        raise InputError(f"There is no encoding {chosen!r}. Name one such as utf-8, cp1252 or cp1250.")
    if encoding := marked_encoding(data) or chosen:
        return encoding, ()
    # Editors re-save a file and leave its declaration behind, and other code pages are almost never valid UTF-8.
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8", ()
    encoding = known_encoding(declared or "")
    if encoding and not encoding.startswith("utf") and _decodes(data, encoding):
        return "cp1252" if encoding == "iso8859-1" and _decodes(data, "cp1252") else encoding, ()
    encoding = _guess(data)
    if encoding == "utf-8":
        return encoding, ()
    text = f"{label} is not UTF-8, and was read as {encoding}. If names look wrong, choose its encoding."
    return encoding, (Notice("encoding", "", text),)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _guess(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 100) if first else 0
    sample = data[start : start + _SAMPLE_BYTES]
    words = list(dict.fromkeys(word[:60] for word in _ACCENTED_WORD.findall(sample)))[:_SAMPLE_WORDS]
    if sum(_decodes(word, "utf-8") for word in words) > len(words) / 2:
        return "utf-8"  # With a few damaged bytes, as where a field was cut in the middle of a letter.
    # Whole lines, since a letter's second byte may be punctuation in ASCII.
    first_line = data.rfind(b"\n", 0, start) + 1
    lines = [line for line in data[first_line : start + _SAMPLE_BYTES].splitlines(True) if not line.isascii()]
    lines = lines[:-1] if len(data) > start + _SAMPLE_BYTES and len(lines) > 1 else lines
    east_asian, plainly = east_asian_encoding(b"".join(lines[:_SAMPLE_LINES]))
    if plainly:
        return east_asian
    if sum(bool(re.search(rb"[\x80-\xff]{4}", word)) for word in words) > len(words) / 3:
        import charset_normalizer

        candidates = [*_OTHER_SCRIPTS, *(ENCODINGS if east_asian else ())]
        if best := charset_normalizer.from_bytes(b"".join(lines), cp_isolation=candidates).best():
            return east_asian if best.encoding in ENCODINGS else best.encoding
        if east_asian:
            return east_asian
    fits = {encoding: _fit(words, encoding) for encoding in _ALPHABETS}
    rival = max(fits, key=fits.__getitem__)
    # Names from several western languages share a file, so only words that suit none of them count against cp1252.
    misfits = sum(not _fit([word], "cp1252") for word in words)
    clear = misfits > len(words) / 10 and fits[rival] > fits["cp1252"]
    if rival in ("cp850", "mac-roman"):
        clear = misfits > len(words) / 10 and sum(_fit([word], rival) for word in words) > len(words) - misfits
    return rival if clear or (fits[rival] == len(words) >= 2 * fits["cp1252"] + 3) else "cp1252"


def _fit(words: list[bytes], encoding: str) -> int:
    """How many words are spelt with one language's letters, for the language that suits the most."""
    spelt = [_SYMBOLS.sub(" ", word.decode(encoding, errors="replace")) for word in words]
    cased = [word for word in spelt if all(_well_cased(part) for part in word.split())]
    accents = [{letter for letter in word.replace("İ", "I").lower() if not letter.isascii()} for word in cased]
    return max(sum(letters <= set(alphabet) for letters in accents) for alphabet in _ALPHABETS[encoding])


def _well_cased(word: str) -> bool:
    word = word.replace("ß", "")
    return word == word.upper() or all(letter.isascii() or not letter.isupper() for letter in word[1:])
