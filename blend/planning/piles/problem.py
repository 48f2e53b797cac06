"""One application as arrays: b counts blends, p piles, c classes, g groups, s sums and r readings."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blend.domain.case import Application, Blend
from blend.domain.classes import CHARACTERISTICS, STEADY, Bales, Pile, Scheme
from blend.domain.costs import cost_terms
from blend.domain.program import Flags, Floats, Ints
from blend.domain.rules import RULES
from blend.domain.rules.bounds import TOLERANCE
from blend.domain.rules.kind import Breakage, Brief, GivesWay, PileRow, Rule, ShareRow, SumRow
from blend.domain.rules.share import watched_classes
from blend.domain.scores import group_of, weights
from blend.domain.settings import Settings


class Range(NamedTuple):
    low: Floats
    high: Floats

    def excess(self, values: Floats | Ints) -> Floats:
        return np.maximum(self.low - values, 0) + np.maximum(values - self.high, 0)


class ShareBounds(NamedTuple):
    """One rule's bounds on the bales of each class in a mix."""

    gives_way: GivesWay
    bales: Range  # [b, c]


class SumBounds(NamedTuple):
    """All the rules' bounds on weighted sums over a mix."""

    gives_way: list[GivesWay]  # [s]
    value: Floats  # [p, s], of one bale
    sums: Range  # [b, s]


class PileBounds(NamedTuple):
    """One rule's cap on the bales of each pile in a mix."""

    gives_way: GivesWay
    most: Ints  # [b, p]


class Guide(NamedTuple):
    """A cost that draws the search toward piles whose bales suit each blend. It is no part of the objective.

    sum_b,r weight[b,r]·(sum_p value[p,r]·x[b,p] - goal[b,r])² + sum_b,p part_weight[b,p]·(x[b,p] - part[b,p])²
    """

    value: Floats  # [p, r]
    goal: Floats  # [b, r]
    weight: Floats  # [b, r]
    part: Floats  # [b, p]
    part_weight: Floats  # [b, p]

    def cost(self, x: Ints) -> float:
        off_goal = self.weight * (x @ self.value - self.goal) ** 2
        return float(off_goal.sum() + (self.part_weight * (x - self.part) ** 2).sum())


class Rank(NamedTuple):
    """Orders plans: the smaller is the better."""

    breakage: Breakage
    objective: float  # with the guide's cost
    class_distance: float
    pile_distance: float


