"""From bytes to text. A file that does not say its encoding gets the one that spells its words best."""

from __future__ import annotations

import codecs
import contextlib
import re

from blend.domain.errors import Place, Remark
from blend.i18n import Text

_CODE_PAGES = ("cp1252", "cp850", "mac_roman")  # Windows, MS-DOS, Macintosh; the first wins a tie
_LOWER, _UPPER = "áàâãçéêíñóôõúü", "ÁÀÂÃÇÉÊÍÑÓÔÕÚÜ"
_LETTERS = "À-ÖØ-öø-ÿ"
_TWICE_ENCODED = r"\ufffd|Ã[¡-¿\x80-\x9f‡‰ƒ•“”š]|Â[ªº°]|ï»¿"
_GARBLED = re.compile(
    rf"[^\x00-\x7f{_LETTERS}\xa0\xadªº°–—‘’“”«»´…€£¢§µ±²³¼½¾×·•®©™¿¡]|[{_LETTERS}]{{4}}"
    rf"|(?<=[A-Za-z])[£¢§µ±¼½¾·•©¿¡]|(?<=[A-Za-z])[“”«»…€²³®™][A-Za-z]|{_TWICE_ENCODED}"
)
_UNUSUAL = re.compile(
    rf"(?![{_LOWER}{_UPPER}])[{_LETTERS}]"  # a letter of neither Portuguese nor Spanish
    rf"|(?<=[a-z])[{_UPPER}]|[{_LOWER}](?=[A-Z])|(?<=[A-Z]{{2}})[{_LOWER}]|(?<=\d)[{_LETTERS}]|[{_LETTERS}](?=\d)"
    r"|(?<=[A-Za-z])[\xa0–—‘’](?=[a-z])|µ(?![gm]\b)|Á[gm]\b"
    rf"|(?i:(?<![aeiounrlcp{_LOWER}])ç|ç(?![aouãõáâóôú])|õ(?!e)|ã(?![oeis]|\b)|ñ(?![aeiouáéíóú])"
    rf"|(?<=a)[áâã]|\Bà|\b(?![éà])[{_LETTERS}]\b)"
)
_SIGN = re.compile(rf"[^\x00-\x7f{_LETTERS}]")
_CELL_ENDS = b",;|\t\r\n"
_CELLS_ONLY = bytes.maketrans(_CELL_ENDS, b"\n" * len(_CELL_ENDS))
_WORDS_ONLY = bytes(byte if byte > 127 or chr(byte).isalnum() else 32 for byte in range(256))


def _oddness(words: str) -> tuple[int, int, int]:
    return len(_GARBLED.findall(words)), len(_UNUSUAL.findall(words)), len(_SIGN.findall(words))


def _unicode(content: bytes) -> str | None:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    head = content[:2000]
    if head.count(0) > len(head) / 4:
        return content.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return None


def _garbled(file: str, word: str) -> Remark:
    text = Text(
        "“{word}” looks garbled: the file's accents were lost or are in an unknown encoding. Check the names, and export the file again as CSV UTF-8 or .xlsx.",
        word=word[:40],
    )
    return Remark(text, Place(file))


def decode(file: str, content: bytes, declared: str = "") -> tuple[str, list[Remark]]:
    """Valid UTF-8 is believed before a declaration, which exporters often get wrong."""
    text = _unicode(content)
    if text is None and declared:
        with contextlib.suppress(LookupError, UnicodeError):
            name = codecs.lookup(declared).name
            if not name.startswith("utf"):
                text = content.decode("cp1252" if name == "iso8859-1" else name)
    if text is None:
        return _guessed(file, content)
    if not text.isascii() and (odd := re.search(rf"(?:{_TWICE_ENCODED})\w*", text)):
        before = re.split(r"\W", text[max(0, odd.start() - 20) : odd.start()])[-1]
        return text, [_garbled(file, before + odd[0])]
    return text, []


def _as_utf8(piece: bytes) -> str:
    try:
        return piece.decode("utf-8-sig")
    except UnicodeDecodeError:
        return ""


def _guessed(file: str, content: bytes) -> tuple[str, list[Remark]]:
    """Cell by cell, since a file in UTF-8 may have had a few edited in another encoding."""
    as_utf8 = {
        cell: _as_utf8(cell)
        for cell in set(content.translate(_CELLS_ONLY).split(b"\n"))
        if not cell.isascii()
    }
    legacy = b" ".join(cell for cell, text in as_utf8.items() if not text).translate(_WORDS_ONLY)
    words = b" ".join(sorted(word for word in set(legacy.split()) if not word.isascii())[:2000])
    readings = {page: words.decode(page, "replace") for page in _CODE_PAGES}
    oddness = {page: _oddness(reading) for page, reading in readings.items()}
    best, second, _last = sorted(_CODE_PAGES, key=oddness.__getitem__)
    text = content.decode(best, "replace")
    if any(as_utf8.values()):
        pieces = re.split(b"([%s])" % _CELL_ENDS, content)
        text = "".join(as_utf8.get(piece) or piece.decode(best, "replace") for piece in pieces)
    pairs = list(zip(readings[best].split(" "), readings[second].split(" "), strict=True))
    if oddness[best][0]:
        return text, [_garbled(file, next(word for word, _other in pairs if _GARBLED.search(word)))]
    compared = 3 if best == _CODE_PAGES[0] else 2  # it takes more to overrule Windows
    differing = [(word, other) for word, other in pairs if word != other]
    if differing and oddness[best][:compared] == oddness[second][:compared]:
        doubt = Text(
            "The file does not say its encoding. “{word}” was read, but it could be “{other}”. If that is wrong, save the file as CSV UTF-8.",
            word=differing[0][0],
            other=differing[0][1],
        )
        return text, [Remark(doubt, Place(file))]
    return text, []
