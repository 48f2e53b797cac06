"""Breaks text into lines that fit, so that the height of a page is known before any browser lays it out."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

MM_PER_POINT = 25.4 / 72
LEADING = 1.2  # a line's height over its type size, as in templates/floor.html
# In ems. None is narrower than in bold Arial, which the sheets ask for.
_WIDTHS = {
    **dict.fromkeys("ABCDEFGHJKLNOPQRSTUVXYZ&w", 0.78),
    **dict.fromkeys("bdghnopqu+<=>?", 0.62),
    **dict.fromkeys("0123456789aceksvxyz#$_*", 0.57),
    **dict.fromkeys("frt()-:;![]·", 0.39),
    **dict.fromkeys("Iijl .,/'", 0.29),
    **dict.fromkeys("MWm%@…", 1.0),
}
_WIDEST = 1.3


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    letters = unicodedata.normalize("NFD", text)
    return sum(_WIDTHS.get(letter) or (0 if unicodedata.combining(letter) else _WIDEST) for letter in letters)


def width_of(text: str, points: float) -> float:
    """In millimetres, at most."""
    return _ems(text) * points * MM_PER_POINT


def height_of(lines: int, points: float) -> float:
    return lines * points * LEADING * MM_PER_POINT


def _fitting(text: str, width: float, points: float) -> int:
    """How many of the first characters fit on a line; at least one."""
    for count, letter in enumerate(text):
        if (width := width - width_of(letter, points)) < -1e-6:
            return max(count, 1)
    return len(text)


def lines_of(text: str, width: float, points: float, most: int | None = None) -> list[str]:
    """Breaks between words where it can. Past `most` lines, the middle of the last is left out."""
    text = re.sub(r"[\s\x00-\x1f]+", " ", text).strip()
    if width_of(text, points) <= width:
        return [text] if text else []
    lines: list[str] = []
    while text:
        end = _fitting(text, width, points)
        if end < len(text) and len(lines) + 1 == most:
            return [*lines, _elided(text, width, points)]
        if end < len(text) and (space := text.rfind(" ", 0, end + 1)) > 0:
            end = space
        lines.append(text[:end])
        text = text[end:].lstrip()
    return lines


def _elided(text: str, width: float, points: float) -> str:
    """Keeps both ends, as names and numbers that look alike mostly differ in the last characters."""
    half = (width - width_of("…", points)) / 2
    return f"{text[: _fitting(text, half, points)]}…{text[-_fitting(text[::-1], half, points) :]}"
