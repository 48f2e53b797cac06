"""A rule's bounds on the bales of one mix. Each kind knows all that a planner needs of it.

Each array has an entry for each row of the application's free bales, and `chosen` holds a mix's rows.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from blend.domain.program import Floats, Ints, Linear, Program, total

TOLERANCE = 1e-7  # a value this close to a bound is on it
LEAST_EXCESS = 10 * TOLERANCE  # anything less is rounding


class Lots(NamedTuple):
    """Some of the rows, lot after lot."""

    rows: Ints
    starts: Ints  # where each lot's rows begin
    weights: Floats  # they add up to 1 in each lot

    def mean(self, values: Floats) -> Floats:
        return np.add.reduceat(values[self.rows] * self.weights, self.starts)

    def first(self, values: Ints) -> Ints:
        return values[self.rows[self.starts]]


@dataclass(frozen=True, eq=False)
class Bound(ABC):
    subject: str  # the `characteristic` of its breaches, such as a reading
    exact: bool = field(default=True, kw_only=True)  # False if stricter than its rule: it then proves nothing

    @abstractmethod
    def excess(self, chosen: Ints) -> float:
        """By how much the mix breaks it, as the rule's breaches count that; 0 if it holds."""

    @abstractmethod
    def change(self, chosen: Ints, out: Ints, into: Ints, bales: Ints | int = 1) -> Floats | float:
        """What swapping so many bales of each row of `out` for that of `into` would add to the excess."""

    @abstractmethod
    def by_lot(self, lots: Lots) -> Bound:
        """The bound with an entry for each lot, which stands for one of its bales."""

    @abstractmethod
    def constraints(self, program: Program, mix: Ints, before: Ints | None) -> Iterator[tuple[Linear, float]]:
        """Pairs (terms, most) for terms <= most. `mix` has the variable for each row, and so has the mix `before`."""

    @abstractmethod
    def is_hopeless(self, usable: Ints, size: int, mixes: int) -> bool:
        """Would it break even if the blend could choose among all these bales?"""

    @abstractmethod
    def blame(self, chosen: Ints) -> tuple[Floats, float]:
        """A value for each row, and by how much their sum over the mix should fall."""


@dataclass(frozen=True, eq=False)
class SumBound(Bound):
    """sum of `values` over a mix's bales <= 0"""

    values: Floats
    earlier: Floats | None = None  # added over the bales of the mix before, if that is not yet chosen

    @cached_property
    def _widest_swap(self) -> float:
        return float(np.ptp(self.values))

    def excess(self, chosen: Ints) -> float:
        return max(0.0, float(self.values[chosen].sum()))

    def change(self, chosen: Ints, out: Ints, into: Ints, bales: Ints | int = 1) -> Floats | float:
        if (now := self.values[chosen].sum()) + self._widest_swap * np.max(bales) <= 0:
            return 0.0
        return (np.maximum(now + bales * (self.values[into] - self.values[out]), 0) - max(now, 0)).round(9)

    def by_lot(self, lots: Lots) -> Bound:
        return replace(self, values=lots.mean(self.values), earlier=None)

    def constraints(self, program: Program, mix: Ints, before: Ints | None) -> Iterator[tuple[Linear, float]]:
        earlier = {} if before is None or self.earlier is None else total(before, self.earlier)
        yield total(mix, self.values) | earlier, 0

    def is_hopeless(self, usable: Ints, size: int, mixes: int) -> bool:
        needed = size * (mixes if self.earlier is None else 1)
        values = np.repeat(self.values, np.minimum(usable, needed))
        return bool(np.partition(values, min(needed, len(values)) - 1)[:needed].sum() > LEAST_EXCESS)

    def blame(self, chosen: Ints) -> tuple[Floats, float]:
        return self.values, self.excess(chosen)