@dataclass(frozen=True)
class Problem:
    scheme: Scheme
    blends: list[Blend]
    piles: list[Pile]
    classes: list[tuple[str, str]]
    stock: Ints  # [p]
    orders: Ints  # [b], D: the mixes ordered
    size: Ints  # [b], Q
    class_of: Ints  # [p, characteristic]
    group_of: Ints  # [p, characteristic]
    per_origin: bool
    target: Floats  # [g], r·stock
    weight: Floats  # [g]
    share_bounds: list[ShareBounds]
    sum_bounds: SumBounds
    pile_bounds: list[PileBounds]
    has_previous: Flags  # [b]
    previous: Floats  # [b, c], scaled to today's size
    previous_piles: Floats  # [b, p], likewise
    steadiness: Floats  # [b, c], the cost of one bale of change
    cost: Floats  # [p], of taking one bale
    guide: Guide | None = None

    def class_counts(self, x: Ints) -> Ints:
        (b, p), classes = x.nonzero(), len(self.classes)
        cells = self.class_of[p] + classes * b[:, None]
        counts = np.bincount(cells.ravel(), np.repeat(x[b, p], len(CHARACTERISTICS)), len(x) * classes)
        return counts.reshape(len(x), classes).astype(np.int64)

    def residuals(self, x: Ints) -> Floats:
        """[g]: bales taken beyond the group's proportional part."""
        return (
            np.bincount(
                self.group_of.ravel(), np.repeat(self.orders @ x, len(CHARACTERISTICS)), len(self.target)
            )
            - self.target
        )

    def fits(self, x: Ints) -> bool:
        return bool(
            (x >= 0).all() and (x.sum(axis=1) == self.size).all() and (self.orders @ x <= self.stock).all()
        )

    def _breakage(self, x: Ints, counts: Ints) -> Breakage:
        excess = dict.fromkeys(Breakage._fields, 0.0)
        for gives_way, bales in self.share_bounds:
            excess[gives_way] += float(bales.excess(counts).sum())
        for gives_way, most in self.pile_bounds:
            excess[gives_way] += float(np.maximum(x - most, 0).sum())
        outside = self.sum_bounds.sums.excess(x @ self.sum_bounds.value)
        for b, s in np.argwhere(outside > 10 * TOLERANCE):
            excess[self.sum_bounds.gives_way[s]] += float(outside[b, s])
        return Breakage(**{turn: round(amount, 6) for turn, amount in excess.items()})

    def rank(self, x: Ints) -> Rank:
        counts = self.class_counts(x)
        change = np.abs(counts - self.previous)
        objective = (
            self.weight @ np.abs(self.residuals(x))
            + (self.steadiness * change).sum()
            + self.orders @ x @ self.cost
            + (self.guide.cost(x) if self.guide else 0)
        )
        return Rank(
            self._breakage(x, counts),
            round(float(objective), 8),
            round(float(change[self.has_previous].sum()), 8),
            round(float(np.abs(x - self.previous_piles)[self.has_previous].sum()), 8),
        )

    def breakage_of(self, mixes: Mapping[str, Bales]) -> Breakage:
        return self.rank(self.from_mixes(mixes)).breakage

    def to_mixes(self, x: Ints) -> dict[str, Bales]:
        return {
            blend.name: {self.piles[p]: int(mix[p]) for p in np.flatnonzero(mix)}
            for blend, mix in zip(self.blends, x, strict=True)
        }

    def from_mixes(self, mixes: Mapping[str, Bales]) -> Ints:
        return np.array([[mixes[blend.name].get(pile, 0) for pile in self.piles] for blend in self.blends])


def _numbered(keys: Iterable[Hashable]) -> dict[Hashable, int]:
    return {key: index for index, key in enumerate(dict.fromkeys(keys))}


class RuleRow(NamedTuple):
    rule: Rule
    b: int
    bounds: ShareRow | SumRow | PileRow


def _share_bounds(
    rows: list[RuleRow], blends: list[Blend], class_index: Mapping[Hashable, int], inward: bool
) -> list[ShareBounds]:
    whole_mix = np.outer([blend.size for blend in blends], np.ones(len(class_index)))
    by_rule: dict[Rule, Range] = {}
    for rule, b, row in rows:
        if isinstance(row, ShareRow):
            if rule not in by_rule:
                by_rule[rule] = Range(np.zeros_like(whole_mix), whole_mix.copy())
            size, band, at = blends[b].size, row.band, (b, class_index[row.characteristic, row.name])
            exact = (band.low * size / 100, band.high * size / 100)
            by_rule[rule].low[at], by_rule[rule].high[at] = band.in_bales(size) if inward else exact
    return [ShareBounds(rule.gives_way, bales) for rule, bales in by_rule.items()]


def _sum_bounds(rows: list[RuleRow], blends: list[Blend], piles: list[Pile]) -> SumBounds:
    summed = [(rule, b, row) for rule, b, row in rows if isinstance(row, SumRow)]
    values = {(rule, row.key): row.value for rule, _b, row in summed}
    index, shape = _numbered(values), (len(blends), len(values))
    sums = Range(np.full(shape, -np.inf), np.full(shape, np.inf))
    for rule, b, row in summed:
        sums.low[b, index[rule, row.key]], sums.high[b, index[rule, row.key]] = row.low, row.high
    return SumBounds(
        [rule.gives_way for rule, _key in values],
        np.array([[value(pile) for value in values.values()] for pile in piles]),
        sums,
    )


