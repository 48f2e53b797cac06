"""A seeded tabu search that swaps bales within a blend and trades them between blends.

It works in rounds: a few random swaps shake the plan, and the best moves that are not tabu settle it.
All its limits are counts of work, so the same input gives the same plan.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from blend.planning.problem import Floats, Ints, Problem
from blend.planning.swaps import PILE_TIE, Costs, Swaps

SEED = 2005
SWAP_CELLS, EXCHANGE_ROWS = 20_000, 170  # scored at once; past these, some blends are drawn by lot
LEAST_MOVES, MOST_MOVES = 900, 1500  # for a mill of a few blends, and for a company
SHAKES, SETTLING = 3, 16  # moves in a round
TENURE, SHAKE_TENURE = (1, 5), 8
# In units of the largest weight.
NOISE, SHAKE_NOISE, LEEWAY = 0.05, 1.3, 5.0


class _Move(NamedTuple):
    swaps: list[tuple[int, int, int]]  # blend, pile out, pile in
    cost: float
    appeal: float  # the cost with noise, by which moves are chosen


_NO_MOVE = _Move([], np.inf, np.inf)


class _Walk:
    def __init__(self, problem: Problem, x: Ints) -> None:
        self.problem, self.swaps, self.random = problem, Swaps(problem, x), np.random.default_rng(SEED)
        blends, piles = x.shape
        rows = max(1.0, np.count_nonzero(x) / blends)
        self.swapping = int(np.clip(SWAP_CELLS // (rows * piles), 1, blends))
        self.trading = int(min(max(2, EXCHANGE_ROWS // rows), blends))
        self.turns = -(-blends // self.swapping)  # moves that it takes to look at every blend
        self.everyone, self.scale = np.arange(blends), float(problem.weight.max())
        self.noise = self.random.gumbel(size=2 * int(problem.size.sum())) * self.scale
        self.may_leave, self.may_enter = np.zeros_like(x), np.zeros_like(x)  # from which move on
        self.clock, self.height = 0, 0.0  # the cost above the best plan's
        self.best, self.best_rank = x, problem.rank(x)
        self.tiny = PILE_TIE * self.swaps.unit / 100

    def restart(self, x: Ints, height: float) -> None:
        self.swaps.reset(x)
        self.height = height
        self.may_leave[:] = self.may_enter[:] = 0

    def _some(self, count: int) -> Ints:
        return (
            self.everyone if count == len(self.everyone) else self.random.permutation(self.everyone)[:count]
        )

    def _costs(self, scorer: Callable[..., Costs], blends: Ints) -> Costs:
        leaving = (self.swaps.x[blends] > 0) & (self.may_leave[blends] <= self.clock)
        return scorer(blends, leaving, self.may_enter[blends] <= self.clock)

    def _pick(self, cost: Floats, noise: float) -> tuple[int, int, float]:
        """Noise goes on each row's best alone, which is far cheaper than on every cell."""
        columns = cost.argmin(axis=1)
        start = int(self.random.integers(len(self.noise) // 2))
        appeal = cost[np.arange(len(cost)), columns] - noise * self.noise[start : start + len(cost)]
        row = int(appeal.argmin())
        return row, int(columns[row]), float(appeal[row])

    def best_swap(self, blends: Ints, noise: float) -> _Move:
        b, out, cost = self._costs(self.swaps.swap_costs, blends)
        if not cost.size:
            return _NO_MOVE
        row, into, appeal = self._pick(cost, noise)
        return _Move([(int(b[row]), int(out[row]), into)], float(cost[row, into]), appeal)

    def best_exchange(self, noise: float) -> _Move:
        b, out, cost = self._costs(self.swaps.exchange_costs, self._some(self.trading))
        if not cost.size:
            return _NO_MOVE
        if noise:  # trades that change nothing would take every turn
            cost[np.abs(cost) < 1e-4 * self.scale] = np.inf
        one, other, appeal = self._pick(cost, noise)
        swaps = [(int(b[i]), int(out[i]), int(out[j])) for i, j in ((one, other), (other, one))]
        return _Move(swaps, float(cost[one, other]), appeal)

    def make(self, move: _Move, tenure: int) -> None:
        self.clock += 1
        if move.cost > self.swaps.unit:  # it would add a breach
            return
        for b, out, into in move.swaps:
            self.swaps.swap(b, out, into)
            self.may_enter[b, out] = self.may_leave[b, into] = self.clock + tenure
        self.height += move.cost

    def keep_if_best(self) -> bool:
        if self.height < -self.tiny and (rank := self.problem.rank(self.swaps.x)) < self.best_rank:
            self.best, self.best_rank, self.height = self.swaps.x.copy(), rank, 0.0
            return True
        return False

    def shake(self) -> None:
        """Mostly the blends with large orders: their swaps are too dear to come up by themselves."""
        mixes = self.problem.mixes
        for b in self.random.choice(len(mixes), SHAKES, p=mixes / mixes.sum()):
            _b, out, cost = self._costs(self.swaps.swap_costs, np.array([b]))
            noise = SHAKE_NOISE * mixes[b] * self.scale * self.random.gumbel(size=cost.shape)
            move = _NO_MOVE
            if cost.size:
                row, into = divmod(int((cost - noise).argmin()), cost.shape[1])
                move = _Move([(b, int(out[row]), into)], float(cost[row, into]), 0.0)
            self.make(move, SHAKE_TENURE * self.turns)

    def settle(self, until: int, report: Callable[[float], None]) -> tuple[Ints, float]:
        """Returns the lowest other plan that it met, with its height; or a new best one."""
        lowest, idle = (self.best, np.inf), 0
        while (idle := idle + 1) <= SETTLING * self.turns and self.clock < until:
            if self.clock % 200 == 0:
                report(self.clock / until)
            move = self.best_swap(self._some(self.swapping), NOISE)
            if move.cost > -1e-4 * self.scale and self.clock % 2 and self.trading > 1:
                move = min(move, self.best_exchange(NOISE), key=lambda own: own.appeal)
            self.make(move, int(self.random.integers(*TENURE)) * self.turns)
            gain = -self.height
            if self.keep_if_best():
                lowest, idle = (self.best, 0.0), 0 if gain > 1e-4 * self.scale else idle
            elif 1e-4 * self.scale < self.height < lowest[1]:
                lowest = self.swaps.x.copy(), self.height
        return lowest

    def polish(self, moves: int) -> None:
        """Only downhill and without noise, so that ties go toward the previous mixes."""
        self.restart(self.best, 0.0)
        idle = 0
        for _move in range(moves):
            move = self.best_swap(self._some(self.swapping), 0)
            if self.trading > 1:
                move = min(move, self.best_exchange(0), key=lambda own: own.appeal)
            if move.cost < -self.tiny:
                self.make(move, 0)
                idle = 0
            elif (idle := idle + 1) >= 3 * self.turns:
                break
        self.keep_if_best()


def search(problem: Problem, x: Ints, report: Callable[[float], None]) -> Ints:
    walk = _Walk(problem, x)
    moves = min(50 + 10 * x.size, LEAST_MOVES * walk.turns, MOST_MOVES)
    while walk.clock < moves:
        x, height = walk.settle(moves, report)
        walk.restart(*((x, height) if height < LEEWAY * walk.scale else (walk.best, 0.0)))
        walk.shake()
    walk.polish(moves // 10 + 20)
    return walk.best