@dataclass(frozen=True, eq=False)
class GroupCap(Bound):
    """bales of one group in a mix <= most, for each group but 0"""

    groups: Ints
    most: int

    def _over(self, chosen: Ints, groups: int = 0) -> Ints:
        over = np.bincount(self.groups[chosen], minlength=groups) - self.most
        over[0] = -len(chosen)
        return over

    def excess(self, chosen: Ints) -> float:
        return float(np.maximum(self._over(chosen), 0).sum())

    def change(self, chosen: Ints, out: Ints, into: Ints, bales: Ints | int = 1) -> Floats:
        leaving, entering = self.groups[out], self.groups[into]
        over = self._over(chosen, entering.max() + 1)
        more = np.minimum(np.maximum(over[entering] + bales, 0), bales)
        return np.where(leaving == entering, 0.0, more - np.minimum(np.maximum(over[leaving], 0), bales))

    def by_lot(self, lots: Lots) -> Bound:
        """A lot's bales are taken to be of one group."""
        return replace(self, groups=lots.first(self.groups))

    def constraints(self, program: Program, mix: Ints, before: Ints | None) -> Iterator[tuple[Linear, float]]:
        for group in set(self.groups.tolist()) - {0}:
            yield total(mix[self.groups == group]), self.most

    def is_hopeless(self, usable: Ints, size: int, mixes: int) -> bool:
        by_group = np.bincount(self.groups, usable)
        return bool(by_group[0] + np.minimum(by_group[1:], self.most * mixes).sum() < size * mixes)

    def blame(self, chosen: Ints) -> tuple[Floats, float]:
        over = self._over(chosen)
        return (self.groups == over.argmax()) * 1.0, float(over.max())


@dataclass(frozen=True, eq=False)
class GroupCount(Bound):
    """groups in a mix <= most, not counting group 0. The excess is the bales of the smallest groups beyond that."""

    groups: Ints
    most: int

    def _beyond(self, sizes: Ints) -> Floats:
        """`sizes` has the bales of each group along its last axis."""
        return np.sort(sizes)[..., : -self.most].sum(axis=-1, dtype=float)

    def excess(self, chosen: Ints) -> float:
        return float(self._beyond(np.bincount(self.groups[chosen])[1:]))

    def change(self, chosen: Ints, out: Ints, into: Ints, bales: Ints | int = 1) -> Floats | float:
        held, sizes = np.unique(self.groups[chosen], return_counts=True)
        if np.count_nonzero(held) < self.most:
            return 0.0
        # A slot for each group of the mix, one for a new group, and one for group 0.
        slot = np.full(self.groups.max() + 1, len(held))
        slot[held], slot[0] = np.arange(len(held)), len(held) + 1
        now, marks = np.append(sizes * (held > 0), 0), np.eye(len(held) + 2, len(held) + 1, dtype=np.int64)
        moved = (marks[slot[self.groups[into]]] - marks[slot[self.groups[out]]]) * np.reshape(bales, (-1, 1))
        return self._beyond(now + moved) - self._beyond(now)

    def by_lot(self, lots: Lots) -> Bound:
        """A lot's bales are taken to be of one group."""
        return replace(self, groups=lots.first(self.groups))

    def constraints(self, program: Program, mix: Ints, before: Ints | None) -> Iterator[tuple[Linear, float]]:
        """bales of group g <= room·kept[g] + beyond[g], and sum of kept <= most"""
        groups = sorted(set(self.groups.tolist()) - {0})
        kept = program.variables(np.ones(len(groups)), whole=True)
        beyond = program.variables(np.full(len(groups), np.inf))
        for group, is_kept, more in zip(groups, kept.tolist(), beyond.tolist(), strict=True):
            bales = total(mix[self.groups == group])
            program.require(bales | {is_kept: -sum(program.high[row] for row in bales), more: -1.0}, high=0)
        program.require(total(kept), high=self.most)
        yield total(beyond), 0

    def is_hopeless(self, usable: Ints, size: int, mixes: int) -> bool:
        by_group = np.bincount(self.groups, usable)
        return bool(by_group[0] + np.sort(by_group[1:])[-self.most :].sum() < size)

    def blame(self, chosen: Ints) -> tuple[Floats, float]:
        largest = 1 + np.argsort(np.bincount(self.groups[chosen])[1:], kind="stable")[-self.most :]
        return np.where(np.isin(self.groups, [0, *largest]), 0.0, 1.0), self.excess(chosen)
