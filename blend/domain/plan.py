"""A plan: the mixes of one application, with their audit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from blend.domain.audit import Audit, audit
from blend.domain.bale_list import Laydowns, bales_in, piles_of
from blend.domain.case import Application, Consumption
from blend.domain.classes import Bales, added, times
from blend.domain.costs import price_of, stock_prices, value
from blend.domain.last_mixes import LastMix, Recipe
from blend.domain.list_row import ListRow
from blend.domain.settings import Settings
from blend.i18n import Text

Recipes = Bales | tuple[Recipe, ...]  # of a blend: one of piles for all its mixes, or one of lots for each


def lot_of(row: ListRow) -> str:
    """In a recipe of lots, the bales in no lot go by their pile."""
    return row.lot or (row.pile.label if row.pile else "")


def recipe_of(bales: Iterable[ListRow]) -> dict[str, int]:
    return dict(sorted(Counter(map(lot_of, bales)).items()))


@dataclass(frozen=True)
class Shortage:
    """Why there is no plan."""

    missing: int  # the fewest bales to add
    possible_orders: Mapping[str, int]  # an order that the stock can fill


@dataclass(frozen=True)
class Plan:
    """Every score comes from the audit, so no plan can go without one."""

    application: Application
    settings: Settings
    mixes: Mapping[str, Bales]  # one mix of each blend, by pile: the last, if they differ
    bound: float | None = None  # no plan that keeps the rules as well has a lower objective
    unavoidable: bool | None = None  # proven to break the rules least? None if nobody tried to
    shortage: Shortage | None = None
    notices: tuple[Text, ...] = ()
    laydowns: Laydowns = field(default_factory=dict)  # every mix of a blend, by bale
    refusals: tuple[Text, ...] = ()  # why recipes that were typed cannot be laid
    numbers: Mapping[str, tuple[int, ...]] = field(
        default_factory=dict
    )  # of a blend's mixes, once some are returned
    fetched: bool = False  # the floor has changed it

    @cached_property
    def audit(self) -> Audit:
        audited = audit(
            self.application, self.settings, self.mixes, laydowns=self.laydowns, fetched=self.fetched
        )
        mixes = {
            name: mix.numbered(self.numbers_of(name)) if name in self.numbers else mix
            for name, mix in audited.mixes.items()
        }
        return replace(audited, mixes=mixes, faults=self.refusals or audited.faults)

    def numbers_of(self, blend: str) -> tuple[int, ...]:
        return self.numbers.get(blend) or tuple(range(1, self.application.orders.get(blend, 0) + 1))

    @property
    def by_lot(self) -> bool:
        return self.application.is_planned_by_lot(self.settings)

    @property
    def recipes(self) -> dict[str, Recipes]:
        """Each blend's, in the form in which it is planned and edited."""
        by_lot = {name: tuple(map(recipe_of, laid)) for name, laid in self.laydowns.items() if self.by_lot}
        return {**self.mixes, **by_lot}

    def annotated(self, **remarks: Any) -> Plan:
        """The plan with another `bound`, `unavoidable` or `notices`. These do not change the audit, which is kept."""
        assert remarks.keys() <= {"bound", "unavoidable", "notices"}
        plan = replace(self, **remarks)
        vars(plan)["audit"] = self.audit
        return plan

    @property
    def status(self) -> str:
        if self.shortage or self.audit.faults:
            return "no_plan"
        return "breaches" if self.audit.breaches else "ok"

    @property
    def gap_pct(self) -> float | None:
        """How far the objective can be above the optimum, at most."""
        if self.bound is None or self.settings.method == "round" or self.by_lot:
            return None
        gap = self.audit.objective - self.bound
        return 100 * gap / self.audit.objective if gap > 1e-6 else 0.0

    @property
    def cost(self) -> float | None:
        prices = stock_prices(self.application)
        if not prices:
            return None
        by_pile = added(self.audit.taken, times(piles_of(self.bales_taken), -1))  # blends with no bales named
        return value(by_pile, prices) + sum(price_of(row, prices) for row in self.bales_taken)

    @property
    def consumption(self) -> Consumption:
        return Consumption.of_mixes(self.mixes, self.application.orders, self.laydowns)

    @property
    def bales_taken(self) -> list[ListRow]:
        return bales_in(self.laydowns)

    @property
    def last_mixes(self) -> dict[str, LastMix]:
        """Of each blend that was made."""
        return {
            name: (mix.measured[-1].as_last if mix.measured else LastMix())._replace(piles=self.mixes[name])
            for name, mix in self.audit.mixes.items()
        }

    @cached_property
    def next_application(self) -> Application:
        """What the plan leaves, if no bales come or go and the same mixes are ordered."""
        return self.application.after(self.audit.taken, self.bales_taken, self.last_mixes)

    @property
    def closing_stock(self) -> Bales:
        return added(self.application.stock, times(self.audit.taken, -1))
