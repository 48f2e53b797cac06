"""Fibre length is written in millimetres, inches or 32nds of an inch. It is kept in millimetres."""

from __future__ import annotations

import re
from collections.abc import Collection
from statistics import median

from blend.tables.words import fold

MM, INCH, THIRTY_SECOND = 1.0, 25.4, 25.4 / 32
HUNDREDTH, TENTH_MM = INCH / 100, 0.1
IN_MM = " (mm)"  # after a name, it settles the unit
USUAL_LENGTH = 29.0  # of upland cotton
_MOST_INCHES = 3
_LEAST_32NDS, _MOST_32NDS = 33, 48
_LEAST_STAPLE = 31  # in 32nds, under that very header
_LEAST_STEP_MM = 0.05


def stated_unit(name: str) -> float | None:
    words = set(re.findall(r"[a-z]+|\d+", fold(name)))
    if "mm" in words:
        return MM
    if "32" in words:
        return THIRTY_SECOND
    return INCH if words & {"in", "inch", "inches", "pol", "polegada", "polegadas"} else None


def in_mm(length: float, unit: float) -> float:
    """Inches need no telling, as no fibre is under 3 mm or over 3 inches."""
    factor = INCH if length < _MOST_INCHES else MM if unit == INCH else unit
    return length if factor == MM else round(length * factor, 6)


def unit_of_list(header: str, lengths: Collection[float]) -> float:
    """Staple is counted in whole 32nds, while millimetres are measured to a decimal."""
    usual, stated = median(lengths) if lengths else 0, stated_unit(header)
    if 75 <= usual <= 170 and stated != MM:
        return HUNDREDTH
    if 190 <= usual <= 430 and stated is None:
        return TENTH_MM
    if stated:
        return stated
    whole, staple = all(length % 1 == 0 for length in lengths), "staple" in fold(header)
    least = _LEAST_STAPLE if whole and staple else _LEAST_32NDS
    return THIRTY_SECOND if (whole or staple) and least <= usual <= _MOST_32NDS else MM


def may_be_32nds(header: str, lengths: Collection[float]) -> bool:
    """Millimetres this long are rare, so reading them so is worth a word."""
    whole = all(length % 1 == 0 for length in lengths)
    long = (max(lengths) if whole else median(lengths)) if lengths else 0
    return not stated_unit(header) and _LEAST_32NDS <= long <= _MOST_32NDS


def unit_of_target(name: str, lower: list[float], upper: list[float], usual: float) -> float | None:
    """The unit that puts these limits nearest the cotton's `usual` length; None if nothing tells."""
    if (stated := stated_unit(name)) or not (lower or upper):
        return stated
    least = min(lower or upper)
    if least < _MOST_INCHES:
        return INCH
    nearer = abs(least * THIRTY_SECOND - usual) < abs(least - usual)
    possible = lower or least * THIRTY_SECOND > usual - 1
    return THIRTY_SECOND if nearer and possible and _LEAST_32NDS <= least <= _MOST_32NDS else MM


def step_in_mm(step: float, unit: float | None) -> float:
    """A step is in the unit of its limits, unless that makes it absurd. Alone, its size tells."""
    if unit is None:
        unit = INCH if step < _LEAST_STEP_MM else MM
    return step if unit == MM or (unit == INCH and step >= 0.1) else round(step * unit, 6)


def saved_name(reading: str, *levels: float | None, step: float | None = None) -> str:
    """The reading's name, with the unit where its figures would otherwise be read back in another."""
    long = any(level is not None and level >= _LEAST_32NDS for level in levels)
    fine = step is not None and 0 < step < _LEAST_STEP_MM
    return reading + IN_MM if reading == "length" and (long or fine) else reading
