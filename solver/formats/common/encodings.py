"""Which encoding a text file has."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

from solver.base.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In the order of preference among equally plausible readings.
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp874": "Thai",
}
_WORDS_SAMPLED = 300
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][@-~\x80-\xff]{0,200}")
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257")
# The accented letters of each page's languages. Real names keep to one or two of these alphabets.
_ALPHABETS = (
    *("äöüß", "àâæçéèêëîïôœùûüÿ", "áéíñóúüºª", "áâãàçéêíóôõúºª", "àèéìòù", "åäöé", "æøåé"),
    *("äöõüšž", "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    *("çğıİöşüâî", "ąčęėįšųūž", "āčēģīķļņšūž"),
)
_SYMBOLS = "\xa0€£¥¢§°µ²³¼½¾±×÷–—‘’“”„…«»·•™®©"
# The most frequent letters of each script, which a reading in the wrong page rarely hits.
_FREQUENT = {
    "cp1251": "оеаинтсрвлкмдпуяыь",
    "cp1253": "αοιετσνηυρπκμλςάέίόή",
    "cp1255": "יוהלארתבמשנםעדח",
    "cp1256": "اليمونرتبةعدفهسقكحی",
    "cp874": "านรอกเงมยลวดทสตะปบคัี่้ิไ",
}
# The byte ranges that hold each page's everyday characters.
_EVERYDAY = {
    "cp932": ((0x8141, 0x8396), (0x889F, 0x9872)),
    "gbk": ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)),
    "cp949": ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
    "cp950": ((0xA140, 0xA2CE), (0xA440, 0xC67E)),
}


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def guess_code_page(chunks: Iterable[bytes], line: int) -> str:
    """For text that is not UTF-8 at `line`. It has too few words for a statistical detector."""
    found = (word[0] for chunk in chunks if not chunk.isascii() for word in _FOREIGN_WORD.finditer(chunk))
    words = list(islice(found, _WORDS_SAMPLED))
    # Text in a code page is valid UTF-8 only by rare chance.
    if 2 * sum("\ufffd" not in word.decode("utf-8", "replace") for word in words) >= len(words):
        raise InputError(
            f"Line {line} is not valid UTF-8, though the rest is. Type its special characters again, "
            "or choose the encoding."
        )
    return max(CODE_PAGES, key=lambda page: sum(len(word) * _plausibility(word, page) for word in words))


def _plausibility(word: bytes, page: str) -> float:
    try:
        text = word.decode(page)
    except UnicodeDecodeError:
        return -3.0
    letters = [letter for letter in text if not letter.isascii() and letter not in _SYMBOLS]
    if re.search(rf"[^\W\d][{_SYMBOLS[1:15]}][^\W\d]", text):
        return 0.0
    if not letters:
        return 1.0
    if page in _LATIN_PAGES:
        known = any(all(c in alphabet or c.lower() in alphabet for c in letters) for alphabet in _ALPHABETS)
        return 1.0 if known and len(letters) <= max(1, 0.67 * len(text)) else 0.0
    if len(letters) < len(text) / 2:
        return 0.2 if all(unicodedata.category(letter) == "Ll" for letter in letters) else 0.0
    if page in _EVERYDAY:
        return _everyday_share(letters, page)
    if not (text[1:].islower() or text.isupper() or text.lower() == text.upper()):
        return 0.0
    if any(unicodedata.category(letter)[0] not in "LM" for letter in letters):
        return 0.0
    return sum(letter.lower() in _FREQUENT[page] for letter in letters) / len(letters) * 1.1


def _everyday_share(letters: list[str], page: str) -> float:
    codes = [int.from_bytes(letter.encode(page, "replace")) for letter in letters]
    share = sum(any(low <= code <= high for low, high in _EVERYDAY[page]) for code in codes) / len(codes)
    # Korean's range lies within the Chinese one, so text that keeps to it is the more telling.
    return share * (0.9 if page == "cp949" else 0.85)
