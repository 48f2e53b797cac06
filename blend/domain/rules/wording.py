"""Phrases that the explanations of several rules share."""

from __future__ import annotations

import math

from blend.domain.rules.bounds import TOLERANCE
from blend.domain.rules.kind import Breach
from blend.i18n import Text


def outward(value: float, decimals: int, down: bool) -> float:
    """Rounds so that the figure, typed as it is shown, clears the breach."""
    scaled = value * 10**decimals
    return (math.floor(scaled + TOLERANCE) if down else math.ceil(scaled - TOLERANCE)) / 10**decimals


def widened(
    low: float | None, high: float | None, breach: Breach, decimals: int
) -> tuple[float | None, float | None]:
    """The range, moved out to the figure that `move_bound` names."""
    value = outward(breach.value, decimals, breach.too_low)
    if breach.too_low:
        return None if low is None else min(low, value), high
    return low, None if high is None else max(high, value)


def move_bound(breach: Breach, decimals: int, unit: str) -> Text:
    value = outward(breach.value, decimals, breach.too_low)
    if breach.too_low:
        return Text("Lower the minimum to {value}{unit}.", value=value, unit=unit)
    return Text("Raise the maximum to {value}{unit}.", value=value, unit=unit)
