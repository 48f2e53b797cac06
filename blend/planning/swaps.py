"""A plan under change, and what every swap of one bale for another would cost.

The cost of a plan is a sum over classes and groups. So a swap costs what taking one bale out costs, plus what
putting the other in costs, less both for each class or group that the two share, since that count stays.

An example, with one mix ordered, a weight of 1 on every group, and nothing but drift to pay for. The mix has
taken 2 bales too many of micronaire F, 2 too few of M, and exactly its part of type E:

    group           residual   one bale fewer   one bale more
    micronaire F       +2           -1               +1
    micronaire M       -2           +1               -1
    type E              0           +1               +1

Taking out a bale of E05F costs -1 + 1 = 0, and putting in one of E05M costs -1 + 1 = 0. Both are of type E,
so its +1 and +1 are never paid, and the swap costs 0 + 0 - 2 = -2.

Which classes two piles share is their likeness, a bit for each characteristic. The saving depends only on the
pile that leaves and on those bits, so it is worked out once for each pattern of bits and then looked up for
every pile that may enter.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from blend.domain.classes import CHARACTERISTICS
from blend.planning.parameters import DEFAULT_PARAMETERS, SearchParameters
from blend.planning.problem import Flags, Floats, Ints, Problem, Range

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
    """The cost is the objective, with breaches heavily penalised and ties faintly."""

    def __init__(self, problem: Problem, x: Ints, parameters: SearchParameters = DEFAULT_PARAMETERS) -> None:
        self.problem, self.parameters = problem, parameters
        blends, classes = problem.previous.shape
        self.unit = (
            float(problem.orders.max() * (problem.weight.max() * _FEATURES + problem.cost.max())) or 1.0
        )
        if guide := problem.guide:
            spans = np.ptp(guide.value, axis=0)
            self.unit += float(
                (2 * problem.size * (guide.weight @ spans**2 + guide.part_weight.max(axis=1))).max()
            )
        self._features = np.hstack([problem.class_of, classes + problem.group_of]).T.copy()
        self._class_cost = self._class_costs()
        self._cells = np.arange(blends * classes).reshape(blends, classes) * self._class_cost.shape[-1] + 1
        self._likeness, self._shared = _likeness(problem)
        self._other_group = 1 - self._shared[_CLASSES:]
        self._pile_tie = parameters.pile_tie * self.unit * problem.has_previous[:, None]
        self._reach = np.ptp(problem.sum_bounds.value, axis=0)
        self._moved = problem.orders[:, None, None] * np.array([[-1.0], [1.0]])
        self._class_moves = np.zeros((blends, 2, classes))
        self._pile_moves = np.zeros((blends, 2, len(problem.piles)))
        self._near_bound = np.zeros((blends, len(problem.sum_bounds.gives_way)), dtype=bool)
        self.reset(x)

    def _penalty(self, gives_way: str) -> float:
        return float(getattr(self.parameters.breach_penalties, gives_way))

    def _class_costs(self) -> Floats:
        """[b, c, n + 1]: the cost of holding n bales of a class, for n from -1."""
        problem = self.problem
        counts = np.arange(-1, problem.size.max() + 2)[:, None, None]
        tie = self.parameters.class_tie * self.unit * problem.has_previous[:, None]
        change = (problem.steadiness + tie) * np.abs(counts - problem.previous)
        penalty = sum(
            self._penalty(gives_way) * bales.excess(counts) for gives_way, bales in problem.share_bounds
        )
        return np.moveaxis(change + self.unit * penalty, 0, -1).copy()

    def reset(self, x: Ints) -> None:
        self.x = x.copy()
        self.left = self.problem.stock - self.problem.orders @ x
        self._counts = self.problem.class_counts(x)
        self._residuals = self.problem.residuals(x)
        self._sums = x @ self.problem.sum_bounds.value
        for b in range(len(x)):
            self._refresh(b)

    def swap(self, b: int, out: int, into: int) -> None:
        problem, orders = self.problem, self.problem.orders[b]
        for p, bales in ((out, -1), (into, 1)):
            self.x[b, p] += bales
            self.left[p] -= bales * orders
            self._counts[b][problem.class_of[p]] += bales
            self._residuals[problem.group_of[p]] += bales * orders
        self._sums[b] += problem.sum_bounds.value[into] - problem.sum_bounds.value[out]
        self._refresh(b)

    def _refresh(self, b: int) -> None:
        """What one bale fewer, and one more, costs blend b for each class and pile."""
        problem, cells = self.problem, self._cells[b] + self._counts[b]
        self._class_moves[b] = self._class_cost.take(cells + _DOWN_UP) - self._class_cost.take(cells)
        away = self.x[b] - problem.previous_piles[b]
        self._pile_moves[b] = (
            self._pile_tie[b] * (np.abs(away + _DOWN_UP) - np.abs(away)) + self._moved[b] * problem.cost
        )
        for gives_way, most in problem.pile_bounds:
            over = self.x[b] - most[b]
            more_broken = np.maximum(over + _DOWN_UP, 0) - np.maximum(over, 0)
            self._pile_moves[b] += self._penalty(gives_way) * self.unit * more_broken
        if guide := problem.guide:  # all but the product of the two bales' values
            pull = guide.value @ (2 * guide.weight[b] * (self.x[b] @ guide.value - guide.goal[b]))
            pull += 2 * guide.part_weight[b] * (self.x[b] - guide.part[b])
            self._pile_moves[b] += _DOWN_UP * pull + guide.value**2 @ guide.weight[b] + guide.part_weight[b]
        sums = self._sums[b]
        self._near_bound[b] = (
            np.minimum(sums - problem.sum_bounds.sums.low[b], problem.sum_bounds.sums.high[b] - sums)
            < self._reach
        )

    def swap_costs(self, blends: Ints, leaving: Flags, entering: Flags) -> Costs:
        """[row, p]: a row's blend gives up a bale of the row's pile, and takes one of pile p."""
        problem, residuals = self.problem, self._residuals
        group_moves = (np.abs(residuals + self._moved[blends]) - np.abs(residuals)) * problem.weight
        moves = np.concatenate([self._class_moves[blends], group_moves], axis=2)
        into = moves[:, 1].take(self._features, axis=1).sum(axis=1) + self._pile_moves[blends, 1]
        into[~entering | (self.left < problem.orders[blends, None])] = np.inf
        slot, out = leaving.nonzero()  # a slot is a place in `blends`
        b = blends[slot]
        by_likeness = self._by_likeness(moves, slot, b, out, _FEATURES)
        cost = by_likeness.take(self._likeness[out] + np.arange(0, by_likeness.size, _SAME_PILE + 1)[:, None])
        cost += into[slot]
        self._add_sum_penalty(cost, b, out, problem.sum_bounds.value)
        if guide := problem.guide:
            cost -= (2 * guide.weight[b] * guide.value[out]) @ guide.value.T
        return Costs(b, out, cost)

    def trade_costs(self, blends: Ints, leaving: Flags, entering: Flags) -> Costs:
        """[row, row]: two blends trade a bale each.

        The stock then moves by the difference of their orders, which is a finer step than any one swap.
        """
        problem, moves = self.problem, self._class_moves[blends]
        slot, out = leaving.nonzero()
        b, orders = blends[slot], problem.orders[blends]
        # [row, other blend]: bales of the row's pile that go back to stock
        returned = orders[slot, None] - orders
        groups = problem.group_of[out][:, None]
        residuals = self._residuals[groups]
        drift = (np.abs(residuals - returned[:, :, None]) - np.abs(residuals)) * problem.weight[groups]
        by_likeness = drift @ self._other_group + self._by_likeness(moves, slot, b, out, _CLASSES)[:, None]
        by_likeness[(slot[:, None] == np.arange(len(blends))) | (self.left[out, None] + returned < 0)] = (
            np.inf
        )
        into = (
            moves[:, 1].take(self._features[:_CLASSES, out], axis=1).sum(axis=1)
            + self._pile_moves[blends, 1][:, out]
        )
        into[~entering[:, out]] = np.inf
        cells = np.arange(len(b))[:, None] * len(blends) + slot
        half = by_likeness.take(cells * (_SAME_PILE + 1) + self._likeness[out][:, out])
        half += into[slot]
        self._add_sum_penalty(half, b, out, problem.sum_bounds.value[out])
        if guide := problem.guide:
            half -= (2 * guide.weight[b] * guide.value[out]) @ guide.value[out].T
        return Costs(b, out, half + half.T)

    def _by_likeness(self, moves: Floats, slot: Ints, b: Ints, out: Ints, features: int) -> Floats:
        """[row, bits]: taking the row's bale out, less what is saved on the features that the other bale shares."""
        cells = self._features[:features, out] + slot * moves[0].size
        less = moves.take(cells)
        both = less + moves.take(cells + moves.shape[2])
        cost: Floats = (less.sum(axis=0) + self._pile_moves[b, 0, out])[:, None] - both.T @ self._shared[
            :features
        ]
        cost[:, _SAME_PILE] = np.inf
        return cost

    def _add_sum_penalty(self, cost: Floats, b: Ints, out: Ints, incoming: Floats) -> None:
        """Only for the sums that lie within one swap of a bound, or beyond it."""
        gives_way, value, (low, high) = self.problem.sum_bounds
        for s in np.flatnonzero(self._near_bound.any(axis=0)):
            rows = self._near_bound[b, s].nonzero()[0]
            if len(rows):
                blends = b[rows]
                now, within = self._sums[blends, s, None], Range(low[blends, s, None], high[blends, s, None])
                after = now + (incoming[:, s] - value[out[rows], s, None])
                more_broken = (within.excess(after) - within.excess(now)).round(7)
                cost[rows] += self._penalty(gives_way[s]) * self.unit * more_broken


def _likeness(problem: Problem) -> tuple[np.ndarray, Floats]:
    """[p, q]: a bit for each class that two piles share. [feature, bits]: is the feature then shared?"""
    piles = len(problem.piles)
    likeness = np.zeros((piles, piles), dtype=np.uint8)
    for k, column in enumerate(problem.class_of.T):
        likeness |= (column[:, None] == column).view(np.uint8) << k
    same_class = (np.arange(_SAME_PILE + 1) >> np.arange(len(CHARACTERISTICS))[:, None]) & 1
    same_group = same_class * same_class[-1] if problem.per_origin else same_class
    return likeness, np.vstack([same_class, same_group]).astype(float)
