"""The rules and the objective as a linear program: one method for each family of constraints."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from blend.domain.program import Floats, Ints, Linear, Program, total
from blend.domain.rules.kind import Breakage, GivesWay
from blend.planning.piles.problem import Problem
from blend.planning.solver import Solution

NOTHING_BROKEN = Breakage()
ANYTHING_BROKEN = Breakage._make(math.inf for _turn in Breakage._fields)


class Model:
    """x[b, pool] is the bales of a pool in one mix of blend b.

    A pool is one pile. With `pooled`, it is the piles that no rule tells apart: the relaxation keeps its
    value and has far fewer variables. `allowed` is how much the rules may be broken.
    """

    def __init__(
        self,
        problem: Problem,
        allowed: Breakage = NOTHING_BROKEN,
        *,
        whole: bool = False,
        pooled: bool = False,
        program: Program | None = None,
    ) -> None:
        self.problem, self.allowed, self.whole = problem, allowed, whole
        self.program = program or Program()
        self.pools = _pools(problem, pooled)
        self._first = np.array([pool[0] for pool in self.pools])
        room = problem.stock // problem.orders[:, None] if whole else problem.stock / problem.orders[:, None]
        most = np.column_stack([room[:, pool].sum(axis=1) for pool in self.pools])
        self.x = self.program.variables(np.minimum(most, problem.size[:, None]), whole=whole)
        self.used = self.program.variables(problem.stock)
        self.broken: dict[str, Linear] = {turn: {} for turn in Breakage._fields}
        self._counts: dict[tuple[int, int], int] = {}
        self._size()
        self._stock()
        self._sums()
        self._shares()
        self._piles()
        self._breakage()

    def count(self, b: int, c: int) -> int:
        """n[c,b] = sum of x[p,b] over the piles of class c"""
        if (b, c) not in self._counts:
            n = self._counts[b, c] = self.program.variable(self.problem.size[b], self.whole)
            members = (self.problem.class_of[self._first] == c).any(axis=1)
            self.program.require(total(self.x[b, members]) | {n: -1.0}, 0, 0)
        return self._counts[b, c]

    def _size(self) -> None:
        """sum_p x[p,b] = Q[b]"""
        for mix, size in zip(self.x, self.problem.size, strict=True):
            self.program.require(total(mix), size, size)

    def _stock(self) -> None:
        """sum_b D[b]·x[p,b] = used[p] <= stock[p]"""
        for index, pool in enumerate(self.pools):
            self.program.require(
                total(self.x[:, index], self.problem.orders) | total(self.used[pool], -1), 0, 0
            )

    def _sums(self) -> None:
        """low[b,s] <= sum_p value[p,s]·x[p,b] <= high[b,s]"""
        gives_way, value, (low, high) = self.problem.sum_bounds
        for b, s in np.argwhere(np.isfinite(low) | np.isfinite(high)):
            self.keep(
                gives_way[s], total(self.x[b], value[self._first, s]), low[b, s], high[b, s], counts=False
            )

    def _shares(self) -> None:
        """low[c,b] <= n[c,b] <= high[c,b]"""
        size = self.problem.size
        for gives_way, (low, high) in self.problem.share_bounds:
            for b, c in np.argwhere((low > 0) | (high < size[:, None])).tolist():
                bottom = low[b, c] if low[b, c] > 0 else -math.inf
                self.keep(
                    gives_way,
                    {self.count(b, c): 1.0},
                    bottom,
                    high[b, c] if high[b, c] < size[b] else math.inf,
                )

    def _piles(self) -> None:
        """x[p,b] <= most[p,b]"""
        for gives_way, most in self.problem.pile_bounds:
            pooled = np.column_stack([most[:, pool].sum(axis=1) for pool in self.pools])
            for variable, bales in total(self.x, pooled).items():
                if bales < self.program.high[variable]:
                    self.keep(gives_way, {variable: 1.0}, -math.inf, bales)

    def _breakage(self) -> None:
        """the sum of what the rules that give way together are broken by <= allowed"""
        for turn, most in self.allowed._asdict().items():
            if (slacks := self.broken[turn]) and math.isfinite(most):
                in_whole_bales = all(self.program.whole[slack] for slack in slacks)
                self.program.require(slacks, high=most + (0 if in_whole_bales else 2e-6))

    def keep(self, gives_way: GivesWay, terms: Linear, low: float, high: float, counts: bool = True) -> None:
        """low <= terms <= high, give or take what may be broken. With `counts`, the terms count whole bales."""
        for sign, side in ((1.0, low), (-1.0, high)):
            if math.isfinite(side):
                row = {variable: sign * factor for variable, factor in terms.items()}
                if getattr(self.allowed, gives_way):
                    slack = self.program.variable(whole=self.whole and counts)
                    row[slack] = self.broken[gives_way][slack] = 1.0
                self.program.require(row, low=sign * side)

    def distance(self, terms: Linear, target: float) -> int:
        return self.program.distance(terms, target, self.whole)

    def objective(self) -> Linear:
        """sum_g weight[g]·abs(used[g] - r·stock[g]) + sum_b,c steadiness[c,b]·abs(n[c,b] - previous[c,b]) + sum_p cost[p]·used[p]"""
        problem = self.problem
        members: dict[int, Linear] = defaultdict(dict)
        for used, groups in zip(self.used.tolist(), problem.group_of.tolist(), strict=True):
            for g in groups:
                members[g][used] = 1.0
        drift = {
            self.distance(terms, problem.target[g]): float(problem.weight[g])
            for g, terms in members.items()
            if problem.weight[g]
        }
        priced = problem.cost > 0
        return (
            drift | self._class_changes(problem.steadiness) | total(self.used[priced], problem.cost[priced])
        )

    def _class_changes(self, costs: Floats) -> Linear:
        return {
            self.distance({self.count(b, c): 1.0}, self.problem.previous[b, c]): float(costs[b, c])
            for b, c in np.argwhere(costs > 0).tolist()
        }

    def class_distance(self) -> Linear:
        """sum_b,c abs(n[c,b] - previous[c,b]): the first tie-break"""
        return self._class_changes(np.outer(self.problem.has_previous, np.ones(len(self.problem.classes))))

    def pile_distance(self) -> Linear:
        """sum_b,p abs(x[p,b] - previous[p,b]): the second tie-break"""
        return {
            self.distance({int(x): 1.0}, before) if before else int(x): 1.0
            for b in np.flatnonzero(self.problem.has_previous)
            for x, before in zip(self.x[b], self.problem.previous_piles[b], strict=True)
        }

    def stay_near(self, x: Ints, bales: int) -> None:
        for variable, count in total(self.x, x).items():
            self.program.low[variable] = max(0, count - bales)
            self.program.high[variable] = min(self.program.high[variable], count + bales)

    def start(self, x: Ints) -> Linear:
        """Turns a known plan into values for an integer solver to start from."""
        counts = self.problem.class_counts(x)
        return total(self.x, x) | {n: float(counts[key]) for key, n in self._counts.items()}

    def whole_bales(self, solution: Solution) -> Ints | None:
        if solution.values is None:
            return None
        x = solution.values[self.x].round().astype(np.int64)
        return x if self.problem.fits(x) else None

    def fractional_bales(self, solution: Solution) -> Floats:
        """The bales, [b, p]. Within a pool the blends take the piles in turn, which leaves few fractions."""
        assert solution.values is not None
        orders = self.problem.orders
        x = np.zeros((len(orders), len(self.problem.piles)))
        for index, pool in enumerate(self.pools):
            wanted = np.cumsum([0, *(orders * solution.values[self.x[:, index]])])
            given = np.cumsum([0, *solution.values[self.used[pool]]])
            overlap = np.minimum(wanted[1:, None], given[1:]) - np.maximum(wanted[:-1, None], given[:-1])
            x[:, pool] = np.maximum(overlap, 0) / orders[:, None]
        return x


def _pools(problem: Problem, pooled: bool) -> list[list[int]]:
    origins = [k == "origin" for k, _name in problem.classes]
    origin_is_ruled = any(
        ((low > 0) | (high < problem.size[:, None]))[:, origins].any()
        for _gives_way, (low, high) in problem.share_bounds
    )
    pools = defaultdict(list)
    for p, pile in enumerate(problem.piles):
        classes = pile._replace(origin="") if pooled and not origin_is_ruled else pile
        pools[classes, *problem.sum_bounds.value[p].tolist()].append(p)
    return list(pools.values())
