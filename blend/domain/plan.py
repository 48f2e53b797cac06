"""A plan: the mixes of one application, with their audit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from blend.domain.audit import Audit, audit
from blend.domain.case import Application, Expected
from blend.domain.classes import Bales, added, times
from blend.domain.costs import stock_prices, value
from blend.domain.settings import Settings
from blend.i18n import Text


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
    mixes: Mapping[str, Bales]
    bound: float | None = None  # no plan that keeps the rules as well has a lower objective
    unavoidable: bool | None = None  # proven to break the rules least? None if nobody tried to
    shortage: Shortage | None = None
    notices: tuple[Text, ...] = ()

    @cached_property
    def audit(self) -> Audit:
        return audit(self.application, self.settings, self.mixes)

    @property
    def status(self) -> str:
        if self.shortage or self.audit.faults:
            return "no_plan"
        return "breaches" if self.audit.breaches else "ok"

    @property
    def gap_pct(self) -> float | None:
        """How far the objective can be above the optimum, at most."""
        if self.bound is None or self.settings.method == "round":
            return None
        gap = self.audit.objective - self.bound
        return 100 * gap / self.audit.objective if gap > 1e-6 else 0.0

    @property
    def cost(self) -> float | None:
        prices = stock_prices(self.application)
        return value(self.audit.taken, prices) if prices else None

    @property
    def closing_stock(self) -> Bales:
        return added(self.application.stock, times(self.audit.taken, -1))

    @property
    def next_previous(self) -> dict[str, Bales]:
        """A blend that was not made keeps its old previous mix."""
        return {**self.application.previous, **self.mixes}

    def following(self, expected: Expected) -> Application:
        """The application that comes after this plan."""
        return replace(
            self.application,
            number=self.application.number + 1,
            date=None,
            stock=added(self.closing_stock, expected.movements),
            orders=expected.orders,
            previous=self.next_previous,
            consumed=None,
            bale_list=(),
            following=None,
        )

    def edited(self, mixes: Mapping[str, Bales]) -> Plan:
        return replace(self, mixes={**self.mixes, **mixes}, bound=None, unavoidable=None, notices=())
