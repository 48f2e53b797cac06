"""What the settings and the data mean for one application: weights, groups and allowed shares."""

from __future__ import annotations

import math
from typing import NamedTuple

from blend.domain.case import Application, Blend
from blend.domain.classes import CHARACTERISTICS, Bales, Pile, by_class, shares
from blend.domain.settings import Settings

TOLERANCE = 1e-7  # a value this close to a bound is on it


class Band(NamedTuple):
    """A range of shares, in percent."""

    low: float
    high: float

    def in_bales(self, size: int) -> tuple[int, int]:
        """Rounded inward. The low end passes the high one where no whole number fits."""
        return math.ceil(self.low * size / 100 - TOLERANCE), math.floor(self.high * size / 100 + TOLERANCE)


class Allowance(NamedTuple):
    """What one blend may hold of one class."""

    characteristic: str
    name: str
    limit: Band
    previous: float | None  # the share in the previous mix
    step: float | None

    @property
    def step_band(self) -> Band | None:
        if self.previous is None or self.step is None:
            return None
        return Band(max(0.0, self.previous - self.step), min(100.0, self.previous + self.step))

    @property
    def bands(self) -> dict[str, Band]:
        return {"limit": self.limit} | ({"step": self.step_band} if self.step_band else {})


class Breakage(NamedTuple):
    """How much each kind of rule is broken, gravest first, so that the smaller tuple is the better plan.

    Limits and steps count bales a mix. A mean counts the bales that would have to go from one end of
    the scale to the other.
    """

    mean: float = 0.0
    limit: float = 0.0
    step: float = 0.0


def step_of(settings: Settings, blend: Blend, characteristic: str, name: str) -> float | None:
    """The most specific step wins: the class's, the blend's, the characteristic's, the general one."""
    own = blend.limit(characteristic, name).max_step_pct
    if own is not None:
        return own
    if characteristic == "origin":
        return settings.step_by_characteristic.get("origin")
    general = settings.step_by_characteristic.get(characteristic, settings.max_step)
    return settings.step_by_blend.get(blend.name, general)


def allowances(
    application: Application, settings: Settings, blend: Blend, mix: Bales | None = None
) -> list[Allowance]:
    """One for each class that is in stock, in the previous mix, in the limits or in `mix`."""
    previous = application.previous.get(blend.name)
    found = []
    for k in CHARACTERISTICS:
        before = shares(previous or {}, k)
        names = [*application.classes_in_stock[k], *before, *blend.listed(k), *by_class(mix or {}, k)]
        for name in application.scheme.in_order(k, names):
            limit = blend.limit(k, name)
            share = before.get(name, 0.0) if previous else None
            step = step_of(settings, blend, k, name)
            found.append(Allowance(k, name, Band(limit.min_pct, limit.max_pct), share, step))
    return found


def weights(stock: Bales, settings: Settings) -> dict[str, float]:
    """weight[k] = factor[k] / number of classes of k in the opening stock"""
    return {k: settings.factors[k] / max(1, len(by_class(stock, k))) for k in CHARACTERISTICS}


def group_of(pile: Pile, characteristic: str, settings: Settings) -> tuple[str, str]:
    """The piles of one group should be drawn in proportion to the stock."""
    return pile.of(characteristic), pile.origin if settings.drift == "per-origin" else ""
