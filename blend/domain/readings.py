"""The measured properties of a bale, and a blend's targets on them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, NamedTuple

from blend.i18n import Text


class Reading(NamedTuple):
    title: Text  # with its unit
    decimals: int  # to show of a mean
    steadiness: float = 0.1  # how much it matters that its mean stays steady, where no step is set for it
    suggested_step: float | None = None  # offered to the user, and never applied unasked


# The step of micronaire is the trade's rule against stripes. The other steps are our assumptions.
READINGS = {
    "micronaire": Reading(Text("Micronaire"), 3, 1.0, 0.1),
    "length": Reading(Text("Length (mm)"), 2, suggested_step=0.25),
    "strength": Reading(Text("Strength (g/tex)"), 2, suggested_step=0.5),
    "uniformity": Reading(Text("Uniformity (%)"), 2),
    "sfi": Reading(Text("Short fibre (%)"), 2),
    "elongation": Reading(Text("Elongation (%)"), 2),
    "maturity": Reading(Text("Maturity"), 3),
    "rd": Reading(Text("Rd"), 2, 0.4, 1.0),
    "plus_b": Reading(Text("+b"), 2, 0.5, 0.2),
    "leaf": Reading(Text("Leaf"), 2),
    "trash": Reading(Text("Trash"), 2),
    "sci": Reading(Text("SCI"), 1),
}
DEFAULT_STEPS = {"micronaire": 0.1}  # these hold for every blend that sets no other

Means = Mapping[str, float]  # by reading


def reading_called(name: str) -> Reading:
    """Any other numeric column of a bale list is a reading too, once a target names it."""
    return READINGS.get(name) or Reading(Text("{name}", name=name), 2)


@dataclass(frozen=True)
class Target:
    """A blend's rules on one reading. Length is in millimetres."""

    min: float | None = None  # of a mix's mean
    max: float | None = None
    max_step: float | None = None  # of the mean, from one mix to the next
    max_cv_pct: float | None = None
    bale_min: float | None = None  # of any one bale
    bale_max: float | None = None


NO_TARGET = Target()


MICRONAIRE_RANGE = (1.5, 8.0)  # beyond it, the figure is no reading
# Each reading's factor and plausible range. The published factor of length is for inches.
_SCI_TERMS = (
    ("strength", 2.9, 10.0, 60.0),
    ("micronaire", -9.32, *MICRONAIRE_RANGE),
    ("length", 49.17 / 25.4, 15.0, 43.2),
    ("uniformity", 4.74, 60.0, 100.0),
    ("rd", 0.65, 30.0, 100.0),
    ("plus_b", 0.36, 1.0, 25.0),
)
PLAUSIBLE = {name: (low, high) for name, _factor, low, high in _SCI_TERMS}
# Beyond these, a figure is a slip. They are wider than any cotton. Micronaire is checked when its class is found.
POSSIBLE = {name: ends for name, ends in PLAUSIBLE.items() if name != "micronaire"} | {
    "length": (15.0, 50.0),
    "sfi": (0.5, 50.0),
    "elongation": (1.0, 20.0),
    "maturity": (0.3, 1.3),
    "leaf": (1.0, 8.0),
    "sci": (1.0, 300.0),
}
ON_ANOTHER_SCALE = {"uniformity": (35.0, 60.0), "maturity": (30.0, 130.0)}  # a ratio, and a percentage
_SCI_CONSTANT = -414.67

Scales = Mapping[str, tuple[float, float]]  # the range that each reading is in


def scale_of(name: str, figures: Sequence[float]) -> tuple[float, float]:
    other = ON_ANOTHER_SCALE.get(name)
    return other if other and other[0] <= median(figures) <= other[1] else POSSIBLE[name]


def possible_range(name: str) -> tuple[float, float]:
    """On any scale."""
    ends = (*POSSIBLE.get(name, PLAUSIBLE.get(name, (-math.inf, math.inf))), *ON_ANOTHER_SCALE.get(name, ()))
    return min(ends), max(ends)


def no_cotton_has(name: str, figure: float) -> Text:
    return Text(
        "No cotton has {reading} {value}. Mend the cell, or empty it if there is no result.",
        reading=READINGS[name].title,
        value=figure,
    )


def sci(readings: Mapping[str, Any]) -> float | None:
    """The list's SCI or, failing that, the usual formula's if every reading that it needs is there and plausible."""
    if isinstance(given := readings.get("sci"), float) and given:
        return given
    total = _SCI_CONSTANT
    for name, factor, low, high in _SCI_TERMS:
        value = readings.get(name)
        if not isinstance(value, float) or not low <= value <= high:
            return None
        total += factor * value
    return total
