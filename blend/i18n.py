"""The translation catalogue, and numbers and dates as each language writes them."""

from __future__ import annotations

import datetime
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

LANGUAGES = {"en": "English", "pt_BR": "Português"}
CATALOGUE = Path(__file__).parent / "locale" / "pt_BR.po"

# A context variable, because each browser's script runs in a thread of its own.
_language: ContextVar[str] = ContextVar("language", default="en")


def language() -> str:
    return _language.get()


def nearest_language(tag: str | None) -> str:
    return "pt_BR" if (tag or "").lower().startswith(("pt", "portug")) else "en"


def set_language(tag: str | None) -> None:
    _language.set(nearest_language(tag))


@contextmanager
def speaking(tag: str) -> Iterator[None]:
    token = _language.set(nearest_language(tag))
    try:
        yield
    finally:
        _language.reset(token)


@cache
def _portuguese() -> dict[Any, Any]:
    from babel.messages.pofile import read_po  # only Portuguese pays for loading it

    with CATALOGUE.open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.string}


@cache
def _marks(tag: str) -> dict[int, int]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return str.maketrans(".,", get_decimal_symbol(tag) + get_group_symbol(tag))


def number(value: float, decimals: int | None = None) -> str:
    """With `decimals`, exactly that many; without, up to four."""
    places = 4 if decimals is None else decimals
    digits = f"{round(float(value), places) + 0.0:,.{places}f}"  # no "-0"
    digits = digits.rstrip("0").rstrip(".") if decimals is None else digits
    return digits if language() == "en" else digits.translate(_marks(language()))


def decimal_mark() -> str:
    return "," if language() == "pt_BR" else "."


def shown(value: float | None, decimals: int, unit: str = "") -> str:
    return "–" if value is None else number(value, decimals) + unit


def day(value: datetime.date) -> str:
    return value.strftime("%d/%m/%Y" if language() == "pt_BR" else "%Y-%m-%d")


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, int | float) and format_spec != "d":
            return number(value, int(format_spec[1:-1]) if format_spec else None)
        if isinstance(value, datetime.date):
            return day(value)
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        return format(value, format_spec) if format_spec else str(value)


def _(template: str, /, **values: Any) -> str:
    """Translate now."""
    if language() == "pt_BR":
        template = _portuguese().get(template, template)
    return _Formatter().vformat(template, (), values)


class Text:
    """Words that are translated when shown, so that a kept result follows the language switch."""

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return _(self.template, **self.values)

    def __repr__(self) -> str:
        return f"Text({self.template!r}, {self.values!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and (self.template, self.values) == (other.template, other.values)

    def __hash__(self) -> int:
        return hash(self.template)

    def spellings(self) -> tuple[str, str]:
        """In both languages: what we write in either, we must read back."""
        return self.template, _portuguese().get(self.template, self.template)


def n_bales(count: float) -> Text:
    return Text("1 bale") if count == 1 else Text("{count} bales", count=count)


def n_points(count: float) -> Text:
    return Text("1 point") if count == 1 else Text("{count} points", count=count)


def n_mixes(count: int) -> Text:
    return Text("1 mix") if count == 1 else Text("{count} mixes", count=count)


def storable(text: str) -> str:
    """A file's name or an argument need not be UTF-8. Its stray bytes are taken as Latin-1."""
    return text.translate({0xDC00 + byte: byte for byte in range(0x80, 0x100)})
