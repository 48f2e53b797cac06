"""Matching words as people type them: any case, with or without accents and stray spaces."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from blend.i18n import Text

_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\u00ad\ufffe\uffff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")


def tidy(text: str) -> str:
    if text.isascii() and text.isalnum():
        return text
    return " ".join(_CONTROL.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text))).split())


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Drops case, accents and stray spaces from a value. Two names that fold alike are one name."""
    return "".join(
        c for c in unicodedata.normalize("NFKD", tidy(text).casefold()) if not unicodedata.combining(c)
    )


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Folds a header or a sheet's name, and drops its punctuation and joining words too."""
    words = re.findall(r"[^\W_]+", fold(text))
    return "".join(word for word in words if word not in ("de", "da", "do", "das", "dos", "of", "the"))


def suggestion(typed: str, known: Iterable[str]) -> Text:
    """Words the remedy for a name that is not among the known ones."""
    names = {fold(name): name for name in known}
    if close := difflib.get_close_matches(fold(typed), names, n=1):
        return Text("Did you mean “{name}”?", name=names[close[0]])
    return (
        Text("Use one of: {names}.", names=list(names.values())[:40])
        if names
        else Text("None is defined yet.")
    )
