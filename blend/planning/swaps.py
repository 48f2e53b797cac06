"""A plan under change, and what every swap of one bale for another would cost."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from blend.domain.classes import AVERAGED, CHARACTERISTICS
from blend.planning.problem import Flags, Floats, Ints, Problem, Range

# In units of the most that one swap can gain, so that no gain pays for a breach.
STEP_PENALTY, LIMIT_PENALTY, MEAN_PENALTY = 10.0, 2e3, 1e8
CLASS_TIE, PILE_TIE = 1e-7, 1e-9

_CLASSES = len(CHARACTERISTICS)
_FEATURES = 2 * _CLASSES  # a pile has a class and a group in each characteristic
_SAME_PILE = 2**_CLASSES - 1
_DOWN_UP = np.array([[-1], [1]])


class Costs(NamedTuple):
    """A row for each pile that may leave a blend's mix. Moves that are not allowed cost infinity."""

    blend: Ints
    pile: Ints
    cost: Floats


class Swaps:
    """The cost is the objective, with breaches heavily penalised and ties faintly.

    It is a sum over classes and groups. So a swap costs what taking one pile out costs, plus what
    putting the other in costs, less both for each class or group that the two share.
    """

    def __init__(self, problem: Problem, x: Ints) -> None:
        self.problem = problem
        blends, classes = problem.previous.shape
        self.unit = (
            float(problem.mixes.max() * (problem.weight.max() * _FEATURES + problem.cost.max())) or 1.0
        )
        self._features = np.hstack([problem.class_of, classes + problem.group_of]).T.copy()
        self._class_cost = self._class_costs()
        self._cells = np.arange(blends * classes).reshape(blends, classes) * self._class_cost.shape[-1] + 1
        self._likeness, self._shared = _likeness(problem)
        self._other_group = 1 - self._shared[_CLASSES:]
        self._pile_tie = PILE_TIE * self.unit * problem.has_previous[:, None]
        self._reach = np.ptp(problem.midpoint, axis=0)
        self._moved = problem.mixes[:, None, None] * np.array([[-1.0], [1.0]])
        self._class_moves = np.zeros((blends, 2, classes))
        self._pile_moves = np.zeros((blends, 2, len(problem.piles)))
        self._mean_matters = np.zeros((blends, len(AVERAGED)), dtype=bool)
        self.reset(x)

    def _class_costs(self) -> Floats:
        """[b, c, n + 1]: the cost of holding n bales of a class, for n from -1."""
        problem = self.problem
        counts = np.arange(-1, problem.size.max() + 2)[:, None, None]
        tie = CLASS_TIE * self.unit * problem.has_previous[:, None]
        change = (problem.steadiness + tie) * np.abs(counts - problem.previous)
        penalty = STEP_PENALTY * problem.step.excess(counts) + LIMIT_PENALTY * problem.limit.excess(counts)
        return np.moveaxis(change + self.unit * penalty, 0, -1).copy()

    def reset(self, x: Ints) -> None:
        self.x = x.copy()
        self.left = self.problem.stock - self.problem.mixes @ x
        self._counts = self.problem.class_counts(x)
        self._residuals = self.problem.residuals(x)
        self._sums = x @ self.problem.midpoint
        for b in range(len(x)):
            self._refresh(b)

    def swap(self, b: int, out: int, into: int) -> None:
        problem, mixes = self.problem, self.problem.mixes[b]
        for p, bales in ((out, -1), (into, 1)):
            self.x[b, p] += bales
            self.left[p] -= bales * mixes
            self._counts[b][problem.class_of[p]] += bales
            self._residuals[problem.group_of[p]] += bales * mixes
        self._sums[b] += problem.midpoint[into] - problem.midpoint[out]
        self._refresh(b)

    def _refresh(self, b: int) -> None:
        """What one bale fewer, and one more, costs blend b for each class and pile."""
        problem, cells = self.problem, self._cells[b] + self._counts[b]
        self._class_moves[b] = self._class_cost.take(cells + _DOWN_UP) - self._class_cost.take(cells)
        away = self.x[b] - problem.previous_piles[b]
        self._pile_moves[b] = (
            self._pile_tie[b] * (np.abs(away + _DOWN_UP) - np.abs(away)) + self._moved[b] * problem.cost
        )
        sums = self._sums[b]
        self._mean_matters[b] = (
            np.minimum(sums - problem.mean.low[b], problem.mean.high[b] - sums) < self._reach
        )

    def swap_costs(self, blends: Ints, leaving: Flags, entering: Flags) -> Costs:
        """[row, p]: a row's blend gives up a bale of the row's pile, and takes one of pile p."""
        problem, residuals = self.problem, self._residuals
        group_moves = (np.abs(residuals + self._moved[blends]) - np.abs(residuals)) * problem.weight
        moves = np.concatenate([self._class_moves[blends], group_moves], axis=2)
        into = moves[:, 1].take(self._features, axis=1).sum(axis=1) + self._pile_moves[blends, 1]
        into[~entering | (self.left < problem.mixes[blends, None])] = np.inf
        own, out = leaving.nonzero()
        b = blends[own]
        by_likeness = self._by_likeness(moves, own, b, out, _FEATURES)
        cost = by_likeness.take(self._likeness[out] + np.arange(0, by_likeness.size, _SAME_PILE + 1)[:, None])
        cost += into[own]
        self._add_mean_penalty(cost, b, out, problem.midpoint)
        return Costs(b, out, cost)

    def exchange_costs(self, blends: Ints, leaving: Flags, entering: Flags) -> Costs:
        """[row, row]: two blends trade a bale each.

        The stock then moves by the difference of their orders, which is a finer step than any one swap.
        """
        problem, moves = self.problem, self._class_moves[blends]
        own, out = leaving.nonzero()
        b, mixes = blends[own], problem.mixes[blends]
        returned = (
            mixes[own, None] - mixes
        )  # [row, other blend]: bales of the row's pile that go back to stock
        groups = problem.group_of[out][:, None]
        residuals = self._residuals[groups]
        drift = (np.abs(residuals - returned[:, :, None]) - np.abs(residuals)) * problem.weight[groups]
        by_likeness = drift @ self._other_group + self._by_likeness(moves, own, b, out, _CLASSES)[:, None]
        by_likeness[(own[:, None] == np.arange(len(blends))) | (self.left[out, None] + returned < 0)] = np.inf
        into = (
            moves[:, 1].take(self._features[:_CLASSES, out], axis=1).sum(axis=1)
            + self._pile_moves[blends, 1][:, out]
        )
        into[~entering[:, out]] = np.inf
        cells = np.arange(len(b))[:, None] * len(blends) + own
        half = by_likeness.take(cells * (_SAME_PILE + 1) + self._likeness[out][:, out])
        half += into[own]
        self._add_mean_penalty(half, b, out, problem.midpoint[out])
        return Costs(b, out, half + half.T)

    def _by_likeness(self, moves: Floats, own: Ints, b: Ints, out: Ints, features: int) -> Floats:
        """[row, bits]: taking the row's bale out, less what is saved on the features that the other bale shares."""
        cells = self._features[:features, out] + own * moves[0].size
        less = moves.take(cells)
        both = less + moves.take(cells + moves.shape[2])
        cost: Floats = (less.sum(axis=0) + self._pile_moves[b, 0, out])[:, None] - both.T @ self._shared[
            :features
        ]
        cost[:, _SAME_PILE] = np.inf
        return cost

    def _add_mean_penalty(self, cost: Floats, b: Ints, out: Ints, incoming: Floats) -> None:
        problem = self.problem
        for m in range(len(AVERAGED)) if self._mean_matters.any() else ():
            rows = self._mean_matters[b, m].nonzero()[0]
            if len(rows):
                own = b[rows]
                now = self._sums[own, m, None]
                within = Range(problem.mean.low[own, m, None], problem.mean.high[own, m, None])
                after = now + (incoming[:, m] - problem.midpoint[out[rows], m, None])
                cost[rows] += MEAN_PENALTY * self.unit * (within.excess(after) - within.excess(now)).round(7)


def _likeness(problem: Problem) -> tuple[np.ndarray, Floats]:
    """[p, q]: a bit for each class that two piles share. [feature, bits]: is the feature then shared?"""
    piles = len(problem.piles)
    likeness = np.zeros((piles, piles), dtype=np.uint8)
    for k, column in enumerate(problem.class_of.T):
        likeness |= (column[:, None] == column).view(np.uint8) << k
    same_class = (np.arange(_SAME_PILE + 1) >> np.arange(len(CHARACTERISTICS))[:, None]) & 1
    same_group = same_class * same_class[-1] if problem.per_origin else same_class
    return likeness, np.vstack([same_class, same_group]).astype(float)
