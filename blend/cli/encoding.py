"""Keeps redirected output readable where the system's encoding is a code page, as on Windows."""

from __future__ import annotations

import codecs
import os
import stat
import sys
import unicodedata
from io import TextIOWrapper

_SPELLED = "blend-spelled"
_SIGNS = {
    "✓": "OK",
    "✗": "X",
    "≥": ">=",
    "≤": "<=",
    "→": "->",
    "±": "+/-",
    "×": "x",
    "€": "EUR",
    **dict.fromkeys("–—−·•", "-"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’", "'"),
}


def _spell(character: str) -> str:
    """A letter loses its accent. What has no likeness shows its number, so that two names never look alike."""
    bare = "".join(
        part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part)
    )
    return _SIGNS.get(character) or (bare if bare.isascii() else ascii(character)[1:-1])


def _spell_missing(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spell, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELLED, _spell_missing)


def _encoding_for(stream: TextIOWrapper) -> str:
    if os.environ.get("PYTHONIOENCODING") or codecs.lookup(stream.encoding).name == "utf-8":
        return stream.encoding
    try:
        if stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
            return "utf-8"  # which Notepad recognises
    except OSError:
        return stream.encoding
    # PowerShell and `more` read a pipe in the console's code page. With no console, a program is reading.
    return os.device_encoding(2) or stream.encoding


def prepare_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(encoding=_encoding_for(stream), errors=_SPELLED)


def as_printed(text: str) -> str:
    """For measuring a column: a sign that is spelled out takes more room."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, _SPELLED).decode(encoding)
