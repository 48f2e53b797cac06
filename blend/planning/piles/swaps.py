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

The arrays are small and the moves many, so the time goes into calling NumPy. Hence `take`, which costs a
fraction of indexing with an array.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from blend.domain.classes import CHARACTERISTICS
from blend.domain.program import Flags, Floats, Ints
from blend.planning.piles.parameters import DEFAULT_PARAMETERS, SearchParameters
from blend.planning.piles.problem import Problem, Range

_CLASSES = len(CHARACTERISTICS)
_FEATURES = 2 * _CLASSES  # a pile has a class and a group in each characteristic
_SAME_PILE = 2**_CLASSES - 1
_DOWN_UP = np.array([[-1], [1]])
_DOWN_STAY_UP = np.array([[-1], [0], [1]])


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
        cells = np.arange(blends * classes).reshape(blends, 1, classes) * self._class_cost.shape[-1] + 1
        self._cells = cells + _DOWN_STAY_UP
        self._class_marks = _marks(problem.class_of, classes)
        self._group_marks = _marks(problem.group_of, len(problem.weight)).astype(float)
        self._likeness, self._shared = _likeness(problem)
        self._other_group = 1 - self._shared[_CLASSES:]
        self._pile_tie = parameters.pile_tie * self.unit * problem.has_previous[:, None]
        self._reach = np.ptp(problem.sum_bounds.value, axis=0)
        self._moved = problem.orders[:, None, None] * np.array([[-1.0], [1.0]])
        self._price_moves = self._moved * problem.cost
        self._index_room, self._cost_room = np.zeros(0, dtype=np.intp), np.zeros(0)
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
        counts = self._counts[b]
        self.x[b, out] -= 1
        self.x[b, into] += 1
        self.left[out] += orders
        self.left[into] -= orders
        counts -= self._class_marks[out]
        counts += self._class_marks[into]
        self._residuals -= orders * self._group_marks[out]
        self._residuals += orders * self._group_marks[into]
        self._sums[b] += problem.sum_bounds.value[into] - problem.sum_bounds.value[out]
        self._refresh(b)

    def _refresh(self, b: int) -> None:
        """What one bale fewer, and one more, costs blend b for each class and pile."""
        problem, mix, pile_moves = self.problem, self.x[b], self._pile_moves[b]
        around = self._class_cost.take(self._cells[b] + self._counts[b])
        self._class_moves[b] = around[::2] - around[1]
        away = np.abs(mix - problem.previous_piles[b] + _DOWN_STAY_UP)
        pile_moves[:] = self._pile_tie[b] * (away[::2] - away[1]) + self._price_moves[b]
        for gives_way, most in problem.pile_bounds:
            over = np.maximum(mix - most[b] + _DOWN_STAY_UP, 0)
            pile_moves += self._penalty(gives_way) * self.unit * (over[::2] - over[1])
        if guide := problem.guide:  # all but the product of the two bales' values
            pull = guide.value @ (2 * guide.weight[b] * (mix @ guide.value - guide.goal[b]))
            pull += 2 * guide.part_weight[b] * (mix - guide.part[b])
            pile_moves += _DOWN_UP * pull + guide.value**2 @ guide.weight[b] + guide.part_weight[b]
        sums, (low, high) = self._sums[b], problem.sum_bounds.sums
        self._near_bound[b] = np.minimum(sums - low[b], high[b] - sums) < self._reach

    def swap_costs(self, blends: Ints, leaving: Flags, entering: Flags) -> Costs:
        """[row, p]: a row's blend gives up a bale of the row's pile, and takes one of pile p."""
        problem, residuals = self.problem, self._residuals
        group_moves = (np.abs(residuals + self._moved.take(blends, 0)) - np.abs(residuals)) * problem.weight
        moves = np.concatenate([self._class_moves.take(blends, 0), group_moves], axis=2)
        pile_moves = self._pile_moves.take(blends, 0)
        into = moves[:, 1].take(self._features, 1).sum(axis=1) + pile_moves[:, 1]
        into[~entering | (self.left < problem.orders.take(blends)[:, None])] = np.inf
        slot, out = leaving.nonzero()  # a slot is a place in `blends`
        b = blends.take(slot)
        by_likeness = self._by_likeness(moves, pile_moves[:, 0][leaving], slot, self._features.take(out, 1))
        cost = self._looked_up(by_likeness, self._likeness.take(out, 0))
        cost = np.add(cost, rows := into.take(slot, 0), out=rows)
        self._add_sum_penalty(cost, b, out, problem.sum_bounds.value)
        if guide := problem.guide:
            cost -= (2 * guide.weight.take(b, 0) * guide.value.take(out, 0)) @ guide.value.T
        return Costs(b, out, cost)

    def trade_costs(self, blends: Ints, leaving: Flags, entering: Flags) -> Costs:
        """[row, row]: two blends trade a bale each.

        The stock then moves by the difference of their orders, which is a finer step than any one swap.
        """
        problem, (slot, out) = self.problem, leaving.nonzero()
        moves, pile_moves = self._class_moves.take(blends, 0), self._pile_moves.take(blends, 0)
        b, orders = blends.take(slot), problem.orders.take(blends)
        # [row, other blend]: bales of the row's pile that go back to stock
        returned = orders.take(slot)[:, None] - orders
        groups, classes = problem.group_of.take(out, 0)[:, None], self._features[:_CLASSES].take(out, 1)
        residuals, weight = self._residuals.take(groups), problem.weight.take(groups)
        drift = (np.abs(residuals - returned[:, :, None]) - np.abs(residuals)) * weight
        by_likeness = drift @ self._other_group
        by_likeness += self._by_likeness(moves, pile_moves[:, 0][leaving], slot, classes)[:, None]
        same_blend = slot[:, None] == np.arange(len(blends))
        by_likeness[same_blend | (self.left.take(out)[:, None] + returned < 0)] = np.inf
        into = moves[:, 1].take(classes, 1).sum(axis=1) + pile_moves[:, 1].take(out, 1)
        into[~entering.take(out, 1)] = np.inf
        columns = self._likeness.take(out, 0).take(out, 1) + (slot * (_SAME_PILE + 1)).astype(np.int32)
        half = self._looked_up(by_likeness, columns)
        half += into.take(slot, 0)
        self._add_sum_penalty(half, b, out, problem.sum_bounds.value.take(out, 0))
        if guide := problem.guide:
            values = guide.value.take(out, 0)
            half -= (2 * guide.weight.take(b, 0) * values) @ values.T
        return Costs(b, out, half + half.T)

    def _by_likeness(self, moves: Floats, pile_moves: Floats, slot: Ints, features: Ints) -> Floats:
        """[row, bits]: taking the row's bale out, less what is saved on the features that the other bale shares."""
        cells = features + slot * (2 * moves.shape[2])
        less = moves.take(cells)
        both = less + moves.take(cells + moves.shape[2])
        cost: Floats = (less.sum(axis=0) + pile_moves)[:, None] - both.T @ self._shared[: len(features)]
        cost[:, _SAME_PILE] = np.inf
        return cost

    def _looked_up(self, table: Floats, columns: np.ndarray) -> Floats:
        """table[row, columns[row]], in room that the next call uses again: fresh memory costs more than the work."""
        if self._cost_room.size < columns.size:
            self._index_room, self._cost_room = np.empty(columns.size, np.intp), np.empty(columns.size)
        cells = self._index_room[: columns.size].reshape(columns.shape)
        cells[:] = columns
        cells += np.arange(0, table.size, math.prod(table.shape[1:]))[:, None]
        # In the default mode, `take` writes to a copy first.
        return table.take(cells, out=self._cost_room[: cells.size].reshape(cells.shape), mode="clip")

    def _add_sum_penalty(self, cost: Floats, b: Ints, out: Ints, incoming: Floats) -> None:
        """Only for the sums that lie within one swap of a bound, or beyond it."""
        if not np.count_nonzero(self._near_bound):
            return
        gives_way, value, (low, high) = self.problem.sum_bounds
        for s, near in enumerate(self._near_bound.take(b, 0).T):
            rows = near.nonzero()[0]
            if len(rows):
                blends = b[rows]
                now, within = self._sums[blends, s, None], Range(low[blends, s, None], high[blends, s, None])
                after = now + (incoming[:, s] - value[out[rows], s, None])
                more_broken = (within.excess(after) - within.excess(now)).round(7)
                cost[rows] += self._penalty(gives_way[s]) * self.unit * more_broken


def _marks(members: Ints, count: int) -> Ints:
    """[p, class or group]: 1 where the pile belongs."""
    marks = np.zeros((len(members), count), dtype=np.int64)
    np.put_along_axis(marks, members, 1, axis=1)
    return marks


def _likeness(problem: Problem) -> tuple[np.ndarray, Floats]:
    """[p, q]: a bit for each class that two piles share. [feature, bits]: is the feature then shared?"""
    piles = len(problem.piles)
    likeness = np.zeros((piles, piles), dtype=np.uint8)
    for k, column in enumerate(problem.class_of.T):
        likeness |= (column[:, None] == column).view(np.uint8) << k
    same_class = (np.arange(_SAME_PILE + 1) >> np.arange(len(CHARACTERISTICS))[:, None]) & 1
    same_group = same_class * same_class[-1] if problem.per_origin else same_class
    return likeness, np.vstack([same_class, same_group]).astype(float)