def _pile_bounds(rows: list[RuleRow], size: Ints, piles: list[Pile]) -> list[PileBounds]:
    by_rule: dict[Rule, Ints] = {}
    for rule, b, row in rows:
        if isinstance(row, PileRow):
            most = by_rule.setdefault(rule, np.outer(size, np.ones(len(piles), dtype=np.int64)))
            most[b] = np.minimum(most[b], [row.most[pile] for pile in piles])
    return [PileBounds(rule.gives_way, most) for rule, most in by_rule.items()]


def build_problem(
    application: Application,
    settings: Settings,
    inward: bool = True,
    more_rows: Sequence[RuleRow] = (),
    waived: Collection[tuple[str, Rule]] = (),
) -> Problem:
    """`inward` rounds the bounds on counts to whole bales, which the published method does not.

    The rules in `waived` give no rows for the blends named with them.
    """
    scheme, blends = application.scheme, application.ordered
    piles = scheme.piles_in_order(application.stock)
    stock = np.array([application.stock[pile] for pile in piles], dtype=np.int64)
    orders = np.array([application.orders[blend.name] for blend in blends])
    size = np.array([blend.size for blend in blends])
    weight = weights(application.stock, settings)

    briefs = [Brief.of(application, settings, blend) for blend in blends]
    watched = [list(watched_classes(brief)) for brief in briefs]
    in_stock = ((k, pile.of(k)) for k in CHARACTERISTICS for pile in piles)
    classes = list(dict.fromkeys([*in_stock, *((k, name) for items in watched for k, name, _share in items)]))
    class_index = _numbered(classes)
    previous = np.zeros((len(blends), len(classes)))
    for b, items in enumerate(watched):
        for k, name, share in items:
            previous[b, class_index[k, name]] = (share or 0) * blends[b].size / 100
    rows = [
        RuleRow(rule, b, row)
        for rule in RULES
        for b, brief in enumerate(briefs)
        if (brief.blend.name, rule) not in waived
        for row in rule.rows(brief)
    ]
    rows += more_rows

    pile_groups = [[(k, group_of(pile, k, settings)) for k in CHARACTERISTICS] for pile in piles]
    groups = list(dict.fromkeys(group for of_pile in pile_groups for group in of_pile))
    group_index = _numbered(groups)
    group_ids = np.array([[group_index[group] for group in of_pile] for of_pile in pile_groups])
    rate = application.bales_ordered / max(1, stock.sum())

    befores = [application.previous.get(blend.name) or {} for blend in blends]
    has_previous = np.array([bool(before) for before in befores])
    scale = size / np.maximum(1, [sum(before.values()) for before in befores])
    costs = cost_terms(application, settings)
    steady_weight = [weight[k] if k in STEADY else 0.0 for k, _name in classes]
    return Problem(
        scheme=scheme,
        blends=blends,
        piles=piles,
        classes=classes,
        stock=stock,
        orders=orders,
        size=size,
        class_of=np.array([[class_index[k, pile.of(k)] for k in CHARACTERISTICS] for pile in piles]),
        group_of=group_ids,
        per_origin=settings.drift == "per-origin",
        target=(rate * np.bincount(group_ids.ravel(), np.repeat(stock, len(CHARACTERISTICS)))).astype(
            np.float64
        ),
        weight=np.array([weight[k] for k, _group in groups]),
        share_bounds=_share_bounds(rows, blends, class_index, inward),
        sum_bounds=_sum_bounds(rows, blends, piles),
        pile_bounds=_pile_bounds(rows, size, piles),
        has_previous=has_previous,
        previous=previous,
        previous_piles=np.array([[before.get(pile, 0) for pile in piles] for before in befores])
        * scale[:, None],
        steadiness=settings.steadiness * np.outer(orders * has_previous, steady_weight),
        cost=np.array([costs.get(pile, 0.0) for pile in piles]),
    )
