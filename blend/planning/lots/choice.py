"""One mix's choice of lots as arrays: l counts the lots on its shortlist, and x[l] is the bales of each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blend.domain.program import Floats, Ints
from blend.domain.rules.bounds import LEAST_EXCESS, Bound


@dataclass(frozen=True)
class Choice:
    """cost(x) = |sum_l x[l]·misses[l]|² + sum_l work[l, x[l]] + sum of penalty·excess"""

    lots: list[str]
    size: int
    room: Ints  # [l], the most that the mix can take
    before: Ints  # [l], the last recipe
    misses: Floats  # [l, feature], what one bale adds to the mix's weighted distance from what is wanted
    per_bale: Floats  # [l]
    per_lot: Floats  # [l], if it is used at all
    per_change: float  # a bale more than before
    least: Ints  # [l], the fewest bales that are wished of a lot
    too_few: float
    finishing: Floats  # [l], gained where x = room
    penalties: dict[Bound, float]

    @cached_property
    def work(self) -> Floats:
        """[l, bales]: all the costs that belong to one lot. It is infinite beyond the lot's room."""
        bales = np.arange(2 * self.size + 1)[:, None]
        used = (bales > 0) * (
            self.per_lot + self.too_few * (bales < self.least) - self.finishing * (bales == self.room)
        )
        cost = used + bales * self.per_bale + self.per_change * np.maximum(bales - self.before, 0)
        return np.where(bales > self.room, np.inf, cost).T

    @cached_property
    def apart(self) -> Floats:
        """[l, l]: the squared distance between two lots' misses."""
        products = self.misses @ self.misses.T
        return np.diag(products)[:, None] + np.diag(products) - 2 * products

    def bales(self, x: Ints) -> Ints:
        return np.repeat(np.arange(len(x)), x)

    def penalty(self, x: Ints) -> float:
        bales = self.bales(x)
        excesses = ((bound.excess(bales), penalty) for bound, penalty in self.penalties.items())
        return sum(excess * penalty for excess, penalty in excesses if excess > LEAST_EXCESS / 10)

    def cost(self, x: Ints) -> float:
        off = x @ self.misses
        return float(off @ off + self.work[np.arange(len(x)), x].sum() + self.penalty(x))

    def move_costs(self, x: Ints, out: Ints, into: Ints, bales: Ints) -> Floats:
        """What moving so many bales from each lot of `out` to that of `into` adds to the cost."""
        pull, now, chosen = (
            2 * self.misses @ (x @ self.misses),
            self.work[np.arange(len(x)), x],
            self.bales(x),
        )
        cost = bales * (pull[into] - pull[out] + bales * self.apart[out, into])
        cost += self.work[out, x[out] - bales] + self.work[into, x[into] + bales] - now[out] - now[into]
        for bound, penalty in self.penalties.items():
            cost += penalty * bound.change(chosen, out, into, bales)
        return cost

    def recipe(self, x: Ints) -> dict[str, int]:
        return {self.lots[lot]: int(x[lot]) for lot in np.flatnonzero(x)}
