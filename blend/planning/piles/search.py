"""A seeded tabu search that swaps bales within a blend and trades them between blends.

It works in rounds: a few random swaps shake the plan, and the best moves that are not tabu settle it.
All its limits are counts of work, so the same input gives the same plan.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from blend.domain.program import Floats, Ints
from blend.planning.piles.parameters import DEFAULT_PARAMETERS, SearchParameters
from blend.planning.piles.problem import Problem
from blend.planning.piles.swaps import Costs, Swaps


class _Move(NamedTuple):
    swaps: list[tuple[int, int, int]]  # blend, pile out, pile in
    cost: float
    noisy_cost: float  # by which moves are chosen


_NO_MOVE = _Move([], np.inf, np.inf)


class _Walk:
    def __init__(self, problem: Problem, x: Ints, parameters: SearchParameters) -> None:
        self.problem, self.parameters = problem, parameters
        self.swaps, self.random = Swaps(problem, x, parameters), np.random.default_rng(parameters.seed)
        blends, piles = x.shape
        rows = max(1.0, np.count_nonzero(x) / blends)
        self.swapping = int(np.clip(parameters.swap_cells // (rows * piles), 1, blends))
        self.trading = int(min(max(2, parameters.trade_rows // rows), blends))
        self.turns = -(-blends // self.swapping)  # moves that it takes to look at every blend
        self.everyone, self.scale = np.arange(blends), float(problem.weight.max())
        self.noise = self.random.gumbel(size=2 * int(problem.size.sum())) * self.scale
        self.may_leave, self.may_enter = np.zeros_like(x), np.zeros_like(x)  # from which move on
        self.clock, self.cost_above_best = 0, 0.0
        self.best, self.best_rank = x, problem.rank(x)
        self.negligible = parameters.negligible * self.scale
        self.tiny = parameters.pile_tie * self.swaps.unit / 100

    def restart(self, x: Ints, cost_above_best: float) -> None:
        self.swaps.reset(x)
        self.cost_above_best = cost_above_best
        self.may_leave[:] = self.may_enter[:] = 0

    def _some(self, count: int) -> Ints:
        return (
            self.everyone if count == len(self.everyone) else self.random.permutation(self.everyone)[:count]
        )

    def _costs(self, scorer: Callable[..., Costs], blends: Ints) -> Costs:
        leaving = (self.swaps.x.take(blends, 0) > 0) & (self.may_leave.take(blends, 0) <= self.clock)
        return scorer(blends, leaving, self.may_enter.take(blends, 0) <= self.clock)

    def _pick(self, cost: Floats, noise: float) -> tuple[int, int, float]:
        """Noise goes on each row's best alone, which is far cheaper than on every cell."""
        columns = cost.argmin(axis=1)
        start = int(self.random.integers(len(self.noise) // 2))
        noisy_cost = cost[np.arange(len(cost)), columns] - noise * self.noise[start : start + len(cost)]
        row = int(noisy_cost.argmin())
        return row, int(columns[row]), float(noisy_cost[row])

    def best_swap(self, blends: Ints, noise: float) -> _Move:
        b, out, cost = self._costs(self.swaps.swap_costs, blends)
        if not cost.size:
            return _NO_MOVE
        row, into, noisy_cost = self._pick(cost, noise)
        return _Move([(int(b[row]), int(out[row]), into)], float(cost[row, into]), noisy_cost)

    def best_trade(self, noise: float) -> _Move:
        b, out, cost = self._costs(self.swaps.trade_costs, self._some(self.trading))
        if not cost.size:
            return _NO_MOVE
        if noise:  # trades that change nothing would take every turn
            np.putmask(cost, (cost < self.negligible) & (cost > -self.negligible), np.inf)
        one, other, noisy_cost = self._pick(cost, noise)
        swaps = [(int(b[i]), int(out[i]), int(out[j])) for i, j in ((one, other), (other, one))]
        return _Move(swaps, float(cost[one, other]), noisy_cost)

    def make(self, move: _Move, tenure: int) -> None:
        self.clock += 1
        if move.cost > self.swaps.unit:  # it would add a breach
            return
        for b, out, into in move.swaps:
            self.swaps.swap(b, out, into)
            self.may_enter[b, out] = self.may_leave[b, into] = self.clock + tenure
        self.cost_above_best += move.cost

    def keep_if_best(self) -> bool:
        if self.cost_above_best < -self.tiny and (rank := self.problem.rank(self.swaps.x)) < self.best_rank:
            self.best, self.best_rank, self.cost_above_best = self.swaps.x.copy(), rank, 0.0
            return True
        return False

    def shake(self) -> None:
        """Shakes mostly the blends with large orders: their swaps are too dear to come up by themselves."""
        orders = self.problem.orders
        for b in self.random.choice(len(orders), self.parameters.shakes, p=orders / orders.sum()):
            _b, out, cost = self._costs(self.swaps.swap_costs, np.array([b]))
            noise = self.parameters.shake_noise * orders[b] * self.scale * self.random.gumbel(size=cost.shape)
            move = _NO_MOVE
            if cost.size:
                row, into = divmod(int((cost - noise).argmin()), cost.shape[1])
                move = _Move([(b, int(out[row]), into)], float(cost[row, into]), 0.0)
            self.make(move, self.parameters.shake_tenure * self.turns)

    def settle(self, until: int, report: Callable[[float], None]) -> tuple[Ints, float]:
        """Returns the lowest other plan that it met, with its cost above the best; or a new best one."""
        lowest, idle = (self.best, np.inf), 0
        while (idle := idle + 1) <= self.parameters.idle_moves * self.turns and self.clock < until:
            if self.clock % 200 == 0:
                report(self.clock / until)
            move = self.best_swap(self._some(self.swapping), self.parameters.noise)
            if move.cost > -self.negligible and self.clock % 2 and self.trading > 1:
                move = min(move, self.best_trade(self.parameters.noise), key=lambda move: move.noisy_cost)
            self.make(move, int(self.random.integers(*self.parameters.tenure)) * self.turns)
            gain = -self.cost_above_best
            if self.keep_if_best():
                lowest, idle = (self.best, 0.0), 0 if gain > self.negligible else idle
            elif self.negligible < self.cost_above_best < lowest[1]:
                lowest = self.swaps.x.copy(), self.cost_above_best
        return lowest

    def polish(self, moves: int) -> None:
        """Moves only downhill and without noise, so that ties go toward the previous mixes."""
        self.restart(self.best, 0.0)
        idle = 0
        for _move in range(moves):
            move = self.best_swap(self._some(self.swapping), 0)
            if self.trading > 1:
                move = min(move, self.best_trade(0), key=lambda move: move.noisy_cost)
            if move.cost < -self.tiny:
                self.make(move, 0)
                idle = 0
            elif (idle := idle + 1) >= self.parameters.idle_polishing_moves * self.turns:
                break
        self.keep_if_best()


def search(
    problem: Problem,
    x: Ints,
    report: Callable[[float], None],
    parameters: SearchParameters = DEFAULT_PARAMETERS,
) -> Ints:
    walk = _Walk(problem, x, parameters)
    moves = min(
        parameters.base_moves + parameters.moves_per_cell * x.size,
        parameters.moves_per_turn * walk.turns,
        parameters.most_moves,
    )
    while walk.clock < moves:
        x, cost_above_best = walk.settle(moves, report)
        walk.restart(
            *((x, cost_above_best) if cost_above_best < parameters.leeway * walk.scale else (walk.best, 0.0))
        )
        walk.shake()
    walk.polish(moves // 10 + parameters.polishing_moves)
    return walk.best
