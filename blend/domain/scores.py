"""Drift and mix change."""

from __future__ import annotations

from collections import defaultdict

from blend.domain.classes import CHARACTERISTICS, Bales, Pile, by_class, shares
from blend.domain.settings import Settings


def weights(stock: Bales, settings: Settings) -> dict[str, float]:
    """weight[k] = factor[k] / number of classes of k in the opening stock"""
    return {k: settings.factors[k] / max(1, len(by_class(stock, k))) for k in CHARACTERISTICS}


def group_of(pile: Pile, characteristic: str, settings: Settings) -> tuple[str, str]:
    """The piles of one group should be drawn in proportion to the stock."""
    return pile.of(characteristic), pile.origin if settings.drift == "per-origin" else ""


def drift_by_characteristic(stock: Bales, taken: Bales, settings: Settings) -> dict[str, float]:
    """weight[k] · sum over groups g of abs(taken[g] - r·stock[g]), with r = bales taken / bales in stock"""
    rate = sum(taken.values()) / max(1, sum(stock.values()))
    drift = {}
    for characteristic, weight in weights(stock, settings).items():
        excess: dict[tuple[str, str], float] = defaultdict(float)
        for pile, count in taken.items():
            excess[group_of(pile, characteristic, settings)] += count
        for pile, count in stock.items():
            excess[group_of(pile, characteristic, settings)] -= rate * count
        drift[characteristic] = weight * sum(sorted(map(abs, excess.values())))
    return drift


def share_moves(previous: Bales, mix: Bales, characteristic: str) -> list[float]:
    """How far each class's share moved, in points."""
    before, after = shares(previous, characteristic), shares(mix, characteristic)
    return [abs(after.get(name, 0) - before.get(name, 0)) for name in sorted({*before, *after})]
