"""What bales cost."""

from __future__ import annotations

from collections.abc import Mapping

from blend.domain.case import Application
from blend.domain.classes import Bales, Pile
from blend.domain.classing import ListRow
from blend.domain.settings import Settings


def stock_prices(application: Application) -> dict[Pile, float]:
    """A pile with no price counts at the average of the others. Empty if no pile has one."""
    priced = {pile: bales for pile, bales in application.stock.items() if pile in application.prices}
    if not priced:
        return {}
    average = value(priced, application.prices) / sum(priced.values())
    return {pile: application.prices.get(pile, average) for pile in application.stock}


def value(bales: Bales, prices: Mapping[Pile, float]) -> float:
    return sum(count * prices.get(pile, 0) for pile, count in bales.items())


def price_of(row: ListRow, prices: Mapping[Pile, float]) -> float:
    """A bale's own price, or else its pile's."""
    return row.value("price") or (prices.get(row.pile, 0) if row.pile else 0)


def cost_terms(application: Application, settings: Settings) -> dict[Pile, float]:
    """What a bale adds to the objective: the cost weight for the dearest pile, nothing for the cheapest."""
    prices = stock_prices(application) if settings.cost_weight else {}
    least, most = min(prices.values(), default=0), max(prices.values(), default=0)
    return {
        pile: settings.cost_weight * (price - least) / (most - least)
        for pile, price in prices.items()
        if most - least > 1e-9
    }
