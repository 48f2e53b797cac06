"""The published rounding step (Zago, 2005): from split bales to whole ones."""

from __future__ import annotations

import numpy as np

from blend.domain.program import Floats, Ints
from blend.planning.piles.problem import Problem


def round_bales(problem: Problem, relaxed: Floats) -> Ints:
    """No pile is overdrawn. A mix stays short only if no pile left can supply all its blend's mixes."""
    orders = problem.orders
    x = np.floor(relaxed + 1e-6).astype(np.int64)
    left = problem.stock - orders @ x
    short = problem.size - x.sum(axis=1)

    def give(b: int, p: int) -> None:
        x[b, p] += 1
        left[p] -= orders[b]
        short[b] -= 1

    fractions = (relaxed - x).round(6)
    ranked = sorted(np.argwhere(fractions > 0).tolist(), key=lambda at: (-fractions[*at], -orders[at[0]]))
    refused: dict[int, list[int]] = {b: [] for b in range(len(orders))}
    for b, p in ranked:
        if short[b] > 0 and left[p] >= orders[b]:
            give(b, p)
        else:
            refused[b].append(p)

    # The last resort: the pile nearest to one that the blend wanted and did not get.
    for b in np.argsort(-orders, kind="stable").tolist():
        wanted = refused[b] or [int(relaxed[b].argmax())]
        for turn in range(short[b]):
            able = np.flatnonzero(left >= orders[b]).tolist()
            if able:
                like = problem.piles[wanted[turn % len(wanted)]]
                give(b, min(able, key=lambda p: (problem.scheme.distance(like, problem.piles[p]), -left[p])))
    return x
