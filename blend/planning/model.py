"""The rules and the objective as a linear program: one method for each family of constraints."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from blend.domain.rules import Breakage
from blend.planning.problem import Floats, Ints, Problem
from blend.planning.solver import Linear, Program, Solution, total

NOTHING_BROKEN = Breakage()
ANYTHING_BROKEN = Breakage(math.inf, math.inf, math.inf)


class Model:
    """x[b, lot] is the bales of a lot in one mix of blend b.

    A lot is one pile. With `pooled`, it is the piles that no rule tells apart: the relaxation keeps its
    value and has far fewer variables. `allowed` is how much each kind of rule may be broken.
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
        self.lots = _lots(problem, pooled)
        self._first = np.array([lot[0] for lot in self.lots])
        room = problem.stock // problem.mixes[:, None] if whole else problem.stock / problem.mixes[:, None]
        most = np.column_stack([room[:, lot].sum(axis=1) for lot in self.lots])
        self.x = self.program.variables(np.minimum(most, problem.size[:, None]), whole=whole)
        self.used = self.program.variables(problem.stock)
        self.broken: dict[str, Linear] = {rule: {} for rule in Breakage._fields}
        self._counts: dict[tuple[int, int], int] = {}
        self._size()
        self._stock()
        self._means()
        self._shares()
        for rule, most_broken in allowed._asdict().items():
            if self.broken[rule] and math.isfinite(most_broken):
                self.program.require(
                    self.broken[rule], high=most_broken + (2e-6 if rule == "mean" or not whole else 0)
                )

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
        for index, lot in enumerate(self.lots):
            self.program.require(
                total(self.x[:, index], self.problem.mixes) | total(self.used[lot], -1), 0, 0
            )

    def _means(self) -> None:
        """Q[b]·min[b] <= sum_p midpoint[p]·x[p,b] <= Q[b]·max[b]"""
        low, high = self.problem.mean
        for b, m in np.argwhere(np.isfinite(low) | np.isfinite(high)):
            self.keep("mean", total(self.x[b], self.problem.midpoint[self._first, m]), low[b, m], high[b, m])

    def _shares(self) -> None:
        """low[c,b] <= n[c,b] <= high[c,b], for the release limits and for the step"""
        size = self.problem.size
        for rule, (low, high) in (("limit", self.problem.limit), ("step", self.problem.step)):
            for b, c in np.argwhere((low > 0) | (high < size[:, None])).tolist():
                bottom = low[b, c] if low[b, c] > 0 else -math.inf
                self.keep(
                    rule, {self.count(b, c): 1.0}, bottom, high[b, c] if high[b, c] < size[b] else math.inf
                )

    def keep(self, rule: str, terms: Linear, low: float, high: float) -> None:
        """low <= terms <= high, give or take what this kind of rule may be broken by"""
        for sign, side in ((1.0, low), (-1.0, high)):
            if math.isfinite(side):
                row = {variable: sign * factor for variable, factor in terms.items()}
                if getattr(self.allowed, rule):
                    slack = self.program.variable(whole=self.whole and rule != "mean")
                    row[slack] = self.broken[rule][slack] = 1.0
                self.program.require(row, low=sign * side)

    def distance(self, terms: Linear, target: float) -> int:
        """d >= abs(terms - target)"""
        over, under, distance = (self.program.variable() for _ in range(3))
        self.program.require(terms | {over: -1.0, under: 1.0}, target, target)
        self.program.require({distance: 1.0, over: -1.0, under: -1.0}, 0, 0)
        fraction = target % 1
        if self.whole and 1e-6 < fraction < 1 - 1e-6:
            # Whole bales cannot hit a fractional target. Saying so shortens the proof.
            self.program.require({over: fraction, under: 1 - fraction}, low=fraction * (1 - fraction))
        return distance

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
        """A known plan, to start an integer solver from."""
        counts = self.problem.class_counts(x)
        return total(self.x, x) | {n: float(counts[key]) for key, n in self._counts.items()}

    def whole_bales(self, solution: Solution) -> Ints | None:
        if solution.values is None:
            return None
        x = solution.values[self.x].round().astype(np.int64)
        return x if self.problem.fits(x) else None

    def fractional_bales(self, solution: Solution) -> Floats:
        """[b, p]. Within a lot the blends take the piles in turn, which leaves few fractions."""
        assert solution.values is not None
        mixes = self.problem.mixes
        x = np.zeros((len(mixes), len(self.problem.piles)))
        for index, lot in enumerate(self.lots):
            wanted = np.cumsum([0, *(mixes * solution.values[self.x[:, index]])])
            given = np.cumsum([0, *solution.values[self.used[lot]]])
            overlap = np.minimum(wanted[1:, None], given[1:]) - np.maximum(wanted[:-1, None], given[:-1])
            x[:, lot] = np.maximum(overlap, 0) / mixes[:, None]
        return x


def _lots(problem: Problem, pooled: bool) -> list[list[int]]:
    origins = [k == "origin" for k, _name in problem.classes]
    origin_is_ruled = any(
        ((low > 0) | (high < problem.size[:, None]))[:, origins].any()
        for low, high in (problem.limit, problem.step)
    )
    lots = defaultdict(list)
    for p, pile in enumerate(problem.piles):
        lots[pile[:4] if pooled and not origin_is_ruled else pile[:]].append(p)
    return list(lots.values())
