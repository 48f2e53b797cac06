"""A seeded tabu search over swaps of one bale for another within a blend."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from blend.planning.problem import Ints, Problem
from blend.planning.swaps import PILE_TIE, Swaps

SEED = 2005
BATCH_CELLS = 12_000  # swaps scored at once; past this, the blends take turns
TENURE = (2, 8)
PATIENCE = 300
MOVES = 2000


def search(problem: Problem, x: Ints, report: Callable[[float], None], moves: int | None = None) -> Ints:
    """The best plan met in a fixed number of moves, so that the same input gives the same plan."""
    swaps, random = Swaps(problem, x), np.random.default_rng(SEED)
    moves = moves or MOVES
    batches = _batches(problem)
    tenures = random.integers(*TENURE, size=(moves, 2)) * len(batches)
    may_leave, may_enter = np.zeros_like(x), np.zeros_like(x)  # from which move on
    best, best_rank = x, problem.rank(x)
    above_best, last_gain = 0.0, 0
    for move in range(moves):
        if move % 250 == 0:
            report(move / moves)
        if move - last_gain > PATIENCE * len(batches):
            swaps.reset(best)
            above_best, last_gain = 0.0, move
        batch = batches[move % len(batches)]
        leaving = (swaps.x[batch] > 0) & (may_leave[batch] <= move)
        entering = (swaps.left >= problem.mixes[batch, None]) & (may_enter[batch] <= move)
        blends, outs, cost = swaps.costs(batch, leaving, entering)
        if not cost.size:
            continue
        row, into = divmod(int(cost.argmin()), cost.shape[1])
        if cost[row, into] > swaps.unit:
            continue
        b, out = int(blends[row]), int(outs[row])
        swaps.swap(b, out, into)
        may_enter[b, out], may_leave[b, into] = move + 1 + tenures[move]
        above_best += cost[row, into]
        if above_best < -PILE_TIE * swaps.unit / 100 and (rank := problem.rank(swaps.x)) < best_rank:
            best, best_rank, above_best, last_gain = swaps.x.copy(), rank, 0.0, move
    return best


def _batches(problem: Problem) -> list[slice]:
    blends, piles = problem.previous_piles.shape
    cells = np.minimum(problem.size, piles / 2).mean() * piles
    together = int(np.clip(BATCH_CELLS // cells, 1, blends))
    return [slice(first, first + together) for first in range(0, blends, together)]
