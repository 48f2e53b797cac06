"""What bales cost."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from blend.domain.case import Application
from blend.domain.classes import Bales, Pile
from blend.domain.list_row import ListRow
from blend.domain.settings import Settings

USUAL_BALE_KG = 200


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
    return row.price or (prices.get(row.pile, 0) if row.pile else 0)


def cost_terms(application: Application, settings: Settings) -> dict[Pile, float]:
    """What a bale adds to the objective: the cost weight for the dearest pile, nothing for the cheapest."""
    prices = stock_prices(application) if settings.cost_weight else {}
    least, most = min(prices.values(), default=0), max(prices.values(), default=0)
    return {
        pile: settings.cost_weight * (price - least) / (most - least)
        for pile, price in prices.items()
        if most - least > 1e-9
    }


class Costing(NamedTuple):
    cost: float
    kg: float
    unweighed: int  # bales whose weight is assumed

    @property
    def per_kg(self) -> float | None:
        return self.cost / self.kg if self.kg > 1e-6 else None


def _priced_weight(row: ListRow) -> float | None:
    """The weight at which a price per kg was turned into the bale's."""
    price, per_kg = row.price, row.price_per_kg
    return price / per_kg if price and per_kg else None


def usual_weight(application: Application) -> float:
    """For a bale with no weight: the mean of the stock's that have one."""
    listed = application.bale_list
    if listed.has("weight"):
        return listed.mean_and_deviation("weight")[0]
    return next(filter(None, map(_priced_weight, listed)), USUAL_BALE_KG)


def costing_of(application: Application, counted: Iterable[tuple[ListRow, int]]) -> Costing:
    prices, usual = stock_prices(application), usual_weight(application)
    cost, kg, unweighed = 0.0, 0.0, 0
    for row, bales in counted:
        cost += bales * price_of(row, prices)
        kg += bales * (row.weight or _priced_weight(row) or usual)
        unweighed += 0 if row.weight else bales
    return Costing(cost, kg, unweighed)


def costing(application: Application, bales: Iterable[ListRow]) -> Costing:
    """Of bales that are taken, where a lot's row stands once for each."""
    return costing_of(application, ((row, 1) for row in bales))


def stock_costing(application: Application) -> Costing:
    """Of the free stock."""
    return costing_of(application, ((row, row.bales) for row in application.free_bales))
